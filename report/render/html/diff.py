"""A view as a web page."""

from collections.abc import Iterator, Sequence

from ..marked_lines import Line, MarkedText
from ..rows import Fold, Row
from .page import escaped

_MOVE_COLOURS = 6
_TAGS = {"inserted": "ins", "deleted": "del"}
_WHOLE_LINE_CLASSES = {"+": "added", "-": "removed"}


def move_attributes(number: int, role: str, prefix: str) -> str:
    """`prefix` tells apart the moves of several commits on one page."""
    return f'class="m{(number - 1) % _MOVE_COLOURS} {role}" data-group="{prefix}{number}"'


def _piece(piece: MarkedText, prefix: str) -> str:
    text = escaped(piece.text)
    if piece.role in _TAGS:
        text = f"<{_TAGS[piece.role]}>{text}</{_TAGS[piece.role]}>"
    elif piece.role == "elided":
        text = f'<span class="elided" title="Show the rest"><span>{text}</span></span>'
    if piece.move is None:
        return f'<span class="label">{text}</span>' if piece.role == "label" else text
    attributes = move_attributes(piece.move, piece.role.replace("elided", "moved"), prefix)
    # The source of a copy is not marked, so there is nothing to link to.
    if piece.role != "label" or not text.startswith("⟦move"):
        return f"<span {attributes}>{text}</span>"
    here, there = ("old", "new") if text.split()[2] == "to" else ("new", "old")
    return f'<a {attributes} id="{prefix}{here}{piece.move}" href="#{prefix}{there}{piece.move}">{text}</a>'


def _line(line: Line | None, numbers: tuple[str, ...], prefix: str) -> str:
    if line is None:
        return '<i class="none"></i><i class="none"></i><p class="none"></p>'
    sign = line.sign
    gutter = "".join(f"<i>{getattr(line, number) or ''}</i>" for number in numbers)
    whole = ""
    if sign in _WHOLE_LINE_CLASSES and line.move is None:
        whole = f' class="{_WHOLE_LINE_CLASSES[sign]}{" whole" * line.is_one_edit}"'
    return f"{gutter}<i>{escaped(sign)}</i><p{whole}>{''.join(_piece(piece, prefix) for piece in line.pieces)}</p>"


def _row(row: Row, prefix: str) -> str:
    numbers = [("past_number", "final_number")] if len(row) == 1 else [("past_number",), ("final_number",)]
    return f'<div class="row">{"".join(map(_line, row, numbers, [prefix] * 2))}</div>\n'


def html_rows(
    rows: Sequence[Row | Fold], side_by_side: bool, prefix: str = "", folds_open: bool = True
) -> Iterator[str]:
    if not rows:
        return
    yield f'<div class="lines{" sides" * side_by_side}">\n'
    for row in rows:
        if not isinstance(row, Fold):
            yield _row(row, prefix)
        elif row.rows and folds_open:
            inside = "".join(_row(folded, prefix) for folded in row.rows)
            yield f"<details><summary>{escaped(row.caption)}</summary>\n{inside}</details>\n"
        else:
            yield f'<div class="fold">{escaped(row.caption)}</div>\n'
    yield "</div>\n"
