"""Consecutive versions in one buffer, and the kernel that takes them all the way to their scripts."""

from collections.abc import Sequence
from typing import NamedTuple

from ..native import I64, U8, Struct, entry_point
from ..native.vector import subarray
from .answer import cost_of
from .carry import copy_search_state
from .decode import raw_bytes, raw_format_of
from .problem import ProblemData
from .search import Search, open_budget, set_problem, solve
from .symbols import Text
from .version_cache import (
    VersionCache,
    clear_cache,
    free_slot,
    make_recent,
    recall_answer,
    store_answer,
    text_of,
    version_in,
)
from .version_decoder import decode_next
from .write import ScriptWriter, longest_script, write_script

NEWLINE = ord("\n")
GOING_ON = -1


class PackedVersions(NamedTuple):
    data: bytes
    raw_format: int
    bounds: Sequence[int]  # each version's start and end in `data`, in turn
    lengths: Sequence[int]  # in symbols

    def cut(self, first: int, end: int) -> "PackedVersions":
        return PackedVersions(self.data, self.raw_format, self.bounds[2 * first : 2 * end], self.lengths[first:end])


def pack_versions(texts: Sequence[Text]) -> PackedVersions:
    raw, end = list(map(raw_bytes, texts)), 0
    bounds: list[int] = []
    for version in raw:
        bounds += end, (end := end + len(version))
    return PackedVersions(b"".join(raw), raw_format_of(texts[0]), bounds, list(map(len, texts)))


class ScriptBuffer(Struct):
    """A line for each version solved, and its cost."""

    lines: U8
    costs: I64
    writer: ScriptWriter
    size: int = 0


@entry_point
def solve_packed(
    problem: ProblemData,
    search: Search,
    cache: VersionCache,
    start: int,
    data: U8,
    raw_format: int,
    rows: I64,
    scripts: ScriptBuffer,
    plain: int,
) -> int:
    """Solve versions until they end or `scripts` is full, and return how many. They must be valid.

    `rows` has the start, the end and the digest of each. Unless `start` is GOING_ON, they start a batch after so many
    characters of the history. With `plain`, each op is a letter of its own.
    """
    set_problem(search, problem)
    if start != GOING_ON:
        clear_cache(cache)
        open_budget(search, start)
        scripts.writer.last.count = 0
    alignment, count = search.alignment, min(len(rows) // 3, len(scripts.costs))
    costs, final = alignment.costs, alignment.final
    scripts.size = 0
    for k in range(count):
        if len(scripts.lines) - scripts.size < longest_script(len(final), costs.block):
            return k
        slot, digest = free_slot(cache), rows[3 * k + 2]
        version, recent = version_in(cache, slot), version_in(cache, cache.recent)
        version.length = decode_next(
            cache.decoder, data, rows[3 * k], rows[3 * k + 1], raw_format, recent.symbols, version.symbols
        )
        if recall_answer(cache, digest, version, final):
            cost = cost_of(costs, version.state.copies, len(final))
        else:
            fallback = version_in(cache, cache.fallback)
            alignment.past = text_of(version)
            fallback_past = subarray(fallback.symbols, 0, 0 if cache.fallback == cache.recent else fallback.length)
            cost = solve(search, text_of(recent), recent.state, fallback_past, fallback.state)
            copy_search_state(version.state, search.state)
            store_answer(cache, digest, version.state)
        make_recent(cache, slot, len(final) + costs.run - cost)
        end = write_script(
            scripts.writer,
            scripts.lines,
            scripts.size,
            costs,
            recent.state.copies,
            version.state.copies,
            len(final),
            plain != 0,
        )
        scripts.lines[end], scripts.size, scripts.costs[k] = NEWLINE, end + 1, cost
    return count
