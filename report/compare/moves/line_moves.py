"""Find the runs of whole lines that someone moved or copied, from the evidence of their rare lines.

A line's *evidence* is its letters, divided by how often its old file has it. So what every record or function has is
none. A move takes no line with words that the line diff kept, but it may take a bracket or a blank line.
"""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress
from math import inf
from operator import attrgetter
from typing import NamedTuple

from ...text.matches import Extent, Match, around, final_range, past_range
from ..budget import PER_EQUAL_LINE
from ..comparison import Comparison, LineBlock
from ..line_table import LineTable

# A run starts from a line that is free in at most so many places, and needs so much evidence. If these are less strict,
# idioms break real moves apart. If stricter, a move with many edits has nothing to start from.
_MOST_PLACES, _LEAST_EVIDENCE = 8, 8
# The evidence that a block needs, as a part of B. Within so many lines, even one line may have moved. If the parts are
# lower, two files that share an idiom are tied by a move. If higher, a short function that moved is missed.
_NEARBY = 40
_LINE_NEARBY, _LINES_NEARBY, _FAR, _COPY_OF_REMOVED, _COPY = 1, 0.5, 1.5, 2, 5
# Two runs are one block if at most so many lines lie between them, and as many more as the shorter has.
_JOINING_LINES = 4
# A block takes in a line beside it from this likeness on, also past a line that only one version has.
_EDGE_LIKENESS, _EDGE_STEPS = 55, ((0, 0), (0, 1), (1, 0), (1, 1))
_CLOSING_SIGNS = " \t\n)]};,"


class LineMoves(NamedTuple):
    kept: list[Match]  # the runs that surely stay, in order
    moves: list[LineBlock]
    copies: list[LineBlock]


def _closes_more_than_it_opens(text: str) -> bool:
    return sum(map(text.count, ")]}")) > sum(map(text.count, "([{"))


class _BlockFinder:
    """A block takes the free lines that it has. One that `is_copy` leaves the old ones free."""

    def __init__(self, comparison: Comparison) -> None:
        self._comparison, self._old, self._new = comparison, comparison.table.old, comparison.table.new
        self.old_free, self.new_free, self.is_copy = (
            bytearray(len(self._old.keys)),
            bytearray(len(self._new.keys)),
            False,
        )
        self._repeats = list[int]()  # by old line, how often its file has it
        for lines in comparison.files:
            keys = self._old.keys[lines.past_start : lines.past_end + 1].tolist()
            self._repeats += map(Counter(keys).__getitem__, keys)

    def evidence(self, runs: Iterable[Match]) -> float:
        letters = self._old.letters
        return sum([letters[i] / self._repeats[i] for start, _, length in runs for i in range(start, start + length)])

    def is_several(self, block: LineBlock) -> bool:
        """Whether more than one of its lines has words."""
        return sum(sum(map(bool, self._old.letters[run.source_start : run.source_end])) for run in block.runs) > 1

    def mark(self, lines: Extent, is_free: bool) -> None:
        start, end, column, column_end = lines
        self.new_free[column:column_end] = bytes([is_free]) * (column_end - column)
        self.old_free[start:end] = bytes([is_free or self.is_copy]) * (end - start)

    def is_free(self, lines: Extent) -> bool:
        return self.old_free.find(0, *past_range(lines)) == self.new_free.find(0, *final_range(lines)) == -1

    def _run_from(self, i: int, j: int) -> Match:
        """The empty line after each text is never free, and so ends it."""
        length, old, new = 0, self._old.keys, self._new.keys
        while self.old_free[i + length] and self.new_free[j + length] and old[i + length] == new[j + length]:
            length += 1
        return Match(i, j, length)

    def _runs(self) -> Iterator[LineBlock]:
        """From unique lines first, then by evidence, and then the nearest. Prose finds the moves within it by words."""
        comparison, old, new, places = self._comparison, self._old, self._new, defaultdict[int, list[int]](list)
        added = [j for j in compress(range(len(new.keys)), self.new_free) if new.letters[j]]
        wanted, seeds = {new.keys[j] for j in added}, []
        for i in compress(range(len(old.keys)), map(wanted.__contains__, old.keys)):
            places[old.keys[i]] += [i] if self.old_free[i] else []
        last_runs = dict[int, tuple[int, float, float]]()  # by diagonal, its end, its evidence and its distance
        for i, j in ((i, j) for j in added if len(own := places[new.keys[j]]) <= _MOST_PLACES for i in own):
            if last_runs.get(i - j, (0,))[0] <= j:
                is_light = old.keys[i + 1] != new.keys[j + 1] and old.letters[i] < _LEAST_EVIDENCE * self._repeats[i]
                if is_light or not comparison.line_budget.spend(PER_EQUAL_LINE):
                    continue
                run, ends = self._run_from(i, j), comparison.hunks_of(Extent(old.starts[i], 0, new.starts[j], 0))
                is_prose = comparison.by_words.issuperset(hunk.file for hunk in ends)
                evidence = 0 if is_prose else self.evidence([run])
                last_runs[i - j] = run.column_end, evidence, _distance(comparison, around([run]))
            _, evidence, distance = last_runs[i - j]
            seeds.append((self._repeats[i] > 1, -evidence, distance, i, j))
        for *_, i, j in sorted(seed for seed in seeds if -seed[1] >= _LEAST_EVIDENCE):
            if (run := self._run_from(i, j)).length:
                self.mark(lines := around([run]), False)
                yield LineBlock(lines, [run])

    def blocks(self, given: Iterable[LineBlock] | None = None) -> list[LineBlock]:
        """Those that follow each other closely in both versions, joined. By default they are the runs that are free."""
        result: list[LineBlock] = []
        for lines, runs in sorted(self._runs() if given is None else given, key=lambda block: block.lines.final_start):
            if result and (last := result[-1].lines).past_end <= lines.past_start:
                gap = Extent(last.past_end, lines.past_start, last.final_end, lines.final_start)
                room = _JOINING_LINES + min(last.final_end - last.final_start, lines.final_end - lines.final_start)
                if max(gap.past_end - gap.past_start, gap.final_end - gap.final_start) <= room and self.is_free(gap):
                    self.mark(gap, False)
                    result[-1].runs.extend(runs)
                    lines, runs = last._replace(past_end=lines.past_end, final_end=lines.final_end), result.pop().runs
            result.append(LineBlock(lines, runs))
        return result

    def _next_lines(self, lines: Extent, is_after: bool) -> Extent | None:
        """Those that a block takes in at one end: up to a line that is equal or alike."""
        (start, end, column, column_end), old, new = lines, self._old, self._new
        for across, down in _EDGE_STEPS:
            i, j = (end + across, column_end + down) if is_after else (start - across - 1, column - down - 1)
            more = Extent(end, i + 1, column_end, j + 1) if is_after else Extent(i, start, j, column)
            if min(i, j) >= 0 and self.is_free(more):
                is_equal = old.keys[i] == new.keys[j] and (old.keys[i] or not across + down)
                if is_equal or self._comparison.table.likeness(i, j) >= _EDGE_LIKENESS:
                    return more
        return None

    def _text(self, start: int, end: int) -> str:
        """Of some new lines."""
        return self._comparison.final.text[self._new.starts[start] : self._new.starts[end]]

    def with_edges(self, block: LineBlock) -> LineBlock:
        """It starts with no line that closes another block, and ends with none that was kept and is not its own."""
        lines, old, new = block.lines, self._old, self._new
        for is_after in (False, True):
            while more := self._next_lines(lines, is_after):
                lines = Extent(
                    min(lines[0], more[0]), max(lines[1], more[1]), min(lines[2], more[2]), max(lines[3], more[3])
                )
        self.mark(lines, True)
        start, end, column, column_end = lines
        while old.keys[start] == new.keys[column] and not self._text(column, column + 1).strip(_CLOSING_SIGNS):
            start, column = start + 1, column + 1
        while (
            old.keys[end - 1] == new.keys[column_end - 1]
            and not old.letters[end - 1]
            and max(old.partners[end - 1], new.partners[column_end - 1]) >= 0
            and (not old.keys[end - 1] or _closes_more_than_it_opens(self._text(column, column_end)))
        ):
            end, column_end = end - 1, column_end - 1
        self.mark(lines := Extent(start, end, column, column_end), False)
        return LineBlock(lines, [run.cut_to(column, column_end) for run in block.runs])


def _is_edited_in_place(table: LineTable, finder: _BlockFinder, kept: list[Match], i: int) -> bool:
    """Whether a free new line that stands where an old one did is like it. Then its twin elsewhere is new."""
    k = bisect_right(kept, i, key=attrgetter("source_start"))
    start, end = kept[k - 1].column_end, kept[k].column
    middle = min(start + i - kept[k - 1].source_end, end)
    near = range(max(middle - _JOINING_LINES, start), min(middle + _JOINING_LINES, end))
    return any(finder.new_free[j] and table.likeness(i, j) >= _EDGE_LIKENESS for j in near)


def _distance(comparison: Comparison, lines: Extent) -> float:
    """Between the numbers of its first line, in one file."""
    source, target = comparison.hunks_of(comparison.table.places_of(lines))
    old = lines.past_start - source.lines.past_start + source.past.first_number
    new = lines.final_start - target.lines.final_start + target.final.first_number
    return abs(old - new) if source.file == target.file else inf


def _moves(comparison: Comparison, finder: _BlockFinder, kept: list[Match]) -> Iterator[LineBlock]:
    """A block that passes nothing, such as one that was reindented, goes into `kept`."""
    for block in sorted(finder.blocks(), key=lambda block: -finder.evidence(block.runs)):
        k = bisect_right(kept, block.lines.final_start, key=attrgetter("column"))
        is_near, is_several = _distance(comparison, block.lines) <= _NEARBY, finder.is_several(block)
        if is_several:
            needed = _LINES_NEARBY if is_near else _FAR
        else:
            may_move = is_near and not _is_edited_in_place(comparison.table, finder, kept, block.lines.past_start)
            needed = _LINE_NEARBY if may_move else inf
        stays = kept[k - 1].source_end <= block.lines.past_start and block.lines.past_end <= kept[k].source_start
        if stays and is_several:
            kept[k:k] = block.runs
        elif not stays and finder.evidence(block.runs) >= needed * comparison.move_cost:
            yield block
        else:
            finder.mark(block.lines, True)


def find_line_moves(comparison: Comparison, stretches: Sequence[LineBlock]) -> LineMoves:
    """The `stretches` have the runs of the line diff. Nothing moves in generated text, or from it."""
    finder, old, kept, whole = _BlockFinder(comparison), comparison.table.old, list[Match](), dict[Match, Match]()
    for lines, runs in stretches:
        finder.mark(lines, comparison.hunk_of(lines).kind != "generated")
        firsts = (
            (run, next(compress(range(run.length), old.letters[run.source_start : run.source_end]), None))
            for run in runs
        )
        whole |= (own := {run.resized(-first, 0): run for run, first in firsts if first is not None})
        kept += Match(*lines[::2], 0), *own, Match(*lines[1::2], 0)
    sources = bytearray(finder.old_free)
    for run in whole:
        finder.mark(around([run]), False)
    moves = list(map(finder.with_edges, finder.blocks(_moves(comparison, finder, kept))))
    for k, run in ((k, whole[firm]) for k, firm in enumerate(kept) if firm in whole):
        is_clear = kept[k - 1].source_end <= run.source_start and kept[k - 1].column_end <= run.column
        kept[k] = run if is_clear and finder.is_free(around([run.resized(0, -kept[k].length)])) else kept[k]

    def is_copy(block: LineBlock) -> bool:
        is_removed = all(old.partners[i] < 0 for i in range(*past_range(block.lines)) if old.letters[i])
        needed = _COPY_OF_REMOVED if is_removed else _COPY
        return finder.is_several(block) and finder.evidence(block.runs) >= needed * comparison.move_cost

    added = zip(finder.new_free, comparison.table.new.partners, strict=True)
    finder.old_free, finder.new_free, finder.is_copy = sources, bytearray([free and i < 0 for free, i in added]), True
    return LineMoves(kept, moves, list(map(finder.with_edges, filter(is_copy, finder.blocks()))))
