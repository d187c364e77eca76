"""A change as JSON Lines, with an object for each file. docs/changes.md describes them."""

import json
from collections.abc import Iterator
from itertools import accumulate
from typing import Any

from ....stream.change import UNMERGED, side_of
from ....stream.changes.patch_text import passed_on_files
from ...compare.view import ChangeView, FileView, Move, Span, View
from ...text.lines import Lines
from ..layout.captions import ONLY_MOVED, budget_notes
from ..layout.change_captions import TOO_LARGE

_Object = dict[str, Any]


def _offsets(view: ChangeView) -> dict[Lines, int]:
    """A file of a patch is its hunks, joined. This is where each of those starts."""
    offsets: dict[Lines, int] = {}
    for file in view.files:
        for side in [hunk.past_lines for hunk in file.hunks], [hunk.final_lines for hunk in file.hunks]:
            offsets.update(zip(side, accumulate((len(lines.text) for lines in side), initial=0), strict=False))
    return offsets


def _placed(part: Span | Move, hunk: View, offsets: dict[Lines, int]) -> _Object:
    number = part.move if isinstance(part, Span) else part.number
    source = hunk.past_lines if number is None else hunk.sources.get(number, hunk.past_lines)
    past, final = offsets[source], offsets[hunk.final_lines]
    fields: _Object = {
        "kind": part.kind,
        "past_start": part.past_start + past,
        "past_end": part.past_end + past,
        "final_start": part.final_start + final,
        "final_end": part.final_end + final,
        "move": number,
        "past_line": source.number_at(part.past_start),
        "final_line": hunk.final_lines.number_at(part.final_start),
    }
    if source.path != hunk.past_lines.path:
        fields["source"] = source.path
    if isinstance(part, Span) and part.ignored:
        fields["ignored"] = True
    return fields


def _file(view: FileView, offsets: dict[Lines, int]) -> _Object:
    file, hunks = view
    fields: _Object = {"old": file.old, "new": file.new}
    fields["spans"] = [_placed(span, hunk, offsets) for hunk in hunks for span in hunk.spans]
    fields["moves"] = [_placed(move, hunk, offsets) for hunk in hunks for move in hunk.moves]
    fields["moved_out"] = [
        {
            "move": move.number,
            "past_start": move.past_start + offsets[hunk.past_lines],
            "past_end": move.past_end + offsets[hunk.past_lines],
            "target": target.path,
            "past_line": hunk.past_lines.number_at(move.past_start),
            "final_line": target.number_at(move.final_start),
        }
        for hunk in hunks
        for move, _, _, _, target, crosses_files in hunk.departures
        if crosses_files
    ]
    if hunks and (file.patch is not None or UNMERGED in file.notes):  # their texts are in no file
        fields["hunks"] = [
            {"past_line": past.first_number, "final_line": final.first_number, "past": past.text, "final": final.text}
            for past, final in ((hunk.past_lines, hunk.final_lines) for hunk in hunks)
        ]
    return fields


def _line(fields: _Object) -> str:
    return json.dumps(fields, separators=(",", ":")) + "\n"


def json_lines(view: ChangeView, given: _Object | None = None) -> Iterator[str]:
    """`given` are fields that the caller knows better."""
    offsets, limits = _offsets(view), [] if view.moves_cross_files else [TOO_LARGE]
    for one in view.files:
        optional = {
            "binary": one.file.is_binary,
            "error": one.file.error,
            "notes": [
                *one.file.notes,
                *budget_notes(one.hunks),
                *limits,
                *([ONLY_MOVED] if one.has_only_moved else []),
            ],
            "side": side_of(one.file),
            "commit": view.change.commit,
        }
        yield _line(_file(one, offsets) | {name: value for name, value in optional.items() if value} | (given or {}))


def passed_on_lines(text: str) -> Iterator[str]:
    """For a part of a patch that is not compared."""
    for file, passed in passed_on_files(text):
        yield _line(_file(FileView(file, []), {}) | {"error": file.error, "passed_on": passed})


def item_json(view: View) -> str:
    """For two lists, where places count items and there are no lines."""
    spans = [span._asdict() for span in view.spans]
    return _line({"spans": spans, "moves": [{**move._asdict(), "move": move.number} for move in view.moves]})
