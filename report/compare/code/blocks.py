"""Compare some lines of code: first the pairs between the runs that are known, and then the words within each pair."""

from collections.abc import Iterator

from ...text.matches import Extent, Match, around, gaps, joined
from ..comparison import Comparison, LineBlock, Passage
from ..line_table import LineTable
from ..tokens import CHANCE_WEIGHT, shared_words
from .columns import kept_columns
from .paired_lines import cost_of_pairs, paired_lines, single_pairs


def _signs_in(table: LineTable, gap: Extent) -> Iterator[Extent]:
    """The lines with no words that the line diff kept, and that no move has taken."""
    old, new = table.old, table.new
    kept = ((new.partners[j], j) for j in range(gap.final_start, gap.final_end) if not new.taken[j])
    return (Extent(i, i + 1, j, j + 1) for i, j in kept if gap.past_start <= i < gap.past_end and not old.taken[i])


def compared_lines(comparison: Comparison, block: LineBlock) -> Passage:
    """Where the budget does not allow pairs, it is a line diff."""
    table, past, final = comparison.table, comparison.past.text, comparison.final.text
    changed = [gap for gap in gaps(block.runs, block.lines) if gap[0] < gap[1] and gap[2] < gap[3]]
    found = [around([run]) for run in block.runs]
    if changed:
        hunk = comparison.hunk_of(block.lines)
        is_affordable = hunk.budget.spend(sum(cost_of_pairs(comparison, gap) for gap in changed))
        pairs_in = _signs_in if not is_affordable else single_pairs if hunk.kind == "generated" else paired_lines
        found += (pair for gap in changed for pair in pairs_in(table, gap))
    matches, pairs, runs, found = list[Match](), list[Extent](), set(block.runs), sorted(found, reverse=True)
    while found:
        start, end, column, column_end = table.places_of(lines := found.pop())
        old, new, count = past[start:end], final[column:column_end], lines.past_end - lines.past_start
        if old == new:
            matches.append(Match(start, column, end - start))
        elif count > 1 and Match(lines.past_start, lines.final_start, count) in runs:  # which has other blanks
            found += (
                Extent(lines[0] + k, lines[0] + k + 1, lines[2] + k, lines[2] + k + 1) for k in reversed(range(count))
            )
            continue
        else:
            matches += (count == 1 and kept_columns(old[:-1], new[:-1], start, column)) or shared_words(
                table.aligner.words, Extent(start, end, column, column_end), CHANCE_WEIGHT
            )
        pairs.append(lines)
    return comparison.passage_of(block.lines, joined(matches), pairs)
