"""Text that was deleted or changed, with the origin of each character, indexed so that it is known when it returns."""

from collections.abc import Callable

from ....chunking.copies import Copies, new_copies
from ....native import I32, Struct, entry_point, workspace
from ....native.vector import memmove
from . import word_pairs
from .kept_characters import list_kept_characters
from .kept_text import pair_heaviest_first, runs_in
from .phrases import PhraseIndex, find_runs, index_phrases, new_phrase_index
from .word_list import WORD_CHANGED, WordCounts, WordList, append_copy, append_placeholder, new_word_list, weight_of
from .word_pairs import RUN_ROW, WordPairs, unpair

# When text counts as having come back. If these are lower, a stock phrase in new text goes to whoever wrote it first.
# If higher, whoever restores a short passage gets the credit for it.
PHRASE_WORDS = 3  # a run is found by so many words, and counts with no more if it is whole sentences or lines
LEAST_WEIGHT = 19  # of any other run
LEAST_WORDS = 6  # with so many words too, it counts even in a sentence that is otherwise new. Names have fewer
_WHOLE_SENTENCE = 100  # and so does this percentage of a deleted sentence. A name may be most of one
# The words around an edit are often in the store, and the next word may match by chance. So a run needs this weight
# besides its heaviest stretch that the edit left alone.
LEAST_EVIDENCE = 3
# Such a stretch at the end of a run keeps the origins that it has, unless it has this weight.
LEAST_CONTEXT = 8

# So many words on each side of a change are kept with it. If lower, a restored word has too short a run to be
# found. If higher, the store fills sooner.
CONTEXT_WORDS = 8


class Store(Struct):
    words: WordList
    origins: I32
    index: PhraseIndex
    size: int = 0  # in characters


@entry_point
def store_changed_words(store: Store, old: WordList, origins: I32) -> int:
    """With their context. There must be room for all of the listed text."""
    first, indexed = 1, store.words.count
    if indexed == 0:
        append_placeholder(store.words, 0, 0, 0)
    last_change = -2 * CONTEXT_WORDS
    for k in range(1, old.count):
        if old.changed[k] and last_change < first:
            first = max(first, k - CONTEXT_WORDS)
        last_change = k if old.changed[k] else last_change
        if old.keys[k] < 0 or (last_change >= first and k - last_change > CONTEXT_WORDS):
            if first <= last_change and first < k:
                length = append_copy(store.words, old, first, k, store.size)
                memmove(store.origins, store.size, origins, old.ends[first - 1], length)
                store.size += length
            first = k + 1
    index_phrases(store.index, store.words, indexed)
    return 0


@entry_point
def listed_length(words: WordList) -> int:
    """Of the text that is not in placeholders, and one more for each of those."""
    length = len(words.symbols)
    for k in range(words.count):
        length -= (words.keys[k] < 0) * (words.ends[k] - words.starts[k] - 1)
    return length


@entry_point
def heaviest_unchanged(words: WordList, first: int, count: int) -> int:
    """The weight of the heaviest stretch among some words that the edit left alone."""
    heaviest = weight = 0
    for k in range(first, first + count):
        weight = (0 if words.changed[k] else weight) + (0 if words.changed[k] & WORD_CHANGED else words.weights[k])
        heaviest = max(heaviest, weight)
    return heaviest


@entry_point
def unpair_light_context(pairs: WordPairs, least: int) -> int:
    """Free each light stretch of unchanged words, unless its run goes on at both its ends."""
    new, first = pairs.new, 1
    for end in range(2, new.count):
        continues = new.partners[end] == new.partners[end - 1] + 1 > 0
        if new.changed[end] or new.changed[first] & WORD_CHANGED or not continues:
            is_inside = continues and new.partners[first - 1] + 1 == new.partners[first]
            if not (is_inside or new.changed[first] & WORD_CHANGED) and weight_of(new, first, end) < least:
                for j in range(first, end):
                    unpair(pairs, j)
            first = end
    return 0


# They follow the pairing of the runs that were found in a store, and each changes only the partners.
RESTORING_PASSES: dict[str, Callable[[WordPairs], object]] = {
    "restore words nearby": word_pairs.pair_nearby,
    "leave new sentences new": lambda pairs: word_pairs.unpair_new_sentences(
        pairs, LEAST_WEIGHT, LEAST_WORDS, _WHOLE_SENTENCE
    ),
    "leave light context alone": lambda pairs: unpair_light_context(pairs, LEAST_CONTEXT),
}


def new_store(capacity: int, counts: WordCounts) -> Store:
    words = capacity + capacity // CONTEXT_WORDS + 2
    return Store(
        words=new_word_list(words, workspace(capacity, I32), counts),
        origins=workspace(capacity, I32),
        index=new_phrase_index(words, PHRASE_WORDS),
    )


class DeletedText:
    """It has two stores. When the newer one is full, the older one is forgotten."""

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self.stores: list[Store] = []
        self._room = 0

    def add(self, old: WordList, origins: I32) -> None:
        needed = listed_length(old)
        if not self.stores or needed > len(self.stores[-1].origins) - max(
            self.stores[-1].size, self.stores[-1].words.count
        ):
            self.stores = [*self.stores[-1:], new_store(max(self._capacity // 2, needed), old.counts)]
        store_changed_words(self.stores[-1], old, origins)

    def restored(self, store: Store, new: WordList) -> Copies | None:
        """What a store has of the changed words of a list, and of the words around them. Their partners are lost."""
        if len(new.starts) > self._room:
            self._room = len(new.starts)
            self._table, self._kept = workspace(RUN_ROW * self._room, I32), new_copies(self._room)
        pairs = WordPairs(old=store.words, new=new)
        runs = [
            run
            for run in runs_in(self._table, find_runs(store.index, pairs, self._table))
            if (run.is_sentences or run.weight >= LEAST_WEIGHT)
            and run.weight - heaviest_unchanged(new, run.new_first, run.words) >= min(LEAST_EVIDENCE, run.weight)
        ]
        if not runs:
            return None
        pair_heaviest_first(pairs, runs)
        for run_pass in RESTORING_PASSES.values():
            run_pass(pairs)
        list_kept_characters(pairs, self._kept)
        word_pairs.unpair_all(pairs)
        return self._kept
