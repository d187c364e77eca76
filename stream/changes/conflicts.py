"""The two sides of the conflicts that a merge left in a file."""

import re
from collections.abc import Container, Iterator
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
    is_ambiguous: bool  # since several lines look like the middle marker


class ConflictSides(NamedTuple):
    """A text with every conflict settled for our side, and for theirs."""

    ours: Text
    theirs: Text
    note: str


def _lines(text: str) -> list[str]:
    return re.findall(r".*\n|.+", text)


def _conflicts(lines: list[str], known_text: Container[int] = ()) -> Iterator[Conflict]:
    """`known_text` has the indexes of lines that are no markers, whatever they look like."""
    start, base, size, middles = -1, -1, -1, list[int]()
    for k, line in enumerate(lines):
        if not (found := _MARKER.fullmatch(line)) or k in known_text:
            continue
        sign, is_own = line[0], len(found[1]) == size
        if sign == "<" and (start < 0 or is_own):
            start, base, size, middles = k, -1, len(found[1]), []
        elif is_own and sign == "|" and base < 0:
            base, middles = k, []
        elif is_own and sign == "=" and found[2] is None:
            middles.append(k)
        elif is_own and sign == ">" and middles:
            middle = middles[len(middles) // 2]  # right if both sides have as many underlines
            yield Conflict(start, middle if base < 0 else base, middle, k, len(middles) > 1)
            start = size = -1


def _settled(lines: list[str], conflicts: list[Conflict]) -> tuple[str, str]:
    ours, theirs, done = list[str](), list[str](), 0
    for start, base, middle, end, _ in conflicts:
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
    note = _note([one.start + 1 for one in conflicts], *_labels(lines, conflicts[0]))
    for unsure in [one for one in conflicts if one.is_ambiguous][:1]:
        note += f"; several lines could part the sides, and line {unsure.middle + 1} is a guess"
    return ConflictSides(ours, theirs, note)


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
        of_a_parent = {k for k, line in enumerate(merged) if not line.startswith("++")}
        conflicts = list(_conflicts(lines := [line[2:] for line in merged], of_a_parent))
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
    for diff in re.split(r"(?m)^(?=(?:\x1b\[[0-9;]*m)?(?:diff --|\* Unmerged path ))", text):
        is_combined = "<<<<<<<" in diff and without_colours(diff[:40]).startswith(("diff --cc ", "diff --combined "))
        file, is_all = _of_combined_diff(diff) if is_combined else (None, False)
        yield from [type(text)(diff)] * (file is None or not is_all)
        yield from [Change([file])] if file else []
