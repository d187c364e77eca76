"""Where a report is drawn, and rows of styled text for it."""

from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

from ..display_text import Segment, wrapped


class Screen(NamedTuple):
    """Where a report is drawn. `wraps` is false where long lines are better left whole, as in a pipe."""

    width: int = 80
    color: bool = False
    wraps: bool = True

    def row(self, segments: Iterable[Segment]) -> str:
        """Every row ends its own styles, as a pager needs."""
        if not self.color:
            return "".join(segment.text for segment in segments) + "\n"
        runs = (
            (style, "".join(part.text for part in run)) for style, run in groupby(segments, lambda part: part.style)
        )
        return "".join(f"\x1b[{style}m{text}\x1b[m" if style and text else text for style, text in runs) + "\n"

    def fit(self, segments: Iterable[Segment], indent: int = 0) -> list[list[Segment]]:
        return wrapped(segments, max(self.width - indent, 2)) if self.wraps else [list(segments)]

    def paragraph(self, text: str, style: str = "") -> str:
        return "".join(map(self.row, self.fit([Segment(text, style)])))
