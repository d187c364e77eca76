"""Which files of a large change must be compared together, since one loses text that another gains."""

from bisect import bisect_right
from collections import Counter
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
# To make a group of more than a few files, such copies must add up to so many letters, for the same reasons.
_FEW_FILES, _STRONG_TIE = 8, 100


def _changed_text(file: FileChange) -> tuple[str, str]:
    """The letters of the lines that only its old version has, and of those that only its new one has."""
    old = "\n".join(as_str(hunk.past) for hunk in file.hunks).split("\n")
    new = "\n".join(as_str(hunk.final) for hunk in file.hunks).split("\n")
    shared = set(old).intersection(new)
    removed, added = (without_blanks("".join([line for line in side if line not in shared])) for side in (old, new))
    return removed, added


def _shared_letters(removed: Sequence[str], added: Sequence[str]) -> Counter[tuple[int, int]]:
    """By the numbers of the two files. Different blanks part the files of each side, so no copy runs through two."""
    sources, targets = (list(accumulate(len(text) + 1 for text in side)) for side in (removed, added))
    shared = Counter[tuple[int, int]]()
    copies = CopyFinder()(" ".join(removed), "\n".join(added))
    for source_start, column, length in (copy for copy in copies if copy.length >= _SHORTEST_COPY):
        shared[bisect_right(sources, source_start), bisect_right(targets, column)] += length
    return shared


def related_files(files: Sequence[FileChange]) -> list[list[int]]:
    """Their numbers in groups, each in order."""
    every = list(range(len(files)))
    if len(files) < 2 or sum(len(hunk.past) + len(hunk.final) for file in files for hunk in file.hunks) <= _SMALL_GROUP:
        return [every]
    removed, added = zip(*map(_changed_text, files), strict=True)
    if sum(map(len, removed + added)) <= _SMALL_GROUP:
        return [every]
    groups, group_of = {k: [k] for k in every}, list(every)
    for (source, target), letters in _shared_letters(removed, added).most_common():
        smaller, larger = sorted((group_of[source], group_of[target]), key=lambda group: len(groups[group]))
        is_tied = letters >= _STRONG_TIE or len(groups[smaller]) + len(groups[larger]) <= _FEW_FILES
        for member in groups.pop(smaller) if smaller != larger and is_tied else ():
            groups[larger].append(member)
            group_of[member] = larger
    return list(map(sorted, groups.values()))
