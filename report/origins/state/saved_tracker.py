"""All that an `OriginTracker` remembers, as the sections of a saved state and back.

Kernels do not check bounds, so whatever they use as an index is checked here. A fault raises ValueError.
"""

from array import array
from collections.abc import Iterator
from typing import cast

from ....align.symbols import MAX_LENGTH, symbols_of, text_from
from ....native import I32, entry_point, workspace
from ....native.vector import subarray
from ...text.characters import classes_for
from ..words.deleted_text import Store, new_store
from ..words.inheriting import Traced
from ..words.origin_arrays import length_of, packed, unpacked
from ..words.phrases import index_phrases
from ..words.tracker import OriginTracker, PendingEdit
from ..words.word_list import FREE, PLACEHOLDER_WEIGHT, WordCounts

_WORD_FIELDS = 4  # the length of the separator before a word, its own length, its key, and the rest
_EDGE_SHIFT, _WEIGHT_SHIFT = 2, 5
_DIGEST_SIZE = 16


@entry_point
def list_stored_words(store: Store, table: I32) -> int:
    words, end = store.words, 0
    for k in range(words.count):
        row = subarray(table, _WORD_FIELDS * k, _WORD_FIELDS)
        row[0], row[1], row[2] = words.starts[k] - end, words.ends[k] - words.starts[k], words.keys[k]
        row[3], end = (
            words.weights[k] << _WEIGHT_SHIFT | words.edges[k] << _EDGE_SHIFT | words.changed[k],
            words.ends[k],
        )
    return 0


@entry_point
def restore_words(store: Store, table: I32) -> int:
    """Returns whether they lie in the store's text, with a placeholder at each end."""
    words, end, count = store.words, 0, len(table) // _WORD_FIELDS
    if not 0 < count <= len(words.starts):
        return False
    for k in range(count):
        row = subarray(table, _WORD_FIELDS * k, _WORD_FIELDS)
        start, end = end + row[0], end + row[0] + row[1]
        if row[0] < 0 or row[1] < (row[2] >= 0) or end > store.size or row[3] >> _WEIGHT_SHIFT <= 0:
            return False
        words.starts[k], words.ends[k], words.keys[k], words.partners[k] = start, end, row[2], FREE
        words.weights[k], words.edges[k], words.changed[k] = (
            row[3] >> _WEIGHT_SHIFT,
            row[3] >> _EDGE_SHIFT & 7,
            row[3] & 3,
        )
    if max(words.keys[0], words.keys[count - 1]) >= 0 or words.weights[0] != PLACEHOLDER_WEIGHT:
        return False
    words.count = count
    index_phrases(store.index, words, 0)
    return True


@entry_point
def are_sound(spans: I32, count: int) -> int:
    """Whether packed origins are in order, and each is one of so many versions."""
    start = 0
    for k in range(0, len(spans) - 1, 2):
        if not (0 <= spans[k] < count and start < spans[k + 1] <= MAX_LENGTH):
            return False
        start = spans[k + 1]
    return len(spans) % 2 == 0


def _numbers(section: memoryview) -> "array[int]":
    numbers = array("i")
    numbers.frombytes(section)
    return numbers


def _spans_in(section: memoryview, count: int) -> "array[int]":
    if not are_sound(spans := _numbers(section), count):
        raise ValueError
    return spans


def text_section(text: str) -> bytes:
    return text.encode(errors="surrogatepass")


def text_in(section: memoryview) -> str:
    return str(section, "utf-8", "surrogatepass")


def _traced_sections(traced: Traced) -> list[bytes]:
    return [text_section(traced.text), bytes(packed(traced.origins))]


def _traced_in(sections: Iterator[memoryview], count: int) -> Traced:
    text, spans = text_in(next(sections)), _spans_in(next(sections), count)
    if length_of(spans) != len(text):
        raise ValueError
    classes_for(symbols := symbols_of(text))
    return Traced(text, symbols, unpacked(spans))


def _store_in(sections: Iterator[memoryview], capacity: int, counts: WordCounts, count: int) -> Store:
    traced = _traced_in(sections, count)
    if not len(traced.text) <= capacity <= 2 * MAX_LENGTH:
        raise ValueError
    store = new_store(capacity, counts)
    store.size = size = len(traced.text)
    store.words.symbols[:size], store.origins[:size] = traced.symbols, memoryview(traced.origins)
    if not restore_words(store, _numbers(next(sections))):
        raise ValueError
    return store


def sections_of(tracker: OriginTracker, latest: Traced) -> list[bytes]:
    pending, stores = tracker.pending, tracker.deleted.stores
    pending_kind = 0 if pending is None else 1 + pending.is_new
    capacities = (len(store.origins) for store in stores)
    sections = [
        bytes(array("i", [tracker.counts.total, pending_kind, *capacities])),
        bytes(cast(memoryview, tracker.counts.counts)),
    ]
    sections += _traced_sections(latest) + (_traced_sections(pending.parent) if pending else [])
    for store in stores:
        list_stored_words(store, table := workspace(_WORD_FIELDS * store.words.count, I32))
        text = text_section(text_from(store.words.symbols[: store.size]))
        sections += text, bytes(packed(store.origins[: store.size])), bytes(table)
    return sections + [digest + bytes(spans) for digest, spans in tracker.seen.items()]


def restore(tracker: OriginTracker, sections: Iterator[memoryview], count: int) -> Traced:
    """Fill in a new tracker, for a history of `count` versions. Returns the latest of them."""
    counts = tracker.counts
    counts.total, pending_kind, *capacities = _numbers(next(sections))
    counts.counts[:] = memoryview(_numbers(next(sections)))
    latest = _traced_in(sections, count)
    if pending_kind:
        tracker.pending = PendingEdit(_traced_in(sections, count), latest, pending_kind == 2)
    tracker.deleted.stores = [_store_in(sections, capacity, counts, count) for capacity in capacities]
    for section in sections:
        tracker.remember(bytes(section[:_DIGEST_SIZE]), _spans_in(section[_DIGEST_SIZE:], count))
    return latest
