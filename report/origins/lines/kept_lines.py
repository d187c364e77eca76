"""The lines that an edit keeps in order, and the words that it keeps."""

from ....align.symbols import symbols_of
from ...text.characters import classes_for
from ...text.exact_copies import matches_in
from ...text.line_diff import LineComparer
from ...text.matches import Match
from ..words.kept_text import KeptTextFinder


class EditComparer:
    def __init__(self, long_run: int) -> None:
        self._finder, self._kept_lines = KeptTextFinder(long_run), LineComparer()
        self._latest = "", symbols_of("")  # the old text of one edit is most often the new one of the next

    def kept_lines(self, old: str, new: str) -> list[Match]:
        symbols = self._latest[1] if self._latest[0] is new else symbols_of(new)
        self._latest = old, symbols_of(old)
        return matches_in(self._kept_lines(self._latest[1], symbols))

    def kept_words(self, old: str, new: str) -> tuple[list[Match], list[Match]]:
        """As blame has them, and the lines that each text has once."""
        old_symbols, symbols = symbols_of(old), symbols_of(new)
        if not (old.isascii() and new.isascii()):
            classes_for(old_symbols), classes_for(symbols)  # the word lists share its table
        words, unique_lines = self._finder(old_symbols, symbols)
        return matches_in(words), matches_in(unique_lines)
