"""Find runs wherever they lie, through an index of the old words' phrases."""

from ....native import I32, Struct, entry_point, kernel, workspace
from .word_list import WORD_CHANGED, WordList
from .word_pairs import WordPairs, free_run_length, write_run

# So many of the latest places of a phrase are tried. If lower, a common phrase hides the run that it is part of more
# often, though the run's other phrases may still find it. More only cost time.
MOST_PLACES = 16
_CHANGED_FACTOR = 64  # enough to outweigh the words around a change
# Where text repeats itself, each run reaches back over the last. Skipping a word for so many of those keeps the work
# linear, and the next run reaches back over the skipped ones too.
_OVERLAP_PER_SKIP = 64

_MULTIPLIER, _HASH_MASK = 0x2C9277B5, (1 << 32) - 1


class PhraseIndex(Struct):
    latest: I32  # by hash, the last word that starts such a phrase, or 0
    earlier: I32  # for each of those, the one before it
    phrase_words: int
    mask: int


def new_phrase_index(capacity: int, phrase_words: int) -> PhraseIndex:
    slots = 1 << capacity.bit_length()
    latest, earlier = workspace(slots, I32), workspace(capacity, I32)
    return PhraseIndex(latest=latest, earlier=earlier, phrase_words=phrase_words, mask=slots - 1)


@kernel
def _slot(index: PhraseIndex, words: WordList, first: int) -> int:
    """Of the phrase that starts at a word, or -1 unless its words are free and the edit changed it."""
    value = changed = 0
    for k in range(first, first + index.phrase_words):
        if words.keys[k] < 0 or words.partners[k] >= 0:
            return -1
        value = (value + words.keys[k]) * _MULTIPLIER & _HASH_MASK
        changed |= words.changed[k] & WORD_CHANGED if k == first else words.changed[k]
    return (value ^ value >> 15) & index.mask if changed else -1


@kernel
def index_phrases(index: PhraseIndex, words: WordList, first: int) -> None:
    for k in range(first, words.count):
        slot = _slot(index, words, k)
        if slot >= 0:
            index.earlier[k], index.latest[slot] = index.latest[slot], k


@entry_point
def index_afresh(index: PhraseIndex, words: WordList) -> int:
    index.mask = 1
    while index.mask < words.count:
        index.mask = 2 * index.mask + 1
    for slot in range(index.mask + 1):
        index.latest[slot] = 0
    index_phrases(index, words, 0)
    return 0


@kernel
def _merit(pairs: WordPairs, i: int, j: int, length: int) -> int:
    """The weight of a run. A changed word that it has in the same letter case counts most, as it needs an origin."""
    old, new, merit = pairs.old, pairs.new, 0
    for k in range(length):
        is_same_case = old.symbols[old.starts[i + k]] == new.symbols[new.starts[j + k]]
        merit += new.weights[j + k] * (_CHANGED_FACTOR if new.changed[j + k] & WORD_CHANGED and is_same_case else 1)
    return merit


@entry_point
def find_runs(index: PhraseIndex, pairs: WordPairs, table: I32) -> int:
    """List the best free run at each new phrase that the last run does not hold. Returns their number.

    Of equal runs, the earliest is listed.
    """
    rows = j = last_end = skipped = 0
    while j < pairs.new.count:
        slot = _slot(index, pairs.new, j)
        i = index.latest[slot] if slot >= 0 else 0
        best_merit = best_i = best_behind = best_ahead = 0
        for _ in range(MOST_PLACES):
            if i == 0:
                break
            ahead = free_run_length(pairs, i, j, 1)
            if ahead >= index.phrase_words:
                behind = free_run_length(pairs, i - 1, j - 1, -1)
                merit = _merit(pairs, i - behind, j - behind, behind + ahead)
                if merit >= best_merit:
                    best_merit, best_i, best_behind, best_ahead = merit, i, behind, ahead
            i = index.earlier[i]
        if best_behind < skipped:  # the repeats end before here
            j, skipped = j - skipped + skipped // 2, skipped // 2
        elif best_merit:
            write_run(pairs, table, rows, best_i - best_behind, j - best_behind, best_behind + best_ahead)
            overlap, last_end = max(last_end - j + best_behind, 0), j + best_ahead
            skipped = min(overlap // _OVERLAP_PER_SKIP, (pairs.new.count - last_end) // 2)
            rows, j = rows + 1, last_end - index.phrase_words + 2 + skipped
        else:
            j += 1
    return rows
