"""A quick line diff, so that only the surroundings of each edit need to be compared word by word.

It pairs the lines that each version has once, keeps the most of those that are in order, and extends each as far as
the two versions agree.
"""

from ...chunking.copies import Copies, append, column_end, new_copies, source_end
from ...chunking.prefixes import common_ends, common_prefix, common_suffix
from ...native import I32, Struct, entry_point, kernel, workspace
from ...native.vector import subarray
from .keys import LINE_END, read_line
from .patience import ABSENT, Patience, new_patience, pair_unique, rank_rising

# A shorter line that is out of order counts as moved only beside another line that both versions have once, as in a
# sorted list. If lower, an `else` that is deleted in one place and written in another counts as moved.
LEAST_LONE_LINE = 24


class LineList(Struct):
    starts: I32  # and then the end of the last line
    keys: I32
    count: int = 0


class LineDiff(Struct):
    kept: Copies  # in order in both versions. They need not start or end with a line
    unique: Copies  # the lines that each version has once, in order or not
    old: LineList
    new: LineList
    patience: Patience


def new_line_diff(length: int) -> LineDiff:
    """For versions of up to this length."""
    old, new = (LineList(starts=workspace(length + 2, I32), keys=workspace(length + 1, I32)) for _ in range(2))
    kept, unique = new_copies(length + 2), new_copies(length + 2)
    return LineDiff(kept=kept, unique=unique, old=old, new=new, patience=new_patience(length))


@kernel
def _list_lines(lines: LineList, text: I32, start: int, end: int) -> None:
    """Those that have a part in a range. The key leaves out the line end, which the last line may lack."""
    while start and text[start - 1] != LINE_END:
        start -= 1
    while end < len(text) and (end == start or text[end - 1] != LINE_END):
        end += 1
    lines.starts[0], count = start, 0
    while start < end:
        start, lines.keys[count] = read_line(text, start, end)
        lines.starts[count + 1], count = start, count + 1
    lines.count = count


@kernel
def _shared_length(diff: LineDiff, old: I32, i: int, new: I32, j: int) -> int:
    """Of two lines with one key: 0 unless they are equal, but for a missing line end."""
    place, column = diff.old.starts[i], diff.new.starts[j]
    old_length, new_length = diff.old.starts[i + 1] - place, diff.new.starts[j + 1] - column
    length = common_prefix(old, place, new, column, min(old_length, new_length))
    return length if length == min(old_length, new_length) >= max(old_length, new_length) - 1 else 0


@kernel
def _keep_around(kept: Copies, old: I32, place: int, new: I32, column: int, tail: int) -> None:
    """Keep all that agrees around two places, between what is kept already and the common tail."""
    last = kept.count - 1
    low, column_low = (source_end(kept, last), column_end(kept, last)) if last >= 0 else (0, 0)
    ahead = min(len(old) - tail - place, len(new) - tail - column)
    if place >= low and column >= column_low and ahead > 0:
        behind = common_suffix(old, place, new, column, min(place - low, column - column_low))
        append(kept, column - behind, place - behind, behind + common_prefix(old, place, new, column, ahead))


@entry_point
def diff_lines(diff: LineDiff, old: I32, new: I32) -> int:
    head, tail = common_ends(old, new)
    diff.kept.count = diff.unique.count = 0
    append(diff.kept, 0, 0, head)
    if head + tail < min(len(old), len(new)):
        _list_lines(diff.old, old, head, len(old) - tail)
        _list_lines(diff.new, new, head, len(new) - tail)
        partners, ranks, count = diff.patience.partners, diff.patience.ranks, diff.new.count
        pair_unique(diff.patience, subarray(diff.old.keys, 0, diff.old.count), subarray(diff.new.keys, 0, count))
        for j in range(count):
            if partners[j] >= 0 and (diff.new.keys[j] == 0 or not _shared_length(diff, old, partners[j], new, j)):
                partners[j] = ABSENT
        rank_rising(diff.patience, count)
        for j in range(count):
            i = partners[j]
            if i >= 0:
                place, column = diff.old.starts[i], diff.new.starts[j]
                length = min(diff.old.starts[i + 1] - place, diff.new.starts[j + 1] - column)
                is_alone = (j == 0 or partners[j - 1] < 0) and (j + 1 == count or partners[j + 1] < 0)
                if ranks[j]:
                    _keep_around(diff.kept, old, place, new, column, tail)
                if ranks[j] or length >= LEAST_LONE_LINE or not is_alone:
                    append(diff.unique, column, place, length)
    append(diff.kept, len(new) - tail, len(old) - tail, tail)
    return diff.kept.count


@entry_point
def cut_to_whole_lines(copies: Copies, old: I32, new: I32) -> int:
    count, copies.count = copies.count, 0
    for k in range(count):
        start, end, shift = copies.column[k], column_end(copies, k), copies.source_start[k] - copies.column[k]
        if (start and new[start - 1] != LINE_END) or (start + shift and old[start + shift - 1] != LINE_END):
            start += 1
            while start < end and new[start - 1] != LINE_END:
                start += 1
        if end < len(new) or end + shift < len(old):
            while end > start and new[end - 1] != LINE_END:
                end -= 1
        append(copies, start, start + shift, end - start)
    return copies.count
