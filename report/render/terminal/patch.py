"""Colour a patch and change nothing else, so that each line stays one line, as `git add -p` requires."""

import re
from collections.abc import Iterator

from ...compare.view import FileView, View
from ..layout.display_text import visible
from ..layout.marked_lines import Line
from ..layout.options import Layout
from ..layout.rows import Fold, laid_out
from . import colours
from .diff import LinePainter
from .screen import Screen
from .themes import Theme

_SIGNS = {"-": "-<", "+": "+>"}  # of the rows that can stand for a line of a patch


def _rows_by_place(view: View, layout: Layout) -> dict[tuple[str, int | None], Line]:
    """By the sign and the number of their line in a patch."""
    found: dict[tuple[str, int | None], Line] = {}
    for part in laid_out(view, layout):
        for line in (row[0] for row in (part.rows if isinstance(part, Fold) else [part]) if row[0]):
            if line.final_number:
                found["+", line.final_number] = line
            elif not line.is_displaced:
                found["-", line.past_number] = line
    return found


def coloured_patch(view: FileView, screen: Screen, layout: Layout, theme: Theme) -> Iterator[str]:
    layout = layout._replace(side_by_side=False, folds_open=True, edits="lines")
    lines = re.findall(r".*\n|.+", (view.file.patch or b"").decode(errors="surrogateescape"))
    painter, hunks = LinePainter(view.hunks, layout, screen.color, theme, len(lines)), iter(view.hunks)
    painter.draws_signs = False
    rows: dict[tuple[str, int | None], Line] | None = None
    numbers = {"-": 0, "+": 0}
    for whole in lines:
        text = whole.removesuffix("\n").removesuffix("\r")
        sign, body = text[:1], text[1:]
        if text.startswith("@@ -"):
            hunk = next(hunks, None)
            rows = _rows_by_place(hunk, layout) if hunk and screen.color else {}
            numbers = {"-": hunk.past_lines.first_number, "+": hunk.final_lines.first_number} if hunk else numbers
            segments = [(visible(text), colours.HEADING)]
        elif rows is None or sign == "\\":
            segments = [(visible(text), colours.BOLD if rows is None else colours.GREY)]
        else:
            side = "-" if sign == "-" else "+"
            line = rows.get((side, numbers[side]))
            line = line if line and "".join(piece.text for piece in line.pieces) == body else None
            own = line.sign if line and line.sign in _SIGNS.get(sign, "") else sign
            style = theme.bands[band := painter.band_of(own)][""]
            is_usable = line and (band or not line.notable) and all(piece.role != "elided" for piece in line.pieces)
            segments = [(sign, style)]
            segments += painter.segments(line, band) if line and is_usable else [(visible(body), style)]
            numbers = {"-": numbers["-"] + (sign != "+"), "+": numbers["+"] + (sign != "-")}
        yield screen.styled(segments) + whole[len(text) :]
