"""How many lines a file gained and lost, and which, for output that other tools read."""

import re
from collections.abc import Sequence

from ...stream.change import SUBMODULE, Change, FileChange, Hunk
from ..text.line_diff import changed_line_ranges
from ..text.lines import as_str
from ..text.matches import Extent
from .view import ComparisonOptions, FileStat, differs_beyond_text


def changed_lines(change: Change) -> list[list[Extent]]:
    """For the stored bytes of each file."""
    return [
        list(changed_line_ranges(*(data.decode("latin-1") for data in file.stored)))
        if file.stored and not file.is_binary
        else []
        for file in change.files
    ]


def _as_compared(text: str, how: ComparisonOptions) -> str:
    """Line by line, so that no two become one."""
    if not how.ignores_blanks:
        return how.as_compared(text)
    return "".join(f"{how.as_compared(line)}\n" for line in re.findall(r".*\n|.+", text))


def _line_counts(file: FileChange, how: ComparisonOptions) -> tuple[int, int]:
    """The lines that were added, and those that were removed."""
    if SUBMODULE in (file.old_mode, file.new_mode):  # git shows its commit as one line
        return int(file.new is not None), int(file.old is not None)
    # Stored bytes also differ in a byte-order mark. Those of UTF-16 have no lines to count.
    is_stored = file.hunks and file.stored and b"\0" not in file.stored[0] + file.stored[1]
    sides = [file.stored] if file.stored and is_stored else [hunk[:2] for hunk in file.hunks]
    changed = [
        gap for texts in sides for gap in changed_line_ranges(*(_as_compared(as_str(one), how) for one in texts))
    ]
    return sum(gap.final_end - gap.final_start for gap in changed), sum(
        gap.past_end - gap.past_start for gap in changed
    )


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
