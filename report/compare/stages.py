"""The order in which texts are compared. No stage undoes an earlier one.

    the line diff -> moves of whole lines -> pairs of lines -> the words within each pair

Prose goes on from the line diff to words, and finds its own moves among those, unless it has too many for its budget.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from operator import attrgetter

from ..text.matches import Extent, Match, final_range, gaps, past_range
from ..text.subsequence import runs_worth_their_jumps
from .budget import PER_WORD
from .code.blocks import compared_lines
from .comparison import Compared, Comparison, JoinedHunk, LineBlock, Passage
from .moves.reordering import reordered_lines

# So many lines that were replaced by as many are in step, and a line that they share out of step is chance, as in two
# logs. If lower, a list that lost its first item and gained a last one has every item edited.
_LEAST_IN_STEP = 8


def _block(runs: Sequence[Match], lines: Extent) -> LineBlock:
    first, end = (bisect_left(runs, line, key=attrgetter("column")) for line in final_range(lines))
    return LineBlock(lines, [run for run in runs[first:end] if run.length])


def _without_chance_lines(comparison: Comparison, block: LineBlock) -> LineBlock:
    (lines, runs), old, new = block, comparison.table.old, comparison.table.new
    for gap in (
        gaps([runs[k] for k in runs_worth_their_jumps(runs, lines)], lines)
        if sum(lines[1::2]) - sum(lines[::2]) > 2 * _LEAST_IN_STEP
        else ()
    ):
        if gap.past_end - gap.past_start == gap.final_end - gap.final_start >= _LEAST_IN_STEP:
            for i, j in zip(range(*past_range(gap)), range(*final_range(gap)), strict=True):
                old.partners[i] = new.partners[j] = -1
    return LineBlock(lines, [run for run in runs if new.partners[run.column] >= 0])


def _line_diff(comparison: Comparison, hunk: JoinedHunk, reordered: Compared) -> Iterator[LineBlock]:
    """The blocks around any reordered lines, which are compared at once."""
    runs, (i, _, j, _) = comparison.table.line_diff(hunk.lines), hunk.lines
    for lines, moves in reordered_lines(comparison, hunk):
        yield _block(runs, Extent(i, lines.past_start, j, lines.final_start))
        reordered.moves.extend(_taken(comparison, moves))
        reordered.kept.append(compared_lines(comparison, _block(runs, lines))._replace(pairs=[lines]))
        comparison.reordered.add(lines)
        i, j = lines.past_end, lines.final_end
    yield _block(runs, hunk.lines._replace(past_start=i, final_start=j))


def _taken(comparison: Comparison, blocks: Sequence[LineBlock], are_copies: bool = False) -> Iterator[Passage]:
    for block in blocks:
        yield compared_lines(comparison, block)
        start, end, column, column_end = lines = (
            block.lines._replace(past_end=block.lines.past_start) if are_copies else block.lines
        )
        comparison.table.old.taken[start:end], comparison.table.new.taken[column:column_end] = (
            b"\1" * (end - start),
            b"\1" * (column_end - column),
        )
        comparison.texts.mark(comparison.table.places_of(lines), True)


def _affords_words(comparison: Comparison, block: LineBlock) -> bool:
    changed, old, new = (
        map(comparison.table.places_of, gaps(block.runs, block.lines)),
        comparison.past,
        comparison.final,
    )
    cost = PER_WORD * sum(min(old.count(*gap[:2]), new.count(*gap[2:])) for gap in changed)
    return cost <= comparison.hunk_of(block.lines).budget.left


def compare_in_stages(comparison: Comparison) -> Compared:
    found = Compared([], [], [])
    blocks = [(hunk, block) for hunk in comparison.hunks for block in _line_diff(comparison, hunk, found)]
    by_lines = {hunk.file for hunk, block in blocks if hunk.kind != "prose" or not _affords_words(comparison, block)}
    comparison.by_words.update(hunk.file for hunk in comparison.hunks if hunk.file not in by_lines)
    if by_lines:
        from .moves.line_moves import find_line_moves

        own = [_without_chance_lines(comparison, block) if hunk.file in by_lines else block for hunk, block in blocks]
        kept, moves, copies = find_line_moves(comparison, own)
        found.copies.extend(_taken(comparison, copies, are_copies=True))  # first, since they may repeat what moved
        found.moves.extend(_taken(comparison, moves))
        found.kept.extend(
            compared_lines(comparison, _block(kept, block.lines)) for hunk, block in blocks if hunk.file in by_lines
        )
    if comparison.by_words:
        from .prose.passes import compare_prose

        prose = compare_prose(comparison, [block for hunk, block in blocks if hunk.file not in by_lines])
        found = Compared(*map(list.__add__, found, prose))
    return found
