"""Fold what nobody can read: an encoded value, such as a picture in a notebook, and long edits in minified text."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, groupby

from ...compare.view import View
from .captions import counted
from .marked_lines import EDITS, Line, MarkedText, Row

# Base64 or hexadecimal, perhaps with escaped line ends. If this is lower, a key or a signature is not shown.
_LEAST_FOLDED = 2000
_ENCODED = re.compile(rf"(?<![\w+/=\\-])[\w+/=\\-]{{{_LEAST_FOLDED},}}", re.ASCII)
_SHOWN_OF_EDIT = 200


def _between(pieces: Sequence[MarkedText], start: int, end: int) -> Iterator[MarkedText]:
    at = 0
    for piece in pieces:
        if text := piece.text[max(start - at, 0) : max(end - at, 0)]:
            yield piece._replace(text=text)
        at += len(piece.text)


def _label(text: str) -> MarkedText:
    return MarkedText(f"⟦{text}⟧", "label")


def _values_folded(pieces: Sequence[MarkedText], sizes: list[int]) -> list[MarkedText]:
    """For text of one version. `sizes` gets the length of each value that has an edit."""
    text, folded, done = "".join(piece.text for piece in pieces), list[MarkedText](), 0
    for value in _ENCODED.finditer(text):
        edits = [piece.role for piece in _between(pieces, *value.span()) if piece.role in EDITS]
        # A sequence of letters alone, as of a gene, is read letter by letter.
        if edits and re.search(r"\d", value[0]):
            label = _label(f"{edits[0]} encoded value of {counted(len(value[0]), 'character')}")
            folded += *_between(pieces, done, value.start()), label, MarkedText(value[0], "elided")
            sizes.append(len(value[0]))
            done = value.end()
    return [*folded, *_between(pieces, done, len(text))]


def _with_values_folded(line: Line) -> list[int]:
    """Returns their lengths. In a row of both versions, a deleted value does not run on into an inserted one."""
    has_both, sizes = {piece.role for piece in line.pieces} >= {*EDITS}, list[int]()
    parts = groupby(line.pieces, lambda piece: has_both and piece.role == "deleted")
    line.pieces = [piece for _, part in parts for piece in _values_folded(list(part), sizes)]
    return sizes


def _with_edits_cut(pieces: Sequence[MarkedText]) -> Iterator[MarkedText]:
    for piece in pieces:
        if piece.role in EDITS and len(piece.text) >= _LEAST_FOLDED:
            rest = piece.text[_SHOWN_OF_EDIT:]
            yield piece._replace(text=piece.text[:_SHOWN_OF_EDIT])
            yield from (_label(f"{len(rest):,} more {piece.role}"), MarkedText(rest, "elided"))
        else:
            yield piece


def _is_value_label(piece: MarkedText) -> bool:
    return piece.role == "label" and "encoded value" in piece.text and piece.move is None


def _around_value(line: Line) -> tuple[str, str]:
    (at,) = (k for k, piece in enumerate(line.pieces) if _is_value_label(piece))
    return "".join(piece.text for piece in line.pieces[:at]), "".join(piece.text for piece in line.pieces[at + 2 :])


def with_long_values_folded(rows: list[Row], view: View) -> list[Row]:
    """In one column, an old and a new row that differ only in such a value become one."""
    if max(view.past_lines.longest, view.final_lines.longest) < _LEAST_FOLDED // 2:
        return rows
    old_rows: dict[tuple[str, str], tuple[Line, int]] = {}
    merged = set()
    for line in filter(None, chain.from_iterable(rows)):
        if not line.notable:
            old_rows.clear()
        elif sum([len(piece.text) for piece in line.pieces]) >= _LEAST_FOLDED:
            if len(sizes := _with_values_folded(line)) == 1 and line.sign == "-" and len(rows[0]) == 1:
                old_rows[_around_value(line)] = line, sizes[0]
            elif len(sizes) == 1 and line.sign == "+" and (old := old_rows.pop(_around_value(line), None)):
                label = _label(f"encoded value changed: {old[1]:,} → {counted(sizes[0], 'character')}")
                pieces = (
                    piece._replace(role="kept") if piece.role in ("new", "inserted") else piece for piece in line.pieces
                )
                line.pieces = [label if _is_value_label(piece) else piece for piece in pieces]
                line.past_number, line.sign = old[0].past_number, "~"
                merged.add(old[0])
            if view.kind == "generated":
                line.pieces = list(_with_edits_cut(line.pieces))
    return [row for row in rows if row[0] not in merged] if merged else rows
