"""What a page needs beside its rows so that copying gives a file's own text. diff.js does the copying."""

import json
from collections.abc import Iterator, Sequence

from ...compare.view import View
from ..layout.captions import has_marks
from ..layout.display_text import visible
from ..layout.marked_lines import Line, Row
from ..layout.options import Layout
from ..layout.rows import Fold

_OF_OTHER_VERSION = ("inserted", "moved", "copied"), ("deleted", "left")  # for the old one, and for the new


def _as_drawn(line: Line, is_new: bool) -> str:
    return "".join([text for text, role, _ in line.pieces if role != "label" and role not in _OF_OTHER_VERSION[is_new]])


def _inexact_lines(
    hunks: Sequence[View], drawn: Sequence[Line], is_new: bool, layout: Layout
) -> Iterator[tuple[int, str]]:
    """Those that have no row, or whose row reads otherwise. But not text that the page is meant to leave out."""
    rows = {line.final_number if is_new else line.past_number: line for line in drawn if not line.is_displaced}
    for lines in (view.final_lines if is_new else view.past_lines for view in hunks if has_marks(view)):
        for number, text in enumerate(lines.texts, lines.first_number):
            if (row := rows.get(number)) is None:
                if layout.folds_open:
                    yield number, text
            elif visible(_as_drawn(row, is_new)) != text and not (
                layout.only_context and any(piece.role == "elided" for piece in row.pieces)
            ):
                yield number, text


def exact_text(hunks: Sequence[View], rows: Sequence[Row | Fold], layout: Layout) -> str:
    """As JSON, for each version: the lines that its rows do not give, by number, and any unusual line `ending`."""
    inside = (part.rows * layout.folds_open if isinstance(part, Fold) else [part] for part in rows)
    drawn = [line for own in inside for row in own for line in row if line]
    versions = {}
    for name, is_new in ("old", False), ("new", True):
        lines: dict[int | str, str] = dict(_inexact_lines(hunks, drawn, is_new, layout))
        text = (hunks[0].final_lines if is_new else hunks[0].past_lines).text
        if 0 < text.count("\r\n") == text.count("\n"):
            lines["ending"] = "\r\n"
        if lines:
            versions[name] = lines
    return json.dumps(versions, separators=(",", ":")) if versions else ""
