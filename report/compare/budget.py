"""How much work a comparison may do. It is counted and not timed, so that the same input gives the same view.

A unit is about a microsecond of an ordinary processor. Past the budget a file gets a line diff, or the search for moves
ends, and the view says so.
"""

# What each pair of texts may use, unless it is longer than the second figure, and then in proportion. If lower, large
# refactorings lose their moves. If higher, the reader of two unrelated files waits for marks that mean nothing.
_PER_PAIR, _USUAL_CHARACTERS = 800_000, 1_000_000
# Nobody watches a screen for JSON, a web page or the library, so those get this many allowances.
PATIENCE_OF_PROGRAMS = 50

PER_WORD = 25  # of prose in changed lines, for aligning it and cleaning up
PER_MATCH = 100  # for weighing moves against it
PER_PAIRED_LINE, PER_PAIRED_TOKEN = 25, 0.5  # for marking the words of a pair of lines
PER_WEIGHED_TOKEN = 0.006  # for the likeness of its line with one other
PER_EQUAL_LINE = 15  # for asking whether it moved
PER_DISPLACED_LINE = 16  # for finding its place in a reordering
PER_SEARCHED_LETTER = 0.4
PER_PIECE = 30  # of a candidate
PER_PASSAGE = 400


def allowance(characters: int, is_generated: bool) -> int:
    """For a pair with so many in all. Nobody reads a long lock file word by word, so its allowance does not grow."""
    return _PER_PAIR if is_generated else _PER_PAIR * max(characters, _USUAL_CHARACTERS) // _USUAL_CHARACTERS


class WorkBudget:
    def __init__(self, units: float) -> None:
        self.left, self.has_refused = units, False

    def spend(self, units: float) -> bool:
        """Unless that is too much."""
        if units > self.left:
            self.has_refused = True
            return False
        self.left -= units
        return True
