"""Find the long passages that an edit copied. Their lines keep their last change, as moved ones do."""

from collections.abc import Iterable, Iterator

from ....align.symbols import symbols_of
from ...text.matches import Match, Range
from ..words.copied_text import CopiedTextFinder
from ..words.shared_letters import letters_in

# A copied passage has this many letters and digits, which is about six lines of code. If lower, a stock line or the few
# lines of a pattern go to whoever wrote them for another purpose. If higher, a duplicated manual goes to its copier.
LEAST_PASSAGE = 200
# Between its parts, in each text. If lower, reindenting cuts it at every line. If higher, a function that was written
# after the pattern of another counts as a copy.
_WIDEST_GAP = 16


def _passages(copies: Iterable[Match]) -> Iterator[list[Match]]:
    passage: list[Match] = []
    for copy in copies:
        gaps = (copy.source_start - passage[-1].source_end, copy.column - passage[-1].column_end) if passage else (0,)
        if not all(abs(gap) <= _WIDEST_GAP for gap in gaps):
            yield passage
            passage = []
        passage.append(copy)
    yield passage


class CopiedPassageFinder:
    def __init__(self) -> None:
        self._find_copies = CopiedTextFinder()

    def __call__(self, old: str, new: str, added: Iterable[Range]) -> list[Match]:
        """The exact copies that make up long passages in some ranges of the new text, by column."""
        if not (ranges := [(start, end) for start, end in added if end - start >= LEAST_PASSAGE]):
            return []
        return [
            copy
            for passage in _passages(self._find_copies(symbols_of(old), new, ranges))
            if sum(copy.length for copy in passage) >= LEAST_PASSAGE
            and sum(letters_in(new[copy.column : copy.column_end]) for copy in passage) >= LEAST_PASSAGE
            for copy in passage
        ]
