"""Fold what nobody can read: an encoded value such as a picture, a lock file's digests, and long minified edits."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain, groupby

from ...compare.view import View
from .marked_lines import EDITS, Line, MarkedText, Row

# Base64 or hexadecimal, perhaps with escaped line ends. If this is lower, a key or a signature is not shown.
_LEAST_FOLDED = 2000
_ENCODED = re.compile(rf"(?<![\w+/=\\-])[\w+/=\\-]{{{_LEAST_FOLDED},}}", re.ASCII)
_DIGEST = r"\b[0-9a-f]{32,}\b|(?<![A-Za-z0-9+/])[A-Za-z0-9+/]{27,}+==?"
_ENCODED_OR_DIGEST = re.compile(f"{_ENCODED.pattern}|{_DIGEST}", re.ASCII)
_SHOWN_OF_EDIT = 200


def _between(pieces: Sequence[MarkedText], starts: Sequence[int], start: int, end: int) -> list[MarkedText]:
    """`starts` are those of the pieces, and then their end."""
    own = range(bisect_right(starts, start) - 1, bisect_left(starts, end)) if start < end else ()
    return [MarkedText(pieces[k].text[max(start - starts[k], 0) : end - starts[k]], *pieces[k][1:]) for k in own]


def _label(text: str) -> MarkedText:
    return MarkedText(f"⟦{text}⟧", "label")


def _value_label(role: str, size: int) -> MarkedText:
    return _label(f"{role} digest" if size < _LEAST_FOLDED else f"{role} encoded value of {size:,} characters")


def _change_label(old: int, new: int) -> MarkedText:
    is_digest = max(old, new) < _LEAST_FOLDED
    return _label("digest changed" if is_digest else f"encoded value changed: {old:,} → {new:,} characters")


def _values_folded(pieces: Sequence[MarkedText], pattern: re.Pattern[str], sizes: list[int]) -> list[MarkedText]:
    """For text of one version. `sizes` gets the length of each value that has an edit."""
    text, folded, done = "".join(piece.text for piece in pieces), list[MarkedText](), 0
    starts = [0, *accumulate([len(piece.text) for piece in pieces])]
    for value in pattern.finditer(text):
        edits = [piece.role for piece in _between(pieces, starts, *value.span()) if piece.role in EDITS]
        # A sequence of letters alone, as of a gene, is read letter by letter.
        if edits and re.search(r"\d", value[0]):
            label = _value_label(edits[0], len(value[0]))
            folded += *_between(pieces, starts, done, value.start()), label, MarkedText(value[0], "elided")
            sizes.append(len(value[0]))
            done = value.end()
    return [*folded, *_between(pieces, starts, done, len(text))]


def _with_values_folded(line: Line, pattern: re.Pattern[str]) -> list[int]:
    """Returns their lengths. In a row of both versions, a deleted value does not run on into an inserted one."""
    has_both, sizes = {piece.role for piece in line.pieces} >= {*EDITS}, list[int]()
    parts = groupby(line.pieces, lambda piece: has_both and piece.role == "deleted")
    line.pieces = [piece for _, part in parts for piece in _values_folded(list(part), pattern, sizes)]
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
    return piece.role == "label" and piece.move is None


def _around_value(line: Line) -> tuple[str, str]:
    (at,) = (k for k, piece in enumerate(line.pieces) if _is_value_label(piece))
    before, after = ("".join(piece.text for piece in part) for part in (line.pieces[:at], line.pieces[at + 2 :]))
    return before, after


def with_long_values_folded(rows: list[Row], view: View) -> list[Row]:
    """In one column, an old and a new row that differ only in such a value become one."""
    if view.kind != "generated" and max(view.past_lines.longest, view.final_lines.longest) < _LEAST_FOLDED // 2:
        return rows
    pattern = _ENCODED_OR_DIGEST if view.kind == "generated" else _ENCODED
    old_rows: dict[tuple[str, str], tuple[Line, int]] = {}
    merged = set()
    for line in filter(None, chain.from_iterable(rows)):
        if not line.notable:
            old_rows.clear()
        else:
            if len(sizes := _with_values_folded(line, pattern)) == 1 and line.sign == "-" and len(rows[0]) == 1:
                old_rows[_around_value(line)] = line, sizes[0]
            elif len(sizes) == 1 and line.sign == "+" and (old := old_rows.pop(_around_value(line), None)):
                label = _change_label(old[1], sizes[0])
                pieces = (
                    piece._replace(role="kept") if piece.role in ("new", "inserted") else piece for piece in line.pieces
                )
                line.pieces = [label if _is_value_label(piece) else piece for piece in pieces]
                line.past_number, line.sign = old[0].past_number, "~"
                merged.add(old[0])
            if view.kind == "generated":
                line.pieces = list(_with_edits_cut(line.pieces))
    return [row for row in rows if row[0] not in merged] if merged else rows
