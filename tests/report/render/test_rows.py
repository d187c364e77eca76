import random
import re
from collections import Counter
from unittest import mock

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from bdiff.report.compare.hunks import compare_pairs
from bdiff.report.compare.view import ChangeView, ComparisonOptions, FileView
from bdiff.report.render.layout.captions import Heading
from bdiff.report.render.layout.display_text import Segment, width_of
from bdiff.report.render.layout.options import Layout
from bdiff.report.render.layout.rows import Fold, file_rows, laid_out
from bdiff.report.render.terminal import colours, diff
from bdiff.report.render.terminal.diff import Look
from bdiff.report.render.terminal.drawn_change import draw_pair
from bdiff.report.render.terminal.screen import Screen
from bdiff.report.render.terminal.themes import theme_named
from bdiff.report.text.lines import Lines, with_lf
from bdiff.stream.change import Change, FileChange
from bench.generated import Writer
from tests.report.compare.test_view import FOX, RAIN, TIDE
from tests.report.edited import edited_pair, pairs


def view_of(past, final, **how):
    return compare_pairs([(Lines(past), Lines(final))], ComparisonOptions(**how))[0]


def as_change(view):
    return ChangeView(Change([]), [FileView(FileChange("", ""), [view])], True)


def drawn(past, final, width=80, color=False, wraps=False, side_by_side=False, context=3, edits="words"):
    screen = Screen(width, color, wraps)
    return "".join(
        draw_pair(
            as_change(view_of(past, final)),
            Heading("title"),
            screen,
            Layout(side_by_side, context, edits=edits),
            Look(),
        )
    ).splitlines()[1:]


def unfolded(view, side_by_side, context):
    rows = laid_out(view, Layout(side_by_side, context, folds_open=True).for_file([view]))
    return [row for part in rows for row in (part.rows if isinstance(part, Fold) else [part])]


def text_of(line, without):
    return "".join(piece.text for piece in line.pieces if piece.role not in without).removesuffix("↵")


def characters_of(texts):
    return Counter(re.sub("[\r\n↵]", "", "".join(texts)))


def lightly_edited(seed):
    pick = random.Random(seed)
    lines = [f"{Writer(seed + k, vocabulary=200).prose(pick.choice([0, 9, 40, 300]))}\n" for k in range(60)]
    edited = (re.sub(r"\w+", lambda word: pick.choice([word[0]] * 9 + ["", "é", "{7}"]), line) for line in lines)
    return "".join(lines), "".join(pick.choice([old, old, new]) for old, new in zip(lines, edited, strict=True))


def lines_of(text):
    return with_lf(text).removesuffix("\n").split("\n") if text else []


@pytest.mark.slow
@settings(max_examples=300)
@given(pairs, st.booleans(), st.sampled_from([0, 3]))
def test_each_side_shows_every_line_of_its_version(pair, ignore_space, context):
    rows = unfolded(view_of(*pair, ignore_space=ignore_space), True, context)
    for side, (text, number) in enumerate(zip(pair, ("past_number", "final_number"), strict=True)):
        lines = [row[side] for row in rows if row[side] is not None and getattr(row[side], number)]
        assert [(getattr(line, number), text_of(line, ["label"])) for line in lines] == list(
            enumerate(lines_of(text), 1)
        )


@pytest.mark.slow
@settings(max_examples=300)
@given(pairs, st.booleans())
@example(edited_pair(2031), False)  # a move arrives among the lines of a pair
def test_inline_shows_all_the_final_text_in_order_and_every_edit(pair, ignore_space):
    view = view_of(*pair, ignore_space=ignore_space)
    lines = [line for (line,) in unfolded(view, False, 1000)]
    shown = "".join(text_of(line, ["label", "deleted", "left", "old"]) for line in lines)
    assert shown == with_lf(pair[1]).replace("\n", "")
    assert [line.final_number for line in lines if line.final_number] == list(range(1, len(lines_of(pair[1])) + 1))
    labels = Counter(piece.move for line in lines for piece in line.pieces if re.match("⟦move", piece.text))
    assert labels == {moved.move.number: 2 for moved in view.labelled(view.departures)}
    in_place = {line.past_number for line in lines if line.sign == "-" and not line.is_displaced}
    once = [line for line in lines if not (line.is_displaced and line.is_all_edited and line.past_number in in_place)]
    deleted, old = (
        characters_of(piece.text for line in once for piece in line.pieces if piece.role == role)
        for role in ("deleted", "old")
    )
    expected = characters_of(
        pair[0][span[1] : span[2]] for span in view.spans if span.kind == "deleted" and not span.ignored
    )
    # An old line that is shown on its own has its deleted blanks without a mark.
    unmarked = Counter({blank: (expected if ignore_space else old)[blank] for blank in " \t"})
    assert deleted <= expected <= deleted + unmarked


@settings(max_examples=150)
@given(pairs, st.sampled_from([30, 81]), st.booleans())
def test_rows_fit_and_columns_stay_aligned(pair, width, color):
    for side_by_side in (False, True):
        rows = [re.sub("\x1b\\[[0-9;]*m", "", row) for row in drawn(*pair, width, color, True, side_by_side)]
        assert all(width_of(row) <= width and not re.search("[\0-\x1f\u202e]", row) for row in rows)
        assert len({width_of(row[: row.rindex("│")]) for row in rows if "│" in row}) <= 1


@pytest.mark.slow
@settings(max_examples=300)
@given(
    pairs | st.integers(0, 999).map(lightly_edited),
    st.booleans(),
    st.booleans(),
    st.sampled_from([0, 3]),
    st.sampled_from(["words", "lines"]),
)
def test_the_quick_ways_draw_what_the_general_ones_do(pair, color, wraps, context, edits):
    def without_repeated_styles(rows):
        return [re.sub("(\x1b\\[[0-9;]+m)([^\x1b]*)\x1b\\[m\\1", r"\1\2", row) for row in rows]

    quick = drawn(*pair, 80, color, wraps, context=context, edits=edits)
    with (
        mock.patch.object(diff, "_MOST_IN_TEMPLATE", 0),
        mock.patch.object(
            diff, "file_rows", lambda views, layout, _: file_rows(views, layout._replace(folds_open=True))
        ),
    ):
        assert without_repeated_styles(quick) == without_repeated_styles(
            drawn(*pair, 80, color, wraps, context=context, edits=edits)
        )


def test_widths_are_those_of_a_terminal():
    assert [width_of(text) for text in ("我a", "e\u0301", "का", "कु")] == [3, 1, 2, 1]


def test_wrapping_breaks_at_blanks_and_never_inside_a_cluster():
    def rows(text, width):
        return ["".join(part.text for part in row) for row in Screen(width).fit([Segment(text)])]

    assert rows("one two three", 7) == ["one two", "three"]
    assert rows("e\u0301" * 3, 2) == ["e\u0301e\u0301", "e\u0301"]
    assert rows("a\tb", 9) == ["a   b"]


def test_both_ends_of_a_move_have_its_label_and_colour():
    pair = f"{FOX}\n{RAIN}\n{TIDE}\n", f"{RAIN}\n{TIDE}\n{FOX.replace('lazy', 'old')}\n"
    assert drawn(*pair) == [
        "3 characters inserted, 4 deleted, 1 move",
        "     │ ⟦move 1 to line 3⟧",
        f"1   <│ {FOX}",
        f"2 1  │ {RAIN}",
        f"3 2  │ {TIDE}",
        "     │ ⟦move 1 from line 1⟧",
        f"  3 >│ {FOX.replace('lazy', '[-lazy-]{+old+}')}",
    ]
    first, second = re.findall("\x1b\\[([0-9;]+)m⟦move 1", "".join(drawn(*pair, color=True)))
    assert first == second


@pytest.mark.parametrize(("context", "before", "after"), [(0, 49, 50), (2, 47, 48)])
def test_unchanged_lines_are_folded(context, before, after):
    past = "".join(f"line {number}\n" for number in range(1, 101))
    rows = drawn(past, past.replace("line 50", "line 50 too"), context=context)
    assert (rows[1].strip(" ┄"), rows[-1].strip(" ┄")) == (f"┊ {before} unchanged lines", f"┊ {after} unchanged lines")
    assert len(rows) == 4 + 2 * context


@pytest.mark.parametrize("filler", ["word ", "x", "猫"])
@pytest.mark.parametrize("side_by_side", [False, True])
def test_an_edit_far_along_a_line_is_visible_with_its_context(filler, side_by_side):
    line = filler * (5000 // len(filler))
    shown = "".join(drawn(f"{line} near old by {line}", f"{line} near new by {line}", 1000, side_by_side=side_by_side))
    assert re.search(r"… .{100,} near (\[-old-\])?\{\+new\+\} by .{100,}…", shown)
    assert len(shown) < 1500


def test_changed_line_ends_are_said_and_not_marked():
    assert drawn("a\r\nb\r\n", "a\nb\n") == ["line ends changed from CRLF to LF"]
    assert drawn("a\nb\nc\n", "a\nb\r\nc\r\n") == ["line ends changed from LF to CRLF on lines 2-3"]
    assert drawn("a\rb\r", "a\nc\n")[1:] == [
        "line ends changed from CR to LF",
        "1 1  │ a",
        "2   -│ [-b-]",
        "  2 +│ {+c+}",
    ]


def test_a_line_end_alone_is_marked():
    assert drawn("a\n", "a")[1:] == ["1   -│ a", "  1 +│ a", "     │ ⟦no line end⟧"]
    assert drawn("a\nb\n", "a\n\nb\n")[2] == "  2 +│"


def test_tangled_lines_are_shown_old_first():
    assert drawn(
        "call(first_value,\n  second_value, third_value);\n", "call(first_value, second_value,\n  third_value);\n"
    )[1:] == [
        "     │ ⟦only line breaks changed⟧",
        "1   -│ call(first_value,",
        "2   -│   second_value, third_value);",
        "  1 +│ call(first_value, second_value,",
        "  2 +│   third_value);",
    ]


def luminance(tone):
    cube = [(0, 95, 135, 175, 215, 255)[(tone - 16) // unit % 6] for unit in (36, 6, 1)]
    channels = [8 + 10 * (tone - 232)] * 3 if tone >= 232 else cube
    linear = [value / 255 / 12.92 if value <= 10 else ((value / 255 + 0.055) / 1.055) ** 2.4 for value in channels]
    return sum(weight * value for weight, value in zip((0.2126, 0.7152, 0.0722), linear, strict=True))


def contrast(*tones):
    dark, light = sorted(map(luminance, tones))
    return (light + 0.05) / (dark + 0.05)


def test_colours_read_on_dark_and_light():
    charcoal, white = 234, 231
    assert all(
        contrast(tone, back) >= 3.5 for tone in colours.MOVE_TONES + colours.AGE_TONES for back in (charcoal, white)
    )


def tones_of(style):
    return map(int, re.findall(r"[34]8;5;(\d+)", style))


@pytest.mark.parametrize(("name", "backgrounds"), [("auto", (234, 231)), ("dark", (234,)), ("light", (231,))])
def test_a_theme_reads_on_its_background(name, backgrounds):
    bands, edits, lone_edits = theme_named(name)
    assert all(contrast(*tones_of(style)) >= 7 for style in lone_edits.values())
    assert all(contrast(*tones_of(style)) >= 4.5 for style in edits.values())
    assert all(contrast(*tones_of(style)) >= 4 for band in bands if band for style in bands[band].values())
    assert all(contrast(*tones_of(style), back) >= 3.5 for style in bands[""].values() if style for back in backgrounds)


def test_a_blank_line_keeps_both_numbers_when_line_ends_change():
    assert drawn("a\r\n\r\nb\r\n", "a\n\nc\n")[3] == "2 2  │"


@pytest.mark.parametrize("order", [1, -1])
def test_a_move_with_changed_line_ends_leaves_the_old_side_in_order(order):
    pair = (f"{RAIN}\r\n{TIDE}\r\n\r\n{FOX}", f"{FOX}\n\n{RAIN}\n{TIDE}")[::order]
    lefts = [left for left, _ in unfolded(view_of(*pair), True, 3) if left is not None and left.past_number]
    assert [text_of(line, ["label"]) for line in lefts] == lines_of(pair[0])


def test_a_changed_kind_of_space_is_spelled_out():
    assert drawn("a b", "a\xa0b")[1].endswith("a[- -]{+\\xa0+}b")
