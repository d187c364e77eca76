import random
import re
import textwrap
from array import array

import pytest

from bdiff.report import blame
from bdiff.report.origins.held_texts import HeldTexts, StoredText
from bdiff.report.origins.lines.line_edit import LineEdit
from bdiff.report.origins.lines.pieces import carry_pieces
from bdiff.report.origins.lines.tracer import RECENT_EDITS
from bdiff.report.origins.words.kept_text import KeptTextFinder
from bench.generated import Writer
from tests.cli.commands.changes import HORN, LAMP, TRIM

PROSE = (
    "The keeper climbs the tower at dusk and trims the wick before the ships come round the headland. "
    "He writes the weather in the log, winds the clockwork that turns the lens, and waits for the morning."
)


def last(*versions, **options):
    """The version that last changed each line."""
    result = blame(versions, by="last", **options)
    return [version for start, end, version in result.spans for _ in result.final[start:end].splitlines()]


def changed(*versions):
    """Each line that a version after the first changed last, with that version."""
    lines = versions[-1].splitlines()
    return {line.strip(): version for line, version in zip(lines, last(*versions), strict=True) if version}


def written(*versions):
    result = blame(versions, by="last")
    own = [(start, end) for start, end, version in result.spans if version]
    return list(
        filter(None, (result.final[max(start, a) : min(end, b)] for start, end in result.written for a, b in own))
    )


def wrapped(text, width, leader=""):
    return textwrap.fill(text, width, initial_indent=leader, subsequent_indent=leader) + "\n"


@pytest.mark.parametrize(
    ("old", "new", "letters"),
    [
        ("static char table[255];", "static char table[256];", ["256"]),
        ("if crate.full and crate.sealed:", "if crate.full:", []),
        ("ship(crate) and crate.sealed", "ship(crate)", []),
        ("static int count(void)", "int count(void)", []),
        ("while (k < count) {", "while (k <= count) {", ["="]),
        ("fill(tank, level)", "fill(level, tank)", None),
        ("ring(bell, strokes)", "# ring(bell, strokes)", ["#"]),
        ("# ring(bell, strokes)", "ring(bell, strokes)", []),
        ("## Keeping the light", "### Keeping the light", ["#"]),
        ("the light house", "the lighthouse", None),
        ("The Lamp is lit", "The lamp is lit", ["l"]),
        ("});", "}", None),
    ],
)
def test_any_change_of_words_or_signs_is_the_last_change(old, new, letters):
    versions = [f"{LAMP}{old}\n{HORN}", f"{LAMP}{new}\n{HORN}", f"{TRIM}{LAMP}    {new}\n{HORN}"]
    assert {line: version for line, version in changed(*versions).items() if version == 1} == {new: 1}
    assert letters is None or written(*versions[:2]) == letters


def test_words_lost_at_the_start_count_though_a_new_line_comes_above():
    assert changed(f"{LAMP}static int count(void)\n", f"{LAMP}/* Of ships. */\nint count(void)\n") == {
        "/* Of ships. */": 1,
        "int count(void)": 1,
    }


def test_deleting_whole_lines_changes_no_other():
    assert changed(LAMP + TRIM + HORN, LAMP + HORN) == {}


@pytest.mark.parametrize(
    "edit",
    [
        lambda text: textwrap.indent(text, "\t"),
        lambda text: text.replace("    ", "  ").replace(", ", ","),
        lambda text: text.replace("\n", "\r\n"),
        lambda text: text.replace("(", "(\n        "),
        lambda text: text.rstrip("\n"),
        lambda text: HORN + TRIM + LAMP,
    ],
    ids=["indent", "blanks", "line ends", "wrap", "no last line end", "move"],
)
def test_form_and_place_are_no_change(edit):
    assert changed(LAMP + TRIM + HORN, edit(LAMP + TRIM + HORN)) == {}


@pytest.mark.parametrize("leader", ["", "# ", "    // ", " * ", "> "])
def test_a_change_stays_with_its_word_through_rewrapping(leader):
    fixed = PROSE.replace("weather", "barometer")
    for width in range(28, 70):
        found = changed(wrapped(PROSE, 72, leader), wrapped(fixed, 80, leader), wrapped(fixed, width, leader))
        assert [("barometer" in line, version) for line, version in found.items()] == [(True, 1)]


def test_a_moved_line_needs_no_words():
    rule = "/* }====================== */\n"
    assert changed(rule + LAMP + rule + TRIM + HORN, rule + LAMP + TRIM + rule + HORN) == {}


def test_a_script_with_no_spaces_is_rewrapped_anywhere():
    text = "灯台守は夕暮れに塔へ登り船が岬を回る前に芯を整える彼は天気を日誌に書き朝を待つ"
    assert changed(wrapped(text, 12), wrapped(text, 17)) == {}


def test_a_new_comment_keeps_its_own_first_line():
    def documented(name):
        return f"/**\n * Sound the {name}.\n */\nfunction {name}() {{\n  return true;\n}}\n\n"

    assert last(documented("horn") + documented("bell"), "".join(map(documented, ["horn", "siren", "bell"]))) == (
        [0] * 7 + [1] * 7 + [0] * 7
    )


def others(count):
    return "".join(f"visit_{k} = inspect(lamp, {k})\n" for k in range(count))


@pytest.mark.parametrize("broken", ["limit = 256\n", "", "limit = 255 + slack\n"], ids=["changed", "deleted", "grown"])
@pytest.mark.parametrize("between", [0, 5])
def test_a_revert_is_no_change(broken, between):
    versions = [f"{LAMP}limit = 255\n{HORN}", *(f"{LAMP}{broken}{HORN}{others(k)}" for k in range(between + 1))]
    assert changed(*versions, f"{LAMP}limit = 255\n{HORN}{others(between)}").keys() == {*others(between).splitlines()}


@pytest.mark.parametrize("edited", [("import os", "import re"), ("f()", "f(x)"), ("os\n\n", "re\n")])
def test_a_short_line_is_reverted_though_the_lines_beside_it_changed(edited):
    first = "import os\n\nWAIT = 30\n\ndef f():\n    return 1\n"
    both = first.replace(*edited).replace("f()", "f(y)")
    assert "WAIT = 30" not in changed(first, first.replace("30", "60"), both.replace("30", "60"), both)


def test_joining_code_to_a_comment_is_a_change_and_wrapping_a_list_is_none():
    apart, joined = f"{LAMP}# Check it first.\nrequire(key)\n", f"{LAMP}# Check it first. require(key)\n"
    assert (changed(apart, joined), changed(joined, apart)) == (
        {"# Check it first. require(key)": 1},
        {"require(key)": 1},
    )
    assert changed(f"* {PROSE}\n", wrapped(f"* {PROSE}", 40)) == {}
    assert changed("area = width * height  # of the lens\n", "area = width\n    * height\n# of the lens\n") == {}


def test_a_revert_to_a_whole_version_is_seen_from_any_distance():
    assert changed(LAMP, *(others(k) for k in range(RECENT_EDITS + 20)), LAMP) == {}


def test_a_stock_line_that_was_once_deleted_elsewhere_is_new():
    line = "    return None\n"
    assert changed(LAMP + line + TRIM + HORN, LAMP + TRIM + HORN, LAMP + TRIM + HORN + line) == {line.strip(): 2}


def test_a_long_copy_keeps_its_last_changes_and_a_short_one_is_new():
    passage = wrapped(Writer(1).prose(600).replace("\n", " "), 60)
    assert changed(passage + LAMP, passage + LAMP + passage) == {}
    assert set(changed(HORN + passage, HORN + passage + HORN)) == {line.strip() for line in HORN.splitlines()}


def test_at_and_lines_choose_what_is_blamed():
    versions = ["one\ntwo\n", "one\n2\n", "1\n2\n"]
    assert (last(*versions, at=1), last(*versions, at=0), last(*versions, lines=[(2, 2)])) == ([0, 1], [0, 0], [1])
    assert (last(b"a\n\xff\n", b"b\n\xff\n"), last("a", "")) == ([1, 0], [])
    with pytest.raises(ValueError, match="there is no version 5"):
        blame(iter(versions), at=5, by="last")
    with pytest.raises(ValueError, match='"most" or "last"'):
        blame(versions, by="first")


def edited_code(seed):
    """Versions of some functions, and for the final one the version that last changed each line with a word."""
    pick, words = random.Random(seed), re.findall(r"[a-z]{4,}", Writer(seed).prose(20_000))
    names = iter(f"{word}_{k}" for k, word in enumerate(words))

    def line(number):
        return [[next(names) for _ in range(pick.randint(3, 6))], number]

    def text():
        bodies = [[f"{indent}{own[0]}({', '.join(own[1:])});\n" for own, _ in body] for body in functions]
        return "".join(f"{head.strip()[:-1]} {{\n{''.join(rest)}}}\n\n" for head, *rest in bodies)

    functions, indent = [[line(0) for _ in range(pick.randint(3, 6))] for _ in range(6)], "  "
    versions = [text()]
    for number in range(1, 25):
        body = pick.choice(functions)
        own, kind = pick.choice(body), pick.choice(["replace", "drop", "add", "move", "indent", "function"])
        if kind == "replace" or (kind == "drop" and len(own[0]) > 2):
            at = pick.randrange(1, len(own[0]))
            own[0][at : at + 1], own[1] = [next(names)] * (kind == "replace"), number
        elif kind == "add":
            body.insert(pick.randint(1, len(body)), line(number))
        elif kind == "move":
            functions.remove(body)
            functions.insert(pick.randint(0, len(functions)), body)
        elif kind == "function":
            functions.insert(pick.randint(0, len(functions)), [line(number) for _ in range(3)])
        else:
            indent += " "
        versions.append(text())
    return versions, [number for body in functions for _, number in body]


@pytest.mark.parametrize("seed", range(25))
def test_generated_edits_are_found_and_a_range_gets_the_same_answer(seed):
    versions, truth = edited_code(seed)
    found, lines = last(*versions), versions[-1].splitlines()
    assert [version for version, line in zip(found, lines, strict=True) if "(" in line] == truth
    first = random.Random(seed).randint(1, len(lines) - 5)
    assert last(*versions, lines=[(first, first + 4)]) == found[first - 1 : first + 4]


@pytest.mark.parametrize("seed", range(20))
def test_carrying_pieces_against_a_plain_search(seed):
    pick = random.Random(seed)
    edges = sorted(pick.sample(range(100), 2 * pick.randint(0, 6)))
    kept = [(start, pick.randrange(100), end - start) for start, end in zip(edges[::2], edges[1::2], strict=True)]
    pieces = [(k, start := pick.randrange(100), start + pick.randint(1, 9)) for k in range(pick.randint(0, 30))]
    shifts = [
        next((to - at for at, to, size in kept if at <= start and end <= at + size), None) for _, start, end in pieces
    ]
    table = array("i", [number for piece in pieces for number in piece])
    carried = array("i", table)
    count = carry_pieces(table, *(array("i", [match[k] for match in kept]) for k in range(3)), carried)
    rows = list(zip(pieces, shifts, strict=True))
    assert carried[:count].tolist() == [n for (k, a, b), by in rows if by is not None for n in (k, a + by, b + by)]
    assert table[: len(table) - count].tolist() == [n for piece, by in rows if by is None for n in piece]


def line_edit(old, new):
    changes = HeldTexts().changes(StoredText("old", lambda: old), StoredText("new", lambda: new))
    return LineEdit(old, new, changes, KeptTextFinder(20))


def test_kept_blank_lines_do_not_hide_a_function_that_may_come_from_another_file():
    old, new = "a = 1\nb = 2\n\nc = 3\nd = 4\n", "if lit:\n    trim()\n\nif dark:\n    light()\n"
    assert line_edit(old, new).insertions == [(0, len(new))]
    assert line_edit(old, old.replace("1", "5")).insertions == []
