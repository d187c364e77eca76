"""How many lines a file gained and lost, as a shortest line diff counts them."""

import re
from collections.abc import Sequence

from ...stream.change import SUBMODULE, FileChange, Hunk
from ..text.lines import as_str
from .changed_lines import changed_line_ranges
from .pairing import ComparisonOptions
from .spans import FileStat, differs_beyond_text, in_one_case, with_single_blanks, without_blanks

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
        return list(map(without_blanks, lines))
    return list(map(with_single_blanks, lines)) if how.ignore_space_change else lines


def _line_counts(file: FileChange, how: ComparisonOptions) -> tuple[int, int]:
    """The lines that were added, and those that were removed."""
    if SUBMODULE in (file.old_mode, file.new_mode):  # git shows its commit as one line
        return int(file.new is not None), int(file.old is not None)
    # Stored bytes also differ in a byte-order mark. Those of UTF-16 have no lines to count.
    is_stored = file.hunks and file.stored and b"\0" not in file.stored[0] + file.stored[1]
    added = removed = 0
    for texts in [file.stored] if file.stored and is_stored else [hunk[:2] for hunk in file.hunks]:
        old, new = (_compared_lines(as_str(text), how) for text in texts)
        kept = _kept_count(old, new)
        added, removed = added + len(new) - kept, removed + len(old) - kept
    return added, removed


def file_stats(files: Sequence[FileChange], how: ComparisonOptions) -> list[FileStat]:
    """As git lists them: a copy is a new file, unless a patch says so, and a file that changed its type is one."""
    stats: list[FileStat] = []
    for file in files:
        if file.is_copy and file.patch is None:
            hunks = [Hunk(hunk.final[:0], hunk.final) for hunk in file.hunks]
            file = file._replace(old=None, hunks=hunks, stored=file.stored and (b"", file.stored[1]))
        stat = FileStat(file, *_line_counts(file, how))
        if stats and file.old is stats[-1].file.new is None and file.new == stats[-1].file.old:
            stats[-1] = stat._replace(removed=stats[-1].removed)
        elif stat.added or stat.removed or differs_beyond_text(file):
            stats.append(stat)
    return stats
