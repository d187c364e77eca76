"""How many lines a file gained and lost, as a shortest line diff counts them."""

import re
from collections.abc import Sequence

from ...stream.change import SUBMODULE, FileChange
from ..text.lines import as_str
from .changed_lines import changed_line_ranges
from .pairing import ComparisonOptions
from .spans import in_one_case, with_single_blanks

# Pairs of lines, each of which takes a bit of memory. With more, a line diff is counted that may not be the shortest.
_MOST_CELLS = 1 << 29


def _longest_common(old: Sequence[str], new: Sequence[str]) -> int:
    """By the bit-parallel method of Crochemore and others (2001): a 0 in the row is a line that is matched."""
    places: dict[str, int] = {}
    for k, line in enumerate(old):
        places[line] = places.get(line, 0) | 1 << k
    row = ones = (1 << len(old)) - 1
    for line in new:
        matched = row & places[line]
        row = ((row + matched) | (row - matched)) & ones
    return len(old) - row.bit_count()


def _kept_count(old: Sequence[str], new: Sequence[str]) -> int:
    shared = set(old).intersection(new)
    old, new = ([line for line in side if line in shared] for side in (old, new))
    if len(old) * len(new) <= _MOST_CELLS:
        return _longest_common(old, new)
    past, final = ("".join(line.removesuffix("\n") + "\n" for line in side) for side in (old, new))
    return len(old) - sum(lines.past_end - lines.past_start for lines in changed_line_ranges(past, final))


def _compared_lines(text: str, how: ComparisonOptions) -> list[str]:
    lines = re.findall(r".*\n|.+", in_one_case(text) if how.ignore_case else text)
    if how.ignore_space:
        return ["".join(line.split()) for line in lines]
    return list(map(with_single_blanks, lines)) if how.ignore_space_change else lines


def line_counts(file: FileChange, how: ComparisonOptions) -> tuple[int, int]:
    """The lines that were added, and those that were removed."""
    added = removed = 0
    is_submodule = SUBMODULE in (file.old_mode, file.new_mode)
    for texts in [file.stored] if file.stored and is_submodule else [hunk[:2] for hunk in file.hunks]:
        old, new = (_compared_lines(as_str(text), how) for text in texts)
        kept = _kept_count(old, new)
        added, removed = added + len(new) - kept, removed + len(old) - kept
    return added, removed
