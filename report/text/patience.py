"""The heart of a patience diff: pair the keys that each side has once, and find the most of those that are in order."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from ...chunking.copies import first_at_least
from ...native import I32, Struct, entry_point, kernel, workspace
from .matches import Match

ABSENT, _REPEATED = -1, -2


class Patience(Struct):
    partners: I32  # for each new key, the place of the old one, or ABSENT
    ranks: I32  # for each new key, how many in order end with it. It is 0 unless it is among the most in order
    slots: I32  # a hash table of the old keys
    claims: I32  # for each old key, the new one that equals it
    mask: int = 0  # of the slots that are in use


def new_patience(count: int) -> Patience:
    """For up to so many keys on each side."""
    partners, ranks, claims = (workspace(count + 1, I32) for _ in range(3))
    return Patience(partners=partners, ranks=ranks, slots=workspace(4 * count + 4, I32), claims=claims)


@kernel
def _slot_of(slots: I32, old: I32, key: int, mask: int) -> int:
    slot = (key * 0x9E3779B1 >> 16) & mask
    while slots[slot] != ABSENT and old[slots[slot]] != key:
        slot = (slot + 1) & mask
    return slot


@kernel
def pair_unique(patience: Patience, old: I32, new: I32) -> None:
    slots, claims, partners, mask = patience.slots, patience.claims, patience.partners, 1
    while mask < 2 * len(old):
        mask = 2 * mask + 1
    patience.mask = mask
    for slot in range(mask + 1):
        slots[slot] = ABSENT
    for i in range(len(old)):
        slot = _slot_of(slots, old, old[i], mask)
        if slots[slot] == ABSENT:
            slots[slot], claims[i] = i, ABSENT
        else:
            claims[slots[slot]] = _REPEATED
    for j in range(len(new)):
        partners[j] = i = slots[_slot_of(slots, old, new[j], mask)]
        if i >= 0:
            claims[i] = j if claims[i] == ABSENT else _REPEATED
    for j in range(len(new)):
        if partners[j] >= 0 and claims[partners[j]] != j:
            partners[j] = ABSENT


@kernel
def first_with_key(patience: Patience, old: I32, key: int) -> int:
    """Of the old keys that `pair_unique` was last given, or ABSENT."""
    return patience.slots[_slot_of(patience.slots, old, key, patience.mask)]


@kernel
def rank_rising(patience: Patience, count: int) -> None:
    """Find the longest rising subsequence of the first so many partners."""
    lowest, ranks, longest = (
        patience.claims,
        patience.ranks,
        0,
    )  # for each length, the lowest partner that it can end at
    for j in range(count):
        i, ranks[j] = patience.partners[j], 0
        if i >= 0:
            before = longest if longest and lowest[longest - 1] < i else first_at_least(lowest, 0, longest, i)
            lowest[before], ranks[j], longest = i, before + 1, max(longest, before + 1)
    for j in range(count - 1, -1, -1):
        if ranks[j] == longest > 0:
            longest -= 1
        else:
            ranks[j] = 0


@entry_point
def pair_unique_in_order(patience: Patience, old: I32, new: I32) -> int:
    pair_unique(patience, old, new)
    rank_rising(patience, len(new))
    return 0


def heaviest_in_order(matches: Sequence[Match]) -> list[Match]:
    """Of some that come by column, those with the most characters that are in order in the past version too."""
    places, lengths = [-1], [0]  # both rise: the most that can be in order up to each place
    lasts, before = [-1], []  # the last match of each of those, and for each match the one before it
    for k, (place, _, length) in enumerate(matches):
        at = bisect_left(places, place)
        best = lengths[at - 1] + length
        end = bisect_right(lengths, best, at)
        before.append(lasts[at - 1])
        places[at:end], lengths[at:end], lasts[at:end] = [place], [best], [k]
    chosen, k = [], lasts[-1]
    while k >= 0:
        chosen.append(matches[k])
        k = before[k]
    return chosen[::-1]


def moved_length(carried: Sequence[Match]) -> int:
    """What is left when the most characters that are still in order are taken out. They come by column."""
    return sum(match.length for match in carried) - sum(match.length for match in heaviest_in_order(carried))
