"""What prose keeps in order: first the heavy runs of the line diff, and then the words of the other lines."""

from ...text.matches import Match, around, gaps
from ...text.subsequence import runs_worth_their_jumps
from ..comparison import Comparison, LineBlock
from .cleanup import made_readable
from .pairing import Stretch

# Which equal lines are kept as they are: a row of this weight, or of so many lines with half of it. Others are found
# again word by word, where they compete with their neighbours. If these are lower, a blank line decides how the lines
# around it are paired. If higher, the search is slower.
LEAST_ANCHOR, _ANCHOR_LINES = 20, 3


def words_in_order(comparison: Comparison, block: LineBlock) -> Stretch:
    pair, table = comparison.texts, comparison.table
    runs = [run for run in block.runs if pair.is_free(table.places_of(around([run])))]
    places = (table.places_of(around([run])) for run in runs)
    extent, kept, _ = comparison.passage_of(block.lines, [Match(old, new, end - old) for old, end, new, _ in places])
    heavy = [
        k
        for k, match in enumerate(kept)
        if pair.weight(match) * (1 + (runs[k].length >= _ANCHOR_LINES)) >= LEAST_ANCHOR
    ]
    chosen = [heavy[k] for k in runs_worth_their_jumps([runs[k] for k in heavy], block.lines)]
    matches = [kept[k] for k in chosen]
    for before, after, gap in zip([-1, *chosen], [*chosen, len(kept)], gaps(matches.copy(), extent), strict=True):
        # Where lines were only deleted or only inserted, no pairing could be better.
        is_covered = sum(match.length for match in kept[before + 1 : after]) == min(gap[1] - gap[0], gap[3] - gap[2])
        matches += kept[before + 1 : after] if is_covered else pair.shared_words(gap)
    return Stretch(extent, made_readable(pair, sorted(matches), extent))
