"""The passes that give a version the origins of older text. Each changes those origins, and nothing else."""

from array import array
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ....align.symbols import symbols_of
from ....chunking.copies import Copies
from .copied_text import LEAST_COPY, SURE_COPY, CopiedTextFinder
from .deleted_text import LEAST_WEIGHT, LEAST_WORDS, DeletedText
from .ignored import pass_on_replaced
from .origin_arrays import all_from, inherit, inherit_older, list_ranges
from .word_list import WordList, first_word_from


class Traced(NamedTuple):
    """A version, with LF for each line end, so that a change of those alone changes no origin."""

    text: str
    symbols: memoryview
    origins: "array[int]"


NOTHING = Traced("", symbols_of(""), all_from(0, 0))


class TracedEdit(NamedTuple):
    """An edit, with what is known of it before any origin is inherited."""

    parent: Traced
    new: Traced  # at first all its text has the edit's own origin
    origin: int
    is_ignored: bool
    kept: Copies
    unique_lines: Copies  # that each of the two has once
    words: WordList  # of the new version, near its edits
    deleted: DeletedText
    find_copies: CopiedTextFinder


def _inherit_restored(edit: TracedEdit) -> None:
    for store in edit.deleted.stores:
        if restored := edit.deleted.restored(store, edit.words):
            inherit_older(edit.new.origins, store.origins, restored)


def _whole_words(words: WordList, start: int, end: int) -> tuple[int, int, Sequence[int]]:
    """A range without its parts of the words across its ends, unless those are long, and the weights of its words."""
    first, after = first_word_from(words, start), first_word_from(words, end)
    if 0 < words.ends[first - 1] - start < LEAST_COPY:
        start = words.ends[first - 1]
    if words.ends[after - 1] > end:
        after -= 1
        end = words.starts[after] if end - words.starts[after] < LEAST_COPY else end
    return start, max(start, end), words.weights[first:after]


def _inherit_copied(edit: TracedEdit) -> None:
    ranges = list_ranges(edit.new.origins, edit.origin, LEAST_COPY)
    for place, column, length in edit.find_copies(edit.parent.symbols, edit.new.text, ranges) if ranges else ():
        first, last, weights = _whole_words(edit.words, column, column + length)
        if last - first >= SURE_COPY or (len(weights) >= LEAST_WORDS and sum(weights) >= LEAST_WEIGHT):
            edit.new.origins[first:last] = edit.parent.origins[first + place - column : last + place - column]


def _look_through_ignored(edit: TracedEdit) -> None:
    if edit.is_ignored:
        pass_on_replaced(edit.new.text, edit.new.origins, edit.origin, edit.parent.text, edit.parent.origins, edit.kept)


INHERITING_PASSES: dict[str, Callable[[TracedEdit], object]] = {
    "inherit kept text": lambda edit: inherit(edit.new.origins, edit.parent.origins, edit.kept),
    "inherit moved lines": lambda edit: inherit_older(edit.new.origins, edit.parent.origins, edit.unique_lines),
    "inherit restored text": _inherit_restored,
    "inherit copied text": _inherit_copied,
    "look through an ignored edit": _look_through_ignored,
}
