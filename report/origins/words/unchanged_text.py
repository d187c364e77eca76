"""The text that an edit surely left alone, so that only the rest is compared word by word.

It takes the first step of the line diff, which finds the unique lines that are in order, and extends each as far as the
two versions agree. The later steps would pair short lines that the words around them pair better.
"""

from ....chunking.copies import Copies, append, column_end, new_copies, source_end
from ....chunking.prefixes import common_ends, common_prefix, common_suffix
from ....native import I32, Struct, entry_point, kernel
from ...text.line_diff import keys_of
from ...text.line_list import LineList, list_lines, new_line_list
from ...text.patience import ABSENT, Patience, new_patience, pair_unique, rank_rising

# A shorter line that is out of order counts as moved only beside another line that both versions have once, as in a
# sorted list. If lower, an `else` that is deleted in one place and written in another counts as moved.
_LEAST_LONE_LINE = 24


class UnchangedText(Struct):
    kept: Copies  # in order in both versions. They need not start or end with a line
    unique: Copies  # the lines that each version has once, in order or not
    old: LineList
    new: LineList
    patience: Patience


def new_unchanged_text(length: int) -> UnchangedText:
    """For versions of up to this length."""
    kept, unique, old, new = (
        new_copies(length + 2),
        new_copies(length + 2),
        new_line_list(length),
        new_line_list(length),
    )
    return UnchangedText(kept=kept, unique=unique, old=old, new=new, patience=new_patience(length))


@kernel
def _shared_length(old: LineList, i: int, new: LineList, j: int) -> int:
    """Of two lines with one key: 0 unless they are equal, but for a missing line end."""
    old_length, new_length = old.starts[i + 1] - old.starts[i], new.starts[j + 1] - new.starts[j]
    length = common_prefix(old.symbols, old.starts[i], new.symbols, new.starts[j], min(old_length, new_length))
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
def find_unchanged_text(found: UnchangedText, old: I32, new: I32) -> int:
    head, tail = common_ends(old, new)
    found.old.symbols, found.new.symbols, found.kept.count, found.unique.count = old, new, 0, 0
    append(found.kept, 0, 0, head)
    if head + tail < min(len(old), len(new)):
        list_lines(found.old, head, len(old) - tail)
        list_lines(found.new, head, len(new) - tail)
        partners, ranks, count = found.patience.partners, found.patience.ranks, found.new.count
        pair_unique(found.patience, keys_of(found.old), keys_of(found.new))
        for j in range(count):
            if partners[j] >= 0 and (
                found.new.keys[j] == 0 or not _shared_length(found.old, partners[j], found.new, j)
            ):
                partners[j] = ABSENT
        rank_rising(found.patience, count)
        for j in range(count):
            i = partners[j]
            if i >= 0:
                place, column = found.old.starts[i], found.new.starts[j]
                length = min(found.old.starts[i + 1] - place, found.new.starts[j + 1] - column)
                is_alone = (j == 0 or partners[j - 1] < 0) and (j + 1 == count or partners[j + 1] < 0)
                if ranks[j]:
                    _keep_around(found.kept, old, place, new, column, tail)
                if ranks[j] or length >= _LEAST_LONE_LINE or not is_alone:
                    append(found.unique, column, place, length)
    append(found.kept, len(new) - tail, len(old) - tail, tail)
    return found.kept.count
