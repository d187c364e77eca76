"""What a solver remembers of earlier versions: two to start from, and the answers that a revert can reuse."""

from bdiff.align.carry import Progress, new_progress
from bdiff.align.spans import Spans, new_spans
from bdiff.chunking.compare import agree_forward
from bdiff.chunking.copies import Copies, origin_end
from bdiff.native import I32, I64, Record, kernel, workspace
from bdiff.native.vector import LANES, move, part

# The room for answers, in 32-bit words. The oldest go first, and such a version is simply solved again.
REVERT_WORDS = 1 << 20
REVERT_VERSIONS = 2048
# The spare version follows the history, but stays behind when a version loses more than this part of its gain.
_VANDALISM_PART = 8
_HEAD = 3


class Held(Record):
    """A version, and how far its search got."""

    symbols: I32
    progress: Progress
    length: int = 0


class Memory(Record):
    """Of the three held versions one is the most recent, one may be the spare, and one is always free."""

    first: Held
    second: Held
    third: Held
    answers: I32  # a ring; each answer is three counts, then its copies and its two lists of spans
    digests: I64  # rings too, by the number of the answer
    starts: I64
    recent: int = 0
    spare: int = 0
    spare_gain: int = 0
    stored: int = 0  # answers, and words, since the last `forget`
    written: int = 0


def new_memory(final_length: int) -> Memory:
    first, second, third = (Held(symbols=workspace(0, I32), progress=new_progress(0, final_length)) for _ in range(3))
    digests, starts = workspace(REVERT_VERSIONS, I64), workspace(REVERT_VERSIONS, I64)
    answers = workspace(REVERT_WORDS, I32)
    return Memory(first=first, second=second, third=third, answers=answers, digests=digests, starts=starts)


def make_room(memory: Memory, past_length: int) -> None:
    for held in (memory.first, memory.second, memory.third):
        symbols, unseen = workspace(past_length + LANES, I32), held.progress.unseen
        packed = new_spans(past_length).packed
        symbols[: held.length], packed[: unseen.count] = held.symbols[: held.length], unseen.packed[: unseen.count]
        held.symbols, unseen.packed = symbols, packed


def forget(memory: Memory) -> None:
    memory.first.length = memory.recent = memory.spare = memory.spare_gain = memory.stored = memory.written = 0


@kernel
def held_in(memory: Memory, slot: int) -> Held:
    return memory.first if slot == 0 else memory.second if slot == 1 else memory.third


@kernel
def text_of(held: Held) -> I32:
    return part(held.symbols, 0, held.length)


@kernel
def free_slot(memory: Memory) -> int:
    return (memory.recent + 1) % 3 if memory.recent == memory.spare else 3 - memory.recent - memory.spare


@kernel
def make_recent(memory: Memory, slot: int, gain: int) -> None:
    memory.recent = slot
    if gain >= memory.spare_gain - memory.spare_gain // _VANDALISM_PART:
        memory.spare, memory.spare_gain = slot, gain


@kernel
def _put_spans(words: I32, at: int, spans: Spans) -> int:
    for k in range(spans.count):
        words[at + 2 * k], words[at + 2 * k + 1] = spans.packed[k] >> 32, spans.packed[k]
    return at + 2 * spans.count


@kernel
def _get_spans(words: I32, at: int, spans: Spans) -> int:
    for k in range(spans.count):
        spans.packed[k] = words[at + 2 * k] << 32 | words[at + 2 * k + 1]
    return at + 2 * spans.count


@kernel
def store_answer(memory: Memory, digest: int, progress: Progress) -> None:
    words, copies, count = memory.answers, progress.copies, progress.copies.count
    size = _HEAD + 3 * count + 2 * (progress.unseen.count + progress.owed.count)
    if size > len(words):
        return
    if memory.written % len(words) + size > len(words):
        memory.written += len(words) - memory.written % len(words)
    at, slot = memory.written % len(words), memory.stored % REVERT_VERSIONS
    memory.digests[slot], memory.starts[slot] = digest, memory.written
    memory.stored += 1
    memory.written += size
    words[at], words[at + 1], words[at + 2] = count, progress.unseen.count, progress.owed.count
    move(words, at + _HEAD, copies.column, 0, count)
    move(words, at + _HEAD + count, copies.origin, 0, count)
    move(words, at + _HEAD + 2 * count, copies.length, 0, count)
    _put_spans(words, _put_spans(words, at + _HEAD + 3 * count, progress.unseen), progress.owed)


@kernel
def _holds(copies: Copies, past: I32, final: I32) -> bool:
    for k in range(copies.count):
        if origin_end(copies, k) > len(past):
            return False
        if agree_forward(past, copies.origin[k], final, copies.column[k], copies.length[k]) < copies.length[k]:
            return False
    return True


@kernel
def recall_answer(memory: Memory, digest: int, held: Held, final: I32) -> bool:
    """The digest is not made to resist forgery, so it alone does not make an answer valid."""
    words, progress, copies = memory.answers, held.progress, held.progress.copies
    for number in range(memory.stored - 1, max(memory.stored - REVERT_VERSIONS, 0) - 1, -1):
        start = memory.starts[number % REVERT_VERSIONS]
        if memory.written - start > len(words):
            return False
        if memory.digests[number % REVERT_VERSIONS] == digest:
            at = start % len(words)
            count = copies.count = words[at]
            progress.unseen.count, progress.owed.count = words[at + 1], words[at + 2]
            move(copies.column, 0, words, at + _HEAD, count)
            move(copies.origin, 0, words, at + _HEAD + count, count)
            move(copies.length, 0, words, at + _HEAD + 2 * count, count)
            _get_spans(words, _get_spans(words, at + _HEAD + 3 * count, progress.unseen), progress.owed)
            return _holds(copies, text_of(held), final)
    return False
