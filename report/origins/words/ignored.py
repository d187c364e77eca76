"""Look through an edit that is to be ignored, such as a run of a formatter."""

import re
from array import array
from bisect import bisect_left, bisect_right

from ....chunking.copies import Copies
from ...text.exact_copies import matches_in
from .origin_arrays import list_ranges

_LINE_WITH_A_WORD = re.compile(r"^.*\w.*(?:\n|\Z)", re.MULTILINE)
_WORD = re.compile(r"\w")


def pass_on_replaced(
    text: str, origins: "array[int]", origin: int, old_text: str, old_origins: "array[int]", kept: Copies
) -> None:
    """Give what the edit brought to whoever wrote the text in its place. It keeps only whole lines that it added."""
    matches = matches_in(kept)
    columns = [match.column for match in matches]
    kept_places = sorted([*(match.source_start for match in matches), len(old_text)])
    for start, end in list_ranges(origins, origin, 1) if old_text else ():
        before = bisect_right(columns, start) - 1
        place = matches[before].source_start + matches[before].length if before >= 0 else 0
        replaced = range(place, kept_places[bisect_left(kept_places, place)])
        added = [] if _WORD.search(old_text, replaced.start, replaced.stop) else _added_lines(text, start, end)
        replaced = replaced or range(max(place - 1, 0), max(place, 1))
        for at in range(start, end):
            origins[at] = old_origins[replaced[(at - start) * len(replaced) // (end - start)]]
        for first, last in added:
            origins[first:last] = array("i", [origin]) * (last - first)


def _added_lines(text: str, start: int, end: int) -> list[tuple[int, int]]:
    """Those with words, all of which lie in a range."""
    low, high = text.rfind("\n", 0, start) + 1, text.find("\n", end - 1) + 1 or len(text)
    return [
        (max(line.start(), start), min(line.end(), end))
        for line in _LINE_WITH_A_WORD.finditer(text, low, high)
        if not (_WORD.search(text, line.start(), start) or _WORD.search(text, end, line.end()))
    ]
