"""Arrays with an origin for each character. An origin is a number, and an older one is lower."""

from array import array
from collections.abc import Iterator

from ....align.symbols import symbols_of
from ....chunking.copies import Copies
from ....chunking.prefixes import common_prefix
from ....native import I32, U8, entry_point, kernel, workspace
from ....native.vector import memmove, subarray
from ...text.characters import cluster_starts
from ...text.lines import Lines

_SKIPPED_AT_ONCE = 256
_FIRST_COMBINING = 0x300  # no two characters below it are one grapheme cluster, but for CRLF
_CARRIAGE_RETURN = ord("\r")


@kernel
def _has(origins: I32, origin: int) -> bool:
    found = False
    for at in range(len(origins)):
        found |= origins[at] == origin
    return found


def all_from(origin: int, length: int) -> "array[int]":
    return array("i", [origin]) * length


@entry_point
def inherit(origins: I32, old_origins: I32, kept: Copies) -> int:
    for k in range(kept.count):
        memmove(origins, kept.column[k], old_origins, kept.source_start[k], kept.length[k])
    return 0


@entry_point
def inherit_older(origins: I32, old_origins: I32, kept: Copies) -> int:
    for k in range(kept.count):
        target = subarray(origins, kept.column[k], kept.length[k])
        source = subarray(old_origins, kept.source_start[k], kept.length[k])
        for at in range(len(target)):
            target[at] = min(target[at], source[at])
    return 0


@entry_point
def list_spans(origins: I32, table: I32) -> int:
    """The origin and the end of each span go into `table` in turn. Returns how many numbers that is."""
    count = at = 0
    while at < len(origins):
        # A span goes on as long as each origin equals the next.
        end = at + 1 + common_prefix(origins, at, origins, at + 1, len(origins) - at - 1)
        table[count], table[count + 1] = origins[at], end
        count, at = count + 2, end
    return count


def packed(origins: I32) -> "array[int]":
    table, spans = workspace(2 * len(origins), I32), array("i")
    spans.frombytes(table[: list_spans(origins, table)].cast("B"))
    return spans


def length_of(spans: "array[int]") -> int:
    return spans[-1] if spans else 0


@entry_point
def fill_spans(origins: I32, spans: I32) -> int:
    start = 0
    for k in range(0, len(spans), 2):
        span, origin = subarray(origins, start, spans[k + 1] - start), spans[k]
        for at in range(len(span)):
            span[at] = origin
        start += len(span)
    return 0


def unpacked(spans: "array[int]") -> "array[int]":
    fill_spans(origins := all_from(0, length_of(spans)), spans)
    return origins


def spans_of(origins: I32) -> Iterator[tuple[int, int, int]]:
    """The start, end and origin of each."""
    spans = packed(origins)
    return zip([0, *spans[1::2]], spans[1::2], spans[::2], strict=False)


@entry_point
def find_ranges(origins: I32, origin: int, least: int, bounds: I32) -> int:
    """The starts and ends of those of at least a length go into `bounds` in turn. Returns how many numbers that is."""
    count = at = 0
    while at < len(origins):
        if at + _SKIPPED_AT_ONCE <= len(origins) and not _has(subarray(origins, at, _SKIPPED_AT_ONCE), origin):
            at += _SKIPPED_AT_ONCE
            continue
        end = min(at + _SKIPPED_AT_ONCE, len(origins))
        while at < end:
            start = at
            while at < len(origins) and origins[at] == origin:
                at += 1
            if at - start >= least:
                bounds[count], bounds[count + 1] = start, at
                count += 2
            at += 1
    return count


def list_ranges(origins: I32, origin: int, least: int) -> list[tuple[int, int]]:
    """Those that have an origin and at least a length."""
    table = workspace(2 * (len(origins) // (least + 1) + 1), I32)
    bounds = table[: find_ranges(origins, origin, least, table)].tolist()
    return list(zip(bounds[::2], bounds[1::2], strict=True))


@entry_point
def mark_origins(origins: I32, marks: U8) -> int:
    for at in range(len(origins)):
        marks[origins[at]] = True
    return 0


@entry_point
def unify_clusters(origins: I32, cluster_starts: U8) -> int:
    """Give all of each grapheme cluster the newest origin in it."""
    for at in range(1, len(origins)):
        if not cluster_starts[at]:
            origins[at] = max(origins[at], origins[at - 1])
    for at in range(len(origins) - 1, 0, -1):
        if not cluster_starts[at]:
            origins[at - 1] = origins[at]
    return 0


@entry_point
def _may_cut_cluster(text: I32, origins: I32, first: int) -> int:
    found = 0
    for at in range(len(origins) - 1):
        is_edge = (origins[at] != origins[at + 1]) & (max(origins[at], origins[at + 1]) >= first)
        found |= is_edge & ((max(text[at], text[at + 1]) >= _FIRST_COMBINING) | (text[at] == _CARRIAGE_RETURN))
    return found


def with_whole_clusters(text: str, origins: "array[int]", first: int = 0) -> "array[int]":
    """The origins, where those from `first` on take in all of each grapheme cluster that they are the newest in."""
    if not text.isascii() and _may_cut_cluster(symbols := symbols_of(text), origins, first):
        unify_clusters(origins := array("i", origins), cluster_starts(text, symbols))
    return origins


def own_spans(origins: "array[int]", lines: Lines) -> list[tuple[int, int, int]]:
    """As `spans_of`, in places of the text with its own line ends."""
    return [(lines.place_of(start), lines.place_of(end), origin) for start, end, origin in spans_of(origins)]
