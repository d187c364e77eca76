"""Match two versions that are mostly the same, without cutting all of both into chunks.

A few probes find the long stretches that go on in order after each edit. Only the ends of those are cut into chunks,
and from there the matcher's copies grow over the rest.
"""

from ..native import I32, kernel
from ..native.vector import LANES, SYMBOL_LANES, first_equal, splat, subarray, where_symbol
from .chunks import append_chunks
from .copies import Copies
from .index import group_chunks
from .matcher import Matcher, choose_copies, link_hits
from .prefixes import common_prefix, common_suffix

# So much of each end of a stretch is cut into chunks. If lower, an end may have only chunks that occur all over.
_END = 64
_SHORTEST_STRETCH = 4 * _END
# The first probe lies so far past an edit, and each later one four times as far. A probe is looked for in four times
# its distance, and so much more.
_FIRST_PROBE, _LEAST_SEARCHED = 32, 512


@kernel
def _next_place(target: I32, probe: int, source: I32, place: int, end: int) -> int:
    """The first from `place` on where the source has three of the symbols from target[probe], or else `end`."""
    one, middle, last = splat(1), SYMBOL_LANES // 2, SYMBOL_LANES - 1
    while place < end:
        agrees = where_symbol(source, place, target[probe], one)
        agrees = where_symbol(source, place + middle, target[probe + middle], agrees)
        lane = first_equal(where_symbol(source, place + last, target[probe + last], agrees), one)
        place += lane
        if lane < LANES:
            break
    return min(place, end)


@kernel
def _next_stretch(target: I32, column: int, end: int, source: I32, start: int, stop: int) -> tuple[int, int, int]:
    """Its column, its place and its length. If there is none, those are the two ends and 0."""
    distance = _FIRST_PROBE
    while column + distance + SYMBOL_LANES <= end:
        probe, limit = column + distance, min(start + 4 * distance + _LEAST_SEARCHED, stop - LANES - SYMBOL_LANES)
        place = _next_place(target, probe, source, start, limit)
        while place < limit:
            ahead = common_prefix(target, probe, source, place, min(end - probe, stop - place))
            behind = common_suffix(target, probe, source, place, min(distance, place - start))
            if ahead + behind >= _SHORTEST_STRETCH:
                return probe - behind, place - behind, behind + ahead
            place = _next_place(target, probe, source, place + 1, limit)
        distance *= 4
    return end, stop, 0


@kernel
def match_versions(
    matcher: Matcher, copies: Copies, target: I32, source: I32, prefix: int, suffix: int, shortest: int, jump_cost: int
) -> None:
    """Append the copies found between a common `prefix` and a common `suffix`, which are left to the caller."""
    index, hits, end, stop = matcher.index, matcher.hits, len(target) - suffix, len(source) - suffix
    index.chunks.count = hits.chunks.count = margin = 0
    column = place = prefix
    while True:
        next_column, next_place, length = _next_stretch(target, column, end, source, place, stop)
        append_chunks(index.chunks, target, column - margin, next_column + min(length, _END))
        append_chunks(hits.chunks, source, place - margin, next_place + min(length, _END))
        if not length:
            break
        column, place, margin = next_column + length, next_place + length, _END
    group_chunks(index)
    link_hits(hits, index)
    choose_copies(copies, index, subarray(target, 0, end), 0, end, hits, source, shortest, jump_cost)
