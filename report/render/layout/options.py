"""How a view is to be laid out."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from ...compare.view import View

DEFAULT_CONTEXT = 3
MAX_PAGE_SIZE = 16 << 20  # in bytes, of a page that draws the edits of a history
# A line may be a whole paragraph, so context within one is this many characters for each line of context, and one.
# If lower, an edit is hard to place in its sentence. If higher, it is hard to find in its paragraph.
_CHARACTERS_PER_CONTEXT_LINE = 40

# How an edited line is drawn: as its old row and its new row, or as one row with the edits inside it.
EditLayout = Literal["auto", "lines", "words"]


class Layout(NamedTuple):
    side_by_side: bool = False
    context: int = DEFAULT_CONTEXT
    folds_open: bool = False  # whether the lines inside a fold can be seen, and so must be made
    only_context: bool = False  # whether a page holds no more text than a terminal draws
    edits: EditLayout = "auto"
    syntax: bool = True
    languages: Sequence[tuple[str, str]] = ()  # each with a pattern for the names of its files
    tabs: int | None = None  # their width on a page, if the user gives one
    cuts_digests: bool = False  # whether a changed row ends at a changed digest, so that the versions stand out

    @property
    def nearby(self) -> int:
        """The characters that are shown beside an edit in a long line."""
        return _CHARACTERS_PER_CONTEXT_LINE * (self.context + 1)

    def hidden_of(self, count: int) -> range:
        """Of so many unchanged lines in a row, those that need not be made. The line after them stands for them."""
        outer = self.context + 2
        return range(outer, outer if self.folds_open else max(count - outer - 1, outer))

    def for_file(self, hunks: Sequence[View]) -> "Layout":
        kind = hunks[0].kind if hunks else "prose"
        edits = ("words" if kind == "prose" else "lines") if self.edits == "auto" else self.edits
        return self._replace(edits=edits, cuts_digests=kind == "generated")
