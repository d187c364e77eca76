"""Which files of a large change must be compared together, since one loses text that another gains."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate

from ...stream.change import FileChange
from ..text.exact_copies import CopyFinder
from ..text.lines import as_str
from .view import without_blanks

# Files are compared together if their changed lines have up to so many letters, which takes about a tenth of a second.
_SMALL_GROUP = 40_000
# Larger ones are if they share an exact copy of so many letters. If lower, idioms tie all the files together, and the
# first screen comes later. If higher, more moves between files are missed.
_SHORTEST_COPY = 24


def _changed_text(file: FileChange) -> tuple[str, str]:
    """The letters of the lines that only its old version has, and of those that only its new one has."""
    old = "\n".join(as_str(hunk.past) for hunk in file.hunks).split("\n")
    new = "\n".join(as_str(hunk.final) for hunk in file.hunks).split("\n")
    shared = set(old).intersection(new)
    removed, added = (without_blanks("".join([line for line in side if line not in shared])) for side in (old, new))
    return removed, added


def _related_pairs(removed: Sequence[str], added: Sequence[str]) -> set[tuple[int, int]]:
    """By the numbers of the two files. Different blanks part the files of each side, so no copy runs through two."""
    sources, targets = (list(accumulate(len(text) + 1 for text in side)) for side in (removed, added))
    return {
        (bisect_right(sources, source_start), bisect_right(targets, column))
        for source_start, column, length in CopyFinder()(" ".join(removed), "\n".join(added))
        if length >= _SHORTEST_COPY
    }


def related_files(files: Sequence[FileChange]) -> list[list[int]]:
    """Their numbers in groups, each in order."""
    every = list(range(len(files)))
    if len(files) < 2 or sum(len(hunk.past) + len(hunk.final) for file in files for hunk in file.hunks) <= _SMALL_GROUP:
        return [every]
    removed, added = zip(*map(_changed_text, files), strict=True)
    if sum(map(len, removed + added)) <= _SMALL_GROUP:
        return [every]
    groups, group_of = {k: [k] for k in every}, list(every)
    for source, target in _related_pairs(removed, added):
        smaller, larger = sorted((group_of[source], group_of[target]), key=lambda group: len(groups[group]))
        for member in groups.pop(smaller) if smaller != larger else ():
            groups[larger].append(member)
            group_of[member] = larger
    return list(map(sorted, groups.values()))
