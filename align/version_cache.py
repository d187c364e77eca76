"""What a solver keeps of earlier versions: two to start from, and the answers that a revert can reuse."""

from ..chunking.copies import Copies, source_end
from ..chunking.prefixes import common_prefix
from ..native import I32, I64, Struct, entry_point, kernel, workspace
from ..native.vector import LANES, memmove, subarray
from .carry import SearchState, copy_search_state, new_search_state
from .intervals import IntervalSet
from .version_decoder import VersionDecoder, new_version_decoder

# The room for answers, in 32-bit words and in versions. The oldest go first, and a revert to one of those is simply
# solved again. More room costs memory for each thread, and few reverts go back that far.
REVERT_WORDS = 1 << 18
REVERT_VERSIONS = 2048
# The fallback follows the history, but stays behind when a version loses over 1/N of the gain. If larger, it
# stays behind after ordinary edits. If smaller, it follows a partial blanking, and is no help with the repair.
_VANDALISM_DIVISOR = 8

_HEAD = 4  # the counts and the stake that start an answer


class CachedVersion(Struct):
    """A version, and how far its search got."""

    symbols: I32
    state: SearchState
    length: int = 0


class VersionCache(Struct):
    """Of the three versions, one is the most recent, one may be the fallback, and one is free for the next.

    The fallback is the last version before a blanking. The repair of that blanking is far more like it.
    """

    first: CachedVersion
    second: CachedVersion
    third: CachedVersion
    decoder: VersionDecoder  # its last version is the most recent
    answers: I32  # a ring; each answer is its head, then its copies and its two sets of intervals
    digests: I64  # rings too, by the number of the answer
    starts: I64
    recent: int = 0
    fallback: int = 0
    fallback_gain: int = 0
    stored: int = 0  # answers, and words, since the last `clear_cache`
    written: int = 0


def new_version_cache() -> VersionCache:
    first, second, third = (CachedVersion(symbols=workspace(0, I32), state=new_search_state(0, 0)) for _ in range(3))
    digests, starts = workspace(REVERT_VERSIONS, I64), workspace(REVERT_VERSIONS, I64)
    answers, decoder = workspace(REVERT_WORDS, I32), new_version_decoder()
    return VersionCache(
        first=first, second=second, third=third, decoder=decoder, answers=answers, digests=digests, starts=starts
    )


def make_room(cache: VersionCache, past_length: int, final_length: int) -> None:
    for version in (cache.first, cache.second, cache.third):
        symbols, state = workspace(past_length + LANES, I32), new_search_state(past_length, final_length)
        if version.length:
            symbols[: version.length] = version.symbols[: version.length]
            _copy_state(state, version.state)
        version.symbols, version.state = symbols, state


def make_room_for_one(cache: VersionCache, past_length: int, state: SearchState) -> None:
    """For the first version of a batch alone, which can stay in the search's own `state`."""
    cache.second.symbols, cache.second.state = workspace(past_length + LANES, I32), state


@entry_point
def _copy_state(target: SearchState, source: SearchState) -> int:
    copy_search_state(target, source)
    return 0


@kernel
def clear_cache(cache: VersionCache) -> None:
    cache.first.length = cache.recent = cache.fallback = cache.fallback_gain = cache.stored = cache.written = 0
    cache.decoder.marks.count = 0


@kernel
def version_in(cache: VersionCache, slot: int) -> CachedVersion:
    return cache.first if slot == 0 else cache.second if slot == 1 else cache.third


@kernel
def text_of(version: CachedVersion) -> I32:
    return subarray(version.symbols, 0, version.length)


@kernel
def free_slot(cache: VersionCache) -> int:
    return (cache.recent + 1) % 3 if cache.recent == cache.fallback else 3 - cache.recent - cache.fallback


@kernel
def make_recent(cache: VersionCache, slot: int, gain: int) -> None:
    cache.recent = slot
    if gain >= cache.fallback_gain - cache.fallback_gain // _VANDALISM_DIVISOR:
        cache.fallback, cache.fallback_gain = slot, gain


@kernel
def _put_intervals(words: I32, at: int, intervals: IntervalSet) -> int:
    for k in range(intervals.count):
        words[at + 2 * k], words[at + 2 * k + 1] = intervals.packed[k] >> 32, intervals.packed[k]
    return at + 2 * intervals.count


@kernel
def _get_intervals(words: I32, at: int, intervals: IntervalSet) -> int:
    for k in range(intervals.count):
        intervals.packed[k] = words[at + 2 * k] << 32 | words[at + 2 * k + 1]
    return at + 2 * intervals.count


@kernel
def store_answer(cache: VersionCache, digest: int, state: SearchState) -> None:
    words, copies, count = cache.answers, state.copies, state.copies.count
    size = _HEAD + 3 * count + 2 * (state.pending_text.count + state.pending_columns.count)
    if size > len(words):
        return
    if cache.written % len(words) + size > len(words):
        cache.written += len(words) - cache.written % len(words)
    at, slot = cache.written % len(words), cache.stored % REVERT_VERSIONS
    cache.digests[slot], cache.starts[slot] = digest, cache.written
    cache.stored += 1
    cache.written += size
    words[at], words[at + 1], words[at + 2] = count, state.pending_text.count, state.pending_columns.count
    words[at + 3] = state.stake
    memmove(words, at + _HEAD, copies.column, 0, count)
    memmove(words, at + _HEAD + count, copies.source_start, 0, count)
    memmove(words, at + _HEAD + 2 * count, copies.length, 0, count)
    _put_intervals(words, _put_intervals(words, at + _HEAD + 3 * count, state.pending_text), state.pending_columns)


@kernel
def _is_valid(copies: Copies, past: I32, final: I32) -> bool:
    for k in range(copies.count):
        if source_end(copies, k) > len(past):
            return False
        if common_prefix(past, copies.source_start[k], final, copies.column[k], copies.length[k]) < copies.length[k]:
            return False
    return True


@kernel
def recall_answer(cache: VersionCache, digest: int, version: CachedVersion, final: I32) -> bool:
    """The digest is not made to resist forgery, so it alone does not make an answer valid."""
    words, state, copies = cache.answers, version.state, version.state.copies
    for number in range(cache.stored - 1, max(cache.stored - REVERT_VERSIONS, 0) - 1, -1):
        start = cache.starts[number % REVERT_VERSIONS]
        if cache.written - start > len(words):
            return False
        if cache.digests[number % REVERT_VERSIONS] == digest:
            at = start % len(words)
            count = copies.count = words[at]
            state.pending_text.count, state.pending_columns.count = words[at + 1], words[at + 2]
            state.stake = words[at + 3]
            memmove(copies.column, 0, words, at + _HEAD, count)
            memmove(copies.source_start, 0, words, at + _HEAD + count, count)
            memmove(copies.length, 0, words, at + _HEAD + 2 * count, count)
            _get_intervals(
                words, _get_intervals(words, at + _HEAD + 3 * count, state.pending_text), state.pending_columns
            )
            return _is_valid(copies, text_of(version), final)
    return False
