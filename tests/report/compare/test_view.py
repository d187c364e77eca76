import random
from collections import defaultdict

import pytest
import regex
from hypothesis import given, settings
from hypothesis import strategies as st

from bdiff.report import view_of
from bench.generated import Writer
from tests.report.edited import pairs

FOX = "The quick brown fox jumps over the lazy dog near the bank."
RAIN = "The rain in Spain stays mainly in the plain, they say loudly."
TIDE = "At low tide a causeway joins our island to its mainland village."
SHAPES = {"kept": "{}", "inserted": "{{+{}+}}", "deleted": "[-{}-]", "moved": "<{}>", "copied": "(({}))"}


def text_of(view, span):
    if span.kind == "deleted":
        return view.past[span.past_start : span.past_end]
    return view.final[span.final_start : span.final_end]


def marked(past, final, **options):
    view = view_of(past, final, **options)
    shown = [span for span in view.spans if not (span.ignored and span.kind == "deleted")]
    return "".join(SHAPES["kept" if span.ignored else span.kind].format(text_of(view, span)) for span in shown)


def edits(view):
    return [(span.kind, text_of(view, span)) for span in view.spans if span.kind in ("inserted", "deleted")]


def assert_sound(view):
    """Each version is rebuilt from the other one, and from the text that only it has."""
    past, final = view.past, view.final
    pieces = [
        final[span.final_start : span.final_end] if span.kind == "inserted" else past[span.past_start : span.past_end]
        for span in view.spans
        if span.kind != "deleted"
    ]
    assert "".join(pieces) == final
    own = sorted((span for span in view.spans if span.kind not in ("inserted", "copied")), key=lambda span: span[1:3])
    assert "".join(text_of(view, span) for span in own) == past
    assert [span.final_start for span in view.spans] + [len(final)] == [0] + [span.final_end for span in view.spans]
    assert [span.past_start for span in own] + [len(past)] == [0] + [span.past_end for span in own]
    assert all(text_of(view, span) for span in view.spans)
    kept = [span.past_start for span in view.spans if span.kind == "kept"]
    assert kept == sorted(kept)
    assert [move.number for move in view.moves] == list(range(1, len(view.moves) + 1))
    by_move = defaultdict(list)
    for span in view.spans:
        by_move[span.move].append(span)
    for move in view.moves:
        inside = by_move[move.number]
        assert (inside[0].final_start, inside[-1].final_end) == (move.final_start, move.final_end)
        assert all(move.past_start <= span.past_start <= span.past_end <= move.past_end for span in inside)
    clusters = [{0, *(found.end() for found in regex.finditer(r"\X", text))} for text in (past, final)]
    assert all({*span[1:3]} <= clusters[0] and {*span[3:5]} <= clusters[1] for span in view.spans)


@pytest.mark.slow
@settings(max_examples=600)
@given(pairs, st.booleans(), st.sampled_from([(20, 4), (20, 4), (1, 0), (200, 25)]))
def test_both_versions_are_rebuilt_from_the_view(pair, ignore_space, costs):
    assert_sound(view_of(*pair, *costs, ignore_space=ignore_space))


@pytest.mark.parametrize(
    ("past", "final", "expected"),
    [
        ("[note]", "[new, note]", "[{+new, +}note]"),
        ("我喜欢猫", "我喜欢狗", "我喜欢[-猫-]{+狗+}"),
        ("e\u0301", "e\u0300", "[-e\u0301-]{+e\u0300+}"),
        ("น้ำดี", "น้ำดู", "น้ำ[-ดี-]{+ดู+}"),
        ("🇫🇷🇩🇪", "🇫🇷🇩🇰", "🇫🇷[-🇩🇪-]{+🇩🇰+}"),
        ("a 👩\u200d👧", "a 👩\u200d👦", "a [-👩\u200d👧-]{+👩\u200d👦+}"),
        ("a colour here", "a color here", "a [-colour-]{+color+} here"),
        ("if a != b", "if a == b", "if a [-!=-]{+==+} b"),
        ("foo(a, b, c)", "foo(x, y, z)", "foo([-a-]{+x+}, [-b-]{+y+}, [-c-]{+z+})"),
        ("one red hat", "one blue coat", "one [-red hat-]{+blue coat+}"),
        ("A" * 60 + "C" + "A" * 60, "A" * 60 + "G" + "A" * 60, "A" * 60 + "[-C-]{+G+}" + "A" * 60),
        ("The cat is here. The end.", "The cat is here. The dog. The end.", "The cat is here. {+The dog. +}The end."),
        ("They weren't here.\n", "They aren't here.\n", "They [-weren't-]{+aren't+} here.\n"),
        ("x = b'ab'", "x = b'cd'", "x = b'[-ab-]{+cd+}'"),
        ("$35,000,000", "$55,000,000", "[-$35,000,000-]{+$55,000,000+}"),
        ("for $35,000,000, or less", "for $55,000,000, or less", "for [-$35,000,000-]{+$55,000,000+}, or less"),
        ("lamp,12,345,red", "lamp,13,345,red", "lamp,[-12-]{+13+},345,red"),
        ("a {\n}\n\nc {\n}\n", "a {\n}\n\nb {\n}\n\nc {\n}\n", "a {\n}\n\n{+b {\n}\n\n+}c {\n}\n"),
        ("one\ntwo\nend\n", "one more\nend\n", "one{+ more+}\n[-two\n-]end\n"),
        ("", "", ""),
        ("", "new", "{+new+}"),
    ],
)
def test_edits_lie_where_a_reader_would_put_them(past, final, expected):
    assert marked(past, final) == expected


def test_unrelated_sentences_share_nothing():
    assert marked(FOX, RAIN) == f"[-{FOX}-]{{+{RAIN}+}}"


@pytest.mark.parametrize("short", ["so", "and then", "\nok\n"])
def test_short_text_between_two_edits_stays(short):
    assert f"-]{short.center(len(short) + 2)}[-" in marked(f"{FOX} {short} {TIDE}", f" {short} ")
    past, final = f"We saw the quick {short} fox", f"We saw the slow {short} dog"
    assert marked(past, final) == f"We saw the [-quick-]{{+slow+}} {short} [-fox-]{{+dog+}}"


def test_a_short_line_between_two_rewritten_ones_stays():
    assert "+}ok\n[-" in marked(f"{FOX}\nok\n{TIDE}\n", f"{TIDE.upper()}\nok\n{RAIN.upper()}\n")


@pytest.mark.parametrize("before", ["", f"{TIDE}\n\n"])
@pytest.mark.parametrize("after", ["", "\n", "\n\nThe end.\n"])
@pytest.mark.parametrize(("old", "new"), [("", ""), ("dog", "dogs"), ("Spain", "Spaint"), ("loudly", "loudlyy")])
def test_swapped_paragraphs_are_one_move_with_the_edit_inside(before, after, old, new):
    view = view_of(f"{before}{FOX}\n\n{RAIN}{after}", f"{before}{RAIN}\n\n{FOX}{after}".replace(old, new))
    (move,) = view.moves
    assert view.past[move.past_start : move.past_end].strip() in (FOX, RAIN)
    assert edits(view) == [("deleted", old), ("inserted", new)] * bool(old)
    assert all(span.move == 1 for span in view.spans if span.kind in ("inserted", "deleted"))


@pytest.mark.parametrize("seed", range(40))
def test_a_pure_move_has_no_edits(seed):
    writer = Writer(seed, vocabulary=30)
    words, (start, to) = [f"{word} " for word in writer.words(300)], sorted(writer.random.sample(range(0, 260, 45), 2))
    final = words[:start] + words[start + 25 : to + 25] + words[start : start + 25] + words[to + 25 :]
    view = view_of("".join(words), "".join(final))
    assert (len(view.moves), edits(view)) == (1, [])


def test_shuffled_lines_are_moves():
    lines = [f"{Writer(seed).prose(70)}.\n" for seed in range(40)]
    view = view_of("".join(lines), "".join(random.Random(1).sample(lines, len(lines))))
    assert edits(view) == []
    assert all(view.final[move.final_end - 1] == "\n" for move in view.moves)


def test_repeated_text_is_a_copy():
    assert marked(f"{TIDE}\n{FOX}\n", f"{TIDE}\n{FOX}\n{TIDE}\n") == f"{TIDE}\n{FOX}\n(({TIDE}\n))"


def test_an_idiom_that_goes_and_comes_has_not_moved():
    idiom = "    return error_code;\n"
    assert not view_of(f"{idiom}{FOX}\n{idiom}{RAIN}\n{TIDE}\n", f"{FOX}\n{idiom}{RAIN}\n{idiom}{TIDE}\n").moves


def test_changed_line_ends_are_ignored_edits():
    view = view_of("a\r\nb\r\n", "a\nb\n")
    assert view.differs
    assert [text_of(view, span) for span in view.spans if not span.ignored] == ["a", "b"]


def test_white_space_can_be_ignored():
    words = Writer(3).words(20_000)
    past, final = " ".join(words), "  \n".join([*words[:9000], "NEW", *words[9000:]])
    view = view_of(past, final, ignore_space=True)
    assert [text_of(view, span).strip() for span in view.spans if span.kind != "kept" and not span.ignored] == ["NEW"]
    assert not view_of("a b\n c", "ab\n\tc", ignore_space=True).differs
    assert marked("f(a, b);x", "f(a,b);y", ignore_space=True) == "f(a,b);[-x-]{+y+}"


def test_a_table_with_a_changed_column_keeps_the_others():
    rows = [(number, number * 7919 % 1000, number * 31 % 977) for number in range(5000)]
    past, final = ("".join(f"row{a},{b},{c + change}\n" for a, b, c in rows) for change in (0, 1000))
    assert sum(len(text) for _, text in edits(view_of(past, final))) < 8 * len(rows)


def test_bytes_count_as_bytes():
    assert [span[:5] for span in view_of("é a".encode(), "é b".encode()).spans][-1] == ("inserted", 4, 4, 3, 4)


def test_bad_arguments():
    with pytest.raises(TypeError, match="all str or all bytes"):
        view_of("a", b"a")
    with pytest.raises(ValueError, match="B must be"):
        view_of("a", "a", B=0)


def test_sorted_short_lines_are_moves_and_not_edits():
    lines = ["import sys\n", "import os\n", "import json\n", "import collections\n"]
    assert edits(view_of("".join(lines), "".join(sorted(lines)))) == []
