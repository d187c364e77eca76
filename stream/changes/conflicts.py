"""The two sides of the conflicts that a merge left in a file."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..change import UNMERGED, Change, FileChange, Hunk
from ..history import Text
from .patch_text import UndrawnDiff, without_colours

# A merge of merge bases leaves longer markers inside the others, and those are then text.
_MARKER = re.compile(r"(<{7,}|\|{7,}|={7,}|>{7,})(?: (.*?))?\r?\n?")
_COMBINED_HUNK = re.compile(r"(?m)^@@@ -[0-9,]+ -[0-9,]+ \+([0-9]+)[0-9,]* @@@ ?(.*)\n")
_MOST_LISTED = 8


class Conflict(NamedTuple):
    """The indexes of the lines with its markers. `base` is `middle` unless the common ancestor is shown."""

    start: int
    base: int
    middle: int
    end: int


class ConflictSides(NamedTuple):
    """A text with every conflict settled for our side, and for theirs."""

    ours: Text
    theirs: Text
    note: str


def _lines(text: str) -> list[str]:
    return re.findall(r".*\n|.+", text)


def _conflicts(lines: list[str]) -> Iterator[Conflict]:
    start = base = middle = size = -1
    for k, line in enumerate(lines):
        if not (found := _MARKER.fullmatch(line)):
            continue
        sign, is_own = line[0], len(found[1]) == size
        if sign == "<" and (start < 0 or is_own):
            start, base, middle, size = k, -1, -1, len(found[1])
        elif is_own and middle < 0 and (sign == "|" or (sign == "=" and found[2] is None)):
            base, middle = k if base < 0 else base, k if sign == "=" else middle
        elif is_own and sign == ">" and middle >= 0:
            yield Conflict(start, base, middle, k)
            start = size = -1


def _settled(lines: list[str], conflicts: list[Conflict]) -> tuple[str, str]:
    ours, theirs, done = list[str](), list[str](), 0
    for start, base, middle, end in conflicts:
        ours += lines[done:start] + lines[start + 1 : base]
        theirs += lines[done:start] + lines[middle + 1 : end]
        done = end + 1
    return "".join(ours + lines[done:]), "".join(theirs + lines[done:])


def _labels(lines: list[str], conflict: Conflict) -> tuple[str, str]:
    ours, theirs = (lines[k].lstrip("<>").strip() for k in (conflict.start, conflict.end))
    return ours or "ours", theirs or "theirs"


def _note(numbers: list[int], ours: str, theirs: str) -> str:
    places = ", ".join(map(str, numbers[:_MOST_LISTED])) + " and more" * (len(numbers) > _MOST_LISTED)
    what = f"{len(numbers):,} conflicts, at lines" if len(numbers) > 1 else "1 conflict, at line"
    return f"{what} {places}: - is {ours} and + is {theirs}"


def sides_of(text: Text) -> ConflictSides | None:
    """None if it has no whole conflict."""
    plain = text.decode("latin-1") if isinstance(text, bytes) else text
    lines = _lines(plain) if "<<<<<<<" in plain else []
    if not (conflicts := list(_conflicts(lines))):
        return None
    ours, theirs = (side.encode("latin-1") if isinstance(text, bytes) else side for side in _settled(lines, conflicts))
    return ConflictSides(ours, theirs, _note([one.start + 1 for one in conflicts], *_labels(lines, conflicts[0])))


def with_conflicts_compared(change: Change) -> Change:
    """An unmerged file whose markers are still there gets the two sides as its versions."""

    def compared(file: FileChange) -> FileChange:
        if UNMERGED not in file.notes or not file.hunks or (sides := sides_of(file.hunks[0].final)) is None:
            return file
        return file._replace(hunks=[Hunk(sides.ours, sides.theirs)], notes=[*file.notes, sides.note], stored=None)

    return change._replace(files=list(map(compared, change.files)))


def _of_combined_diff(diff: str) -> tuple[FileChange | None, bool]:
    """The conflicts in one file's part, and whether those are all that it shows."""
    header, *fields = _COMBINED_HUNK.split(without_colours(diff))
    hunks, numbers, labels, is_all, shifts = list[Hunk](), list[int](), ("", ""), "\nmode " not in header, [0, 0]
    for first, heading, body in zip(map(int, fields[::3]), fields[1::3], fields[2::3], strict=True):
        merged = [line for line in _lines(body) if "-" not in line[:2] and not line.startswith("\\")]
        conflicts = list(_conflicts(lines := [line[2:] for line in merged]))
        inside = {k for one in conflicts for k in range(one.start, one.end + 1)}
        is_all &= len(merged) == len(_lines(body))
        is_all &= all(k in inside or line.startswith("  ") for k, line in enumerate(merged))
        if conflicts:
            sides, labels = _settled(lines, conflicts), _labels(lines, conflicts[0])
            hunks.append(Hunk(*sides, first - shifts[0], first - shifts[1], heading))
            numbers += (first + one.start for one in conflicts)
            shifts = [shift + len(lines) - len(_lines(side)) for shift, side in zip(shifts, sides, strict=True)]
    path = header.partition("\n")[0].split(" ", 2)[-1]
    return FileChange(path, path, hunks, notes=[UNMERGED, _note(numbers, *labels)]) if hunks else None, is_all


def with_conflicts_drawn(text: UndrawnDiff) -> Iterator[str | Change]:
    """`git diff` gives a combined diff during a merge. It is still passed on if it shows more than conflicts."""
    for diff in re.split(r"(?m)^(?=(?:\x1b\[[0-9;]*m)?diff --)", text):
        is_combined = "<<<<<<<" in diff and without_colours(diff[:40]).startswith(("diff --cc ", "diff --combined "))
        file, is_all = _of_combined_diff(diff) if is_combined else (None, False)
        yield from [type(text)(diff)] * (file is None or not is_all)
        yield from [Change([file])] if file else []
