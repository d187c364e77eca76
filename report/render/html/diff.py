"""A view as a web page."""

import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence

from ...compare.view import View
from ..layout.blanks import Blanks
from ..layout.captions import summary_notes, tally
from ..layout.display_text import ELLIPSIS
from ..layout.marked_lines import LINE_END, Line, MarkedText, Row
from ..layout.options import Layout
from ..layout.rows import Fold, file_rows
from ..layout.syntax import Run, Syntax, syntax_of
from .copying import exact_text
from .page import escaped

_MOVE_COLOURS = 6
_TAGS = {"inserted": "ins", "deleted": "del"}
_SIGNS = {"<": "&lt;", ">": "&gt;"}
_ROW_CLASSES = {"+": "added", "-": "removed"}


def move_attributes(number: int, role: str, prefix: str) -> str:
    """`prefix` tells apart the moves of several commits on one page."""
    return f'class="m{(number - 1) % _MOVE_COLOURS} {role}" data-group="{prefix}{number}"'


def _with_syntax(runs: Sequence[Run]) -> str:
    return "".join(
        f'<span class="{name}">{escaped(text)}</span>' if name and text else escaped(text) for text, name in runs
    )


def _blanks(text: Blanks) -> str:
    """Their signs come from the style sheet, so that they are copied as they are."""
    return "".join(f'<span class="blank" data-sign="{Blanks(one).signs.strip()}">{escaped(one)}</span>' for one in text)


def _runs_right_to_left(text: str) -> bool:
    """As most of its letters do."""
    directions = Counter(map(unicodedata.bidirectional, text if not text.isascii() else ""))
    return directions["R"] + directions["AL"] > directions["L"]


def _piece(piece: MarkedText, runs: Sequence[Run] | None, prefix: str, only_context: bool) -> str:
    if piece.role == "elided" and only_context:
        return f'<span class="aside">{ELLIPSIS}</span>'
    text = _blanks(piece.text) if type(piece.text) is Blanks else _with_syntax(runs) if runs else escaped(piece.text)
    if piece.role in _TAGS and piece.text.endswith(LINE_END):
        text = f'{text.removesuffix(LINE_END)}<span class="aside">{LINE_END}</span>'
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


class _RowWriter:
    def __init__(self, syntax: tuple[Syntax, Syntax], prefix: str, only_context: bool, is_prose: bool) -> None:
        self._syntax, self._prefix, self._only_context, self._is_prose = syntax, prefix, only_context, is_prose

    def _line(self, line: Line | None, versions: Sequence[str]) -> str:
        """`versions` are those whose numbers it shows. Its own classes say which it belongs to, for copying."""
        if line is None:
            return '<i class="none"></i><i class="none"></i><div class="none"></div>'
        sign, numbers = line.sign, {"old": line.past_number, "new": line.final_number}
        gutter = "".join([f"<i>{numbers[version] or ''}</i>" for version in versions])
        classes = [version for version in versions if numbers[version] and not line.is_displaced]
        if (row := _ROW_CLASSES.get(sign)) and line.move is None:
            classes += [row, *["whole"] * (line.is_all_edited and not line.stands_out)]
        elif sign == "-" or (sign == "~" and len(versions) == 1):
            classes.append("added" if classes == ["new"] else "removed")
        classes += ["displaced"] * line.is_displaced
        # Old rows have no syntax colours, so that the eye goes to the code that is there now.
        is_new = bool(line.final_number)
        number = line.final_number or (None if sign != " " else line.past_number)
        runs = self._syntax[is_new].runs_in(line, number)
        text = "".join(
            [
                _piece(piece, runs[k] if runs else None, self._prefix, self._only_context)
                for k, piece in enumerate(line.pieces)
            ]
        )
        words = (piece.text for piece in line.pieces if piece.role != "label")
        direction = ' dir="rtl"' if self._is_prose and _runs_right_to_left("".join(words)) else ""
        return f'{gutter}<i>{_SIGNS.get(sign, sign)}</i><div class="{" ".join(classes)}"{direction}>{text}</div>'

    def row(self, row: Row) -> str:
        versions = [("old", "new")] if len(row) == 1 else [("old",), ("new",)]
        is_same = len(row) > 1 and all(line and line.sign == " " and not line.notable for line in row)
        return f'<div class="row{" same" * is_same}">{"".join(map(self._line, row, versions))}</div>\n'


def html_file(hunks: Sequence[View], layout: Layout, headings: Sequence[str] = (), prefix: str = "") -> Iterator[str]:
    """`headings` are those that a patch gives its hunks."""
    if not (rows := file_rows(hunks, layout, headings)):
        return
    writer = _RowWriter(syntax_of(hunks, layout, None), prefix, layout.only_context, hunks[0].kind == "prose")
    data = {"exact": exact_text(hunks, rows, layout), "tabs": str(layout.tabs or "")}
    attributes = "".join(f' data-{name}="{escaped(value)}"' for name, value in data.items() if value)
    yield f'<div class="lines{" sides" * layout.side_by_side}"{attributes}>\n'
    for row in rows:
        if not isinstance(row, Fold):
            yield writer.row(row)
        elif row.rows and layout.folds_open:
            inside = "".join(map(writer.row, row.rows))
            yield f"<details><summary>{escaped(row.caption)}</summary>\n{inside}</details>\n"
        else:
            yield f'<div class="fold">{escaped(row.caption)}</div>\n'
    yield "</div>\n"


def drawn_edit(view: View, heading: str) -> str:
    """`heading` is what the view stands under, if it is of a part of its version."""
    # The row has the counts, and those of a view differ a little, since it marks whole words.
    notes = "".join(f'<p class="note">{escaped(note)}</p>' for note in summary_notes([view]) if note != tally([view]))
    return notes + "".join(html_file([view], Layout(syntax=False), [heading]))
