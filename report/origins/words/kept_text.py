"""Which text of one version keeps its origin in the next.

The unchanged text says where the edits are. Around those, words are paired in order, then wherever they moved, and then
near what is paired already. Last, sentences that were rewritten give up their stray words.
"""

from array import array
from collections.abc import Callable
from itertools import chain, pairwise
from operator import attrgetter
from typing import NamedTuple

from ....chunking.copies import Copies, column_end, new_copies, source_end
from ....chunking.prefixes import common_prefix
from ....native import I32, entry_point, kernel, workspace
from ...text.subsequence import align
from . import word_pairs
from .kept_characters import list_kept_characters
from .phrases import PhraseIndex, find_runs, index_afresh, new_phrase_index
from .unchanged_text import find_unchanged_text, new_unchanged_text
from .word_list import (
    FREE,
    SEPARATOR_CHANGED,
    WORD_CHANGED,
    WordList,
    append_placeholder,
    append_words,
    is_letter,
    new_word_counts,
    new_word_list,
)
from .word_pairs import RUN_ROW, WordPairs, list_runs, pair_runs

# So many characters on each side of an edit are compared with it. If lower, an edit cannot slide to the edge of its
# sentence, and a restored word lacks the context by which it is recognised. If higher, every version takes longer.
MARGIN = 200

# A run in order of this weight is paired before moves are looked for. If lower, a line that moved loses its start to
# a similar line in its place. If higher, rows of a table are paired with other rows of the same pattern.
_FIRM_RUN = 30
# Other runs are paired from this weight on, or from the second if they are whole sentences or lines. If lower, stock
# phrases seem to move. If higher, a passage that was moved and much edited has nothing to be found by.
_LEAST_RUN, _LEAST_SENTENCES = 12, 8
_MOVE_PHRASE_WORDS = 2


class WordRun(NamedTuple):
    """A row of `word_pairs.write_run`."""

    old_first: int
    new_first: int
    words: int
    weight: int
    is_sentences: int


def runs_in(table: memoryview, count: int) -> list[WordRun]:
    return list(map(WordRun, *[iter(table[: count * RUN_ROW].tolist())] * RUN_ROW))


def pair_heaviest_first(pairs: WordPairs, runs: list[WordRun]) -> None:
    pair_runs(pairs, array("i", chain.from_iterable(sorted(runs, key=attrgetter("weight"), reverse=True))), _LEAST_RUN)
    word_pairs.settle_run_ends(pairs)


@kernel
def _unlisted_part(words: WordList, kept: Copies, k: int) -> tuple[int, int]:
    """The columns of a kept range that lie further than the margin from an edit, between words if that is near."""
    start, end = kept.column[k], column_end(kept, k)
    first = start + MARGIN * (start > 0 or kept.source_start[k] > 0)
    last = end - MARGIN * (k + 1 < kept.count or end < len(words.symbols))
    while start + MARGIN // 2 < first < last and is_letter(words, first):
        first -= 1
    while first < last < end - MARGIN // 2 and is_letter(words, last - 1):
        last += 1
    return first, last


@entry_point
def list_words_near_edits(pairs: WordPairs, kept: Copies) -> int:
    """In both versions. The rest of what is kept becomes placeholders, which have the same keys in both."""
    old, new, place, column = pairs.old, pairs.new, 0, 0
    old.count = new.count = 0
    append_placeholder(old, 0, 0, 0)
    append_placeholder(new, 0, 0, 0)
    for k in range(kept.count):
        first, last = _unlisted_part(new, kept, k)
        shift = kept.source_start[k] - kept.column[k]
        if k + 1 == kept.count and source_end(kept, k) < len(old.symbols):
            last = min(last, column_end(kept, k) - MARGIN)
        if first < last:
            append_words(old, place, first + shift)
            append_words(new, column, first)
            append_placeholder(old, first + shift, last + shift, k + 1)
            append_placeholder(new, first, last, k + 1)
            place, column = last + shift, last
    append_words(old, place, len(old.symbols))
    append_words(new, column, len(new.symbols))
    append_placeholder(old, len(old.symbols), len(old.symbols), kept.count + 1)
    append_placeholder(new, len(new.symbols), len(new.symbols), kept.count + 1)
    return 0


@entry_point
def partner_kept_words(pairs: WordPairs, kept: Copies) -> int:
    """Give a partner to each placeholder, and to each new word that is kept whole. The old words are left free."""
    old, new, i, k = pairs.old, pairs.new, 1, 0
    for j in range(1, new.count - 1):
        while k < kept.count and column_end(kept, k) < new.ends[j]:
            k += 1
        if k < kept.count and kept.column[k] <= new.starts[j]:
            place = new.starts[j] + kept.source_start[k] - kept.column[k]
            while i < old.count - 1 and old.starts[i] < place:
                i += 1
            if old.starts[i] == place and old.keys[i] == new.keys[j]:
                new.partners[j] = i
    new.partners[0], new.partners[new.count - 1] = 0, old.count - 1
    return 0


@entry_point
def _free_new_words(words: WordList) -> int:
    for j in range(words.count):
        words.partners[j] = FREE
    return 0


@kernel
def _differ(words: WordList, start: int, end: int, other: WordList, other_start: int, other_end: int) -> bool:
    length = end - start
    return (
        length != other_end - other_start
        or common_prefix(words.symbols, start, other.symbols, other_start, length) < length
    )


@kernel
def _mark_changed(words: WordList, other: WordList) -> None:
    words.changed[0] = 0
    for k in range(1, words.count):
        partner, changed = words.partners[k], WORD_CHANGED | SEPARATOR_CHANGED
        if partner > 0:
            start, other_start = words.starts[k], other.starts[partner]
            if words.keys[k] < 0 or not _differ(words, start, words.ends[k], other, other_start, other.ends[partner]):
                changed ^= WORD_CHANGED
            follows = words.partners[k - 1] == partner - 1
            if follows and not _differ(words, words.ends[k - 1], start, other, other.ends[partner - 1], other_start):
                changed ^= SEPARATOR_CHANGED
        words.changed[k] = changed


@entry_point
def mark_changed_words(pairs: WordPairs) -> int:
    _mark_changed(pairs.old, pairs.new)
    _mark_changed(pairs.new, pairs.old)
    return 0


class _WordSearch(NamedTuple):
    """What the passes are given. Each changes the partners in `pairs`, and nothing else that the next one reads."""

    pairs: WordPairs
    in_order: list[WordRun]
    long_run: int
    phrases: PhraseIndex  # a workspace, as is the table
    table: memoryview


def _pair_firm_runs(search: _WordSearch) -> None:
    pair_heaviest_first(search.pairs, [run for run in search.in_order if run.weight >= _FIRM_RUN])


def _pair_other_runs(search: _WordSearch) -> None:
    """Those that moved compete with the light ones in order."""
    index_afresh(search.phrases, search.pairs.old)
    moved = runs_in(search.table, find_runs(search.phrases, search.pairs, search.table))
    runs = [*(run for run in search.in_order if run.weight < _FIRM_RUN), *moved]
    if runs := [run for run in runs if run.weight >= (_LEAST_SENTENCES if run.is_sentences else _LEAST_RUN)]:
        pair_heaviest_first(search.pairs, runs)


KEEPING_PASSES: dict[str, Callable[[_WordSearch], object]] = {
    "pair firm runs": _pair_firm_runs,
    "pair other runs": _pair_other_runs,
    "pair words nearby": lambda search: word_pairs.pair_nearby(search.pairs),
    "unpair new sentences": lambda search: word_pairs.unpair_new_sentences(
        search.pairs, search.long_run, 1, word_pairs.OLD_PERCENT
    ),
    "pair repeated words": lambda search: word_pairs.pair_repeated_words(search.pairs),
}


class KeptTextFinder:
    """Keeps its workspace from one pair to the next, so each result holds only until the next call."""

    def __init__(self, long_run: int) -> None:
        """A run of the weight `long_run` keeps its origin even in a sentence that is otherwise new."""
        self._long_run, self._capacity = long_run, -1
        self.counts = new_word_counts()

    def _make_room(self, old: I32, new: I32) -> None:
        if max(len(old), len(new)) > self._capacity:
            self._capacity = max(len(old), len(new)) * 3 // 2
            words = self._capacity + 4
            self._lines, self._kept = new_unchanged_text(self._capacity), new_copies(words)
            self.pairs = WordPairs(
                old=new_word_list(words, old, self.counts), new=new_word_list(words, new, self.counts)
            )
            self._index, self.table = new_phrase_index(words, _MOVE_PHRASE_WORDS), workspace(RUN_ROW * words, I32)

    def _runs_in_order(self) -> list[WordRun]:
        pairs, old, new = self.pairs, self.pairs.old, self.pairs.new
        partner_kept_words(pairs, self._lines.kept)
        runs, has_more = runs_in(self.table, list_runs(pairs, self.table)), False
        for before, after in pairwise(runs):
            i, j = before.old_first + before.words, before.new_first + before.words
            if i < after.old_first and j < after.new_first:
                gap, has_more = slice(j, after.new_first), True
                align(old.keys[i : after.old_first], new.keys[gap], new.weights[gap], new.partners[gap], i)
        runs = runs_in(self.table, list_runs(pairs, self.table)) if has_more else runs
        _free_new_words(new)
        return runs

    def __call__(self, old: I32, new: I32) -> tuple[Copies, Copies]:
        """The kept characters, and the lines that each version has once. `pairs` is left with the paired words."""
        self._make_room(old, new)
        pairs = self.pairs
        pairs.old.symbols, pairs.new.symbols = old, new
        find_unchanged_text(self._lines, old, new)
        list_words_near_edits(pairs, self._lines.kept)
        search = _WordSearch(pairs, self._runs_in_order(), self._long_run, self._index, self.table)
        for run_pass in KEEPING_PASSES.values():
            run_pass(search)
        list_kept_characters(pairs, self._kept)
        mark_changed_words(pairs)
        return self._kept, self._lines.unique
