"""The free words of a range as a sequence of tokens, and those that two ranges share in order."""

from ...chunking.copies import Copies, append, new_copies
from ...native import I32, U8, Struct, entry_point, kernel, workspace
from ...native.vector import subarray
from ..text.exact_copies import matches_in
from ..text.keys import next_key
from ..text.matches import Extent, Match
from ..text.subsequence import MAX_CELLS, align, align_in_order
from .words import Words

# In code, tokens up to this weight are shared by chance if the edits on both sides have more tokens. If lower, a stray
# bracket splits a rewritten phrase. If higher, a short name that stayed is marked.
CHANCE_WEIGHT = 3


class TokenList(Struct):
    """The workspace for one version. It holds the tokens of one range at a time, and then an empty one at its end."""

    symbols: I32
    cuts: U8
    weight_before: I32
    taken: U8
    starts: I32
    ends: I32
    weights: I32
    keys: I32  # hashes
    start: int = 0  # of the range
    count: int = 0


class WordAligner(Struct):
    old: TokenList
    new: TokenList
    partners: I32  # for each new token, the old one or -1
    rows: I32
    steps: U8
    kept: Copies


def _new_tokens(words: Words, taken: bytearray) -> TokenList:
    starts, ends, weights, keys = (workspace(len(taken) + 1, I32) for _ in range(4))
    return TokenList(
        symbols=words.symbols,
        cuts=words.cuts,
        weight_before=words.weight_before,
        taken=taken,
        starts=starts,
        ends=ends,
        weights=weights,
        keys=keys,
    )


def new_aligner(past: Words, past_taken: bytearray, final: Words, final_taken: bytearray) -> WordAligner:
    old, new, room = (
        _new_tokens(past, past_taken),
        _new_tokens(final, final_taken),
        max(len(past_taken), len(final_taken)) + 1,
    )
    partners, rows, steps = workspace(room, I32), workspace(2 * room, I32), workspace(min(room * room, MAX_CELLS), U8)
    return WordAligner(old=old, new=new, partners=partners, rows=rows, steps=steps, kept=new_copies(room))


@kernel
def list_free_words(tokens: TokenList, start: int, end: int) -> None:
    """The words of a range that are neither blank nor taken."""
    symbols, cuts, weight_before, first, key, k = tokens.symbols, tokens.cuts, tokens.weight_before, start, 0, 0
    for at in range(start, end):
        key = next_key(key, symbols[at] + 1)
        if cuts[at + 1]:
            weight = weight_before[at + 1] - weight_before[first]
            if weight and not tokens.taken[first]:
                tokens.starts[k], tokens.ends[k], tokens.weights[k], tokens.keys[k] = first, at + 1, weight, key
                k += 1
            first, key = at + 1, 0
    tokens.start, tokens.count, tokens.starts[k], tokens.ends[k] = start, k, end, end


@entry_point
def list_words(tokens: TokenList, start: int, end: int) -> int:
    list_free_words(tokens, start, end)
    return tokens.count


@entry_point
def _align_few_words(aligner: WordAligner, low: int, high: int, start: int, end: int) -> int:
    """Returns whether they were few enough."""
    old, new = aligner.old, aligner.new
    list_free_words(old, low, high)
    list_free_words(new, start, end)
    if old.count * new.count > len(aligner.steps):
        return 0
    past, final = subarray(old.keys, 0, old.count), subarray(new.keys, 0, new.count)
    align_in_order(past, final, new.weights, aligner.rows, aligner.steps, aligner.partners, 0)
    return 1


def align_words(aligner: WordAligner, extent: Extent) -> None:
    """List the words of an extent, and give each new one its partner."""
    if not _align_few_words(aligner, *extent):
        old, new = aligner.old, aligner.new
        align(old.keys[: old.count], new.keys[: new.count], new.weights[: new.count], aligner.partners[: new.count], 0)


@kernel
def _drop_chance_words(new: TokenList, partners: I32, most: int) -> None:
    """Up to this weight."""
    last_i = last_j = -1  # the last tokens that stay
    first = end = weight = 0  # of the run that waits for its verdict
    for j in range(new.count + 1):
        i = partners[j]
        if i >= 0 and first < end and (end < j or partners[end - 1] < i - 1):
            before, after = (partners[first] - last_i - 1, first - last_j - 1), (i - partners[end - 1] - 1, j - end)
            if weight <= most and min(max(before), max(after)) > end - first and max(min(before), min(after)) > 0:
                for k in range(first, end):
                    partners[k] = -1
            else:
                last_i, last_j = partners[end - 1], end - 1
            first = end
        if i >= 0:
            first, end, weight = first if first < end else j, j + 1, weight * (first < end) + new.weights[j]


@kernel
def _shared_length(old: TokenList, place: int, new: TokenList, column: int, limit: int, step: int) -> int:
    """How many free characters agree from two places on, or with a step of -1 before them, up to the edge of a word."""
    length, i, j = 0, place - (step < 0), column - (step < 0)
    while length < limit and old.symbols[i] == new.symbols[j] and not old.taken[i] | new.taken[j]:
        length, i, j = length + 1, i + step, j + step
    while length and not old.cuts[place + step * length] & new.cuts[column + step * length]:
        length -= 1
    return length


@entry_point
def agreeing_length(aligner: WordAligner, place: int, column: int, limit: int, step: int) -> int:
    return _shared_length(aligner.old, place, aligner.new, column, limit, step)


@entry_point
def list_agreeing_words(aligner: WordAligner, place: int, column: int, length: int) -> int:
    """Of so many characters from two places on, `kept` gets the free, whole words that agree."""
    old, new, done, aligner.kept.count = aligner.old, aligner.new, 0, 0
    while done < length:
        i, j = place + done, column + done
        shared = _shared_length(old, i, new, j, length - done, 1) if old.cuts[i] & new.cuts[j] else 0
        append(aligner.kept, j, i, shared)
        done += max(shared, 1)
    return aligner.kept.count


@entry_point
def _list_kept_words(aligner: WordAligner, chance_weight: int) -> int:
    """Turn the partners into copies, with the blanks that they share. An indentation changes at its start."""
    old, new, partners, kept = aligner.old, aligner.new, aligner.partners, aligner.kept
    partners[new.count], place, column, kept.count = old.count, old.start, new.start, 0
    _drop_chance_words(new, partners, chance_weight)
    for j in range(new.count + 1):
        i, length = partners[j], new.ends[j] - new.starts[j]
        # Two tokens with one key nearly always are equal.
        if (
            i >= 0
            and _shared_length(old, old.starts[i], new, new.starts[j], min(length, old.ends[i] - old.starts[i]), 1)
            == length
            == old.ends[i] - old.starts[i]
        ):
            room = min(old.starts[i] - place, new.starts[j] - column)
            head = _shared_length(old, place, new, column, room, 1) if i + j else 0
            tail = _shared_length(old, old.starts[i], new, new.starts[j], room - head, -1)
            append(kept, column, place, head)
            append(kept, new.starts[j] - tail, old.starts[i] - tail, tail + length)
            place, column = old.ends[i], new.ends[j]
    return kept.count


def shared_words(aligner: WordAligner, extent: Extent, chance_weight: int = 0) -> list[Match]:
    align_words(aligner, extent)
    _list_kept_words(aligner, chance_weight)
    return matches_in(aligner.kept)
