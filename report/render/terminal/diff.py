"""Draw a view in a terminal, or as plain text."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import zip_longest

from ..captions import Heading
from ..display_text import ELLIPSIS, Segment, visible, width_of
from ..marked_lines import Line, MarkedText
from ..rows import Fold, Row
from . import colours
from .screen import Screen

_BRACKETS = {"deleted": "[-{}-]", "inserted": "{{+{}+}}"}
_WHOLE_LINE_STYLES = {"-": colours.RED, "+": colours.GREEN}
_EDIT_STYLES = {"deleted": colours.tone(*colours.DELETED_TONES), "inserted": colours.tone(*colours.INSERTED_TONES)}


def _segments(piece: MarkedText, line: Line, sign: str, color: bool) -> Iterator[Segment]:
    if piece.role == "elided":
        yield Segment(f"{ELLIPSIS} " if piece is not line.pieces[-1] else ELLIPSIS, colours.GREY)
        return
    text = visible(piece.text)
    if piece.role in _BRACKETS:
        # Coloured letters are easier to read at length, but only a background shows a blank or a short edit.
        whole = line.is_one_edit and not text.isspace()
        style = _WHOLE_LINE_STYLES[sign] if whole and sign in _WHOLE_LINE_STYLES else _EDIT_STYLES[piece.role]
        yield Segment(text if color else _BRACKETS[piece.role].format(text), style)
    elif piece.role == "label":
        yield Segment(text, colours.badge(colours.GREY_TONE if piece.move is None else colours.move_tone(piece.move)))
        yield Segment(" " * text.endswith(":"))
    elif piece.move is None:
        yield Segment(text, _WHOLE_LINE_STYLES[sign] if piece.role in ("old", "new") and sign != "~" else "")
    else:
        style = colours.tone(colours.move_tone(piece.move))
        yield Segment(text, f"{colours.ITALIC};{style}" if piece.role == "left" else style)


def _drawn(line: Line, numbers: list[int | None], digits: int, screen: Screen) -> list[list[Segment]]:
    """A line's rows, each with its gutter."""
    sign, move = line.sign, line.move
    bar = colours.GREY if move is None else colours.tone(colours.move_tone(move))
    style = _WHOLE_LINE_STYLES.get(sign, colours.BOLD if sign == "~" else bar)
    gutter = "".join(f"{number or '':>{digits}} " for number in numbers)
    segments = [segment for piece in line.pieces for segment in _segments(piece, line, sign, screen.color)]
    rows = []
    for row in screen.fit(segments, len(gutter) + 3):
        rows.append([Segment(gutter, style), Segment(sign, style), Segment("│", bar), Segment(" " * any(row)), *row])
        gutter, sign = " " * len(gutter), sign.replace("~", " ")
    return rows


@cache
def _templates(color: bool) -> dict[str, str]:
    """For a piece by its role, and for a whole row by its sign."""
    screen, bar = Screen(color=color), [Segment("│", colours.GREY), Segment(" {}")]
    edits = (
        {role: screen.row([Segment("{}", style)])[:-1] for role, style in _EDIT_STYLES.items()} if color else _BRACKETS
    )
    rows = {
        sign: screen.row([Segment(f"{{}} {{}} {sign}", style), *bar])
        for sign, style in (("~", colours.BOLD), (" ", colours.GREY))
    }
    return {"kept": "{}", **edits, **rows}


def _plain_row(line: Line, digits: int, screen: Screen) -> str | None:
    """What `_drawn` would give, in less time, for a line of kept text, perhaps with edits, that fits a row."""
    templates, parts, has_kept = _templates(screen.color), [], False
    sign = line.given_sign or " "
    for text, role, move in line.pieces:
        if move or role not in templates or not (text.isascii() and text.isprintable()):
            return None
        if role == "kept":
            has_kept = True
        else:
            sign = "~"
        parts.append(templates[role].format(text))
    text = "".join(parts)
    if not has_kept or sign not in templates or (screen.wraps and len(text) + 2 * digits + 5 > screen.width):
        return None
    numbers = str(line.past_number or "").rjust(digits), str(line.final_number or "").rjust(digits)
    return templates[sign].format(*numbers, text)


def _both_sides(row: Row, digits: int, screen: Screen) -> Iterator[str]:
    half = screen._replace(width=(screen.width - 1) // 2, wraps=True)
    past, final = (line or Line() for line in row)
    nothing = _drawn(Line(), [None], digits, half)[0]
    lefts, rights = _drawn(past, [past.past_number], digits, half), _drawn(final, [final.final_number], digits, half)
    for left, right in zip_longest(lefts, rights, fillvalue=nothing):
        padding = half.width + 1 - sum(width_of(segment.text) for segment in left)
        yield screen.row([*left, Segment(" " * padding), *right])


def draw_heading(heading: Heading, notes: list[str], screen: Screen) -> str:
    details = (screen.paragraph(line, colours.GREY) for line in (*heading.details, *notes))
    return screen.paragraph(heading.title, colours.BOLD) * bool(heading.title) + "".join(details)


def draw_rows(rows: Sequence[Row | Fold], screen: Screen, side_by_side: bool) -> Iterator[str]:
    shown = (line for row in rows if not isinstance(row, Fold) for line in row if line is not None)
    digits = len(str(max((max(line.past_number or 0, line.final_number or 0) for line in shown), default=0)))
    for row in rows:
        if isinstance(row, Fold):
            indent = " " * ((digits + 1) * (1 if side_by_side else 2) + 1)
            yield screen.paragraph(f"{indent}┊ {row.caption}", colours.GREY)
        elif side_by_side:
            yield from _both_sides(row, digits, screen)
        else:
            for line in filter(None, row):
                if plain := _plain_row(line, digits, screen):
                    yield plain
                else:
                    yield from map(screen.row, _drawn(line, [line.past_number, line.final_number], digits, screen))
