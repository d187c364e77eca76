"""Where a report is drawn, and rows of styled text for it."""

from collections.abc import Iterable
from typing import NamedTuple

from ..layout.display_text import TAB_STOP, Segment, without_tabs, wrapped

_WIDEST_RULE, _UNWRAPPED_RULE = 200, 80
FILE_MARK = "━━ "  # it starts the title of each file, and a pager searches for it


def linked(text: str, address: str | None) -> str:
    return f"\x1b]8;;{address}\x1b\\{text}\x1b]8;;\x1b\\" if address else text


class Screen(NamedTuple):
    """Where a report is drawn. `wraps` is false where long lines are better left whole, as in a pipe."""

    width: int = 80
    color: bool = False
    wraps: bool = True
    is_terminal: bool = False  # and not a pipe, which should get no sequences but those of colours
    tabs: int | None = None  # their width, if the user gives one. With 0 they stay tabs, as they do unwrapped with None

    @property
    def rule_width(self) -> int:
        """What goes to a pipe does not depend on the terminal beside it."""
        return min(self.width, _WIDEST_RULE) if self.wraps else _UNWRAPPED_RULE

    @property
    def tab_width(self) -> int:
        return self.tabs if self.tabs is not None else TAB_STOP if self.wraps else 0

    def styled(self, segments: Iterable[tuple[str, str]]) -> str:
        """It ends its own styles, as a pager needs of every row."""
        if not self.color:
            return "".join([text for text, _ in segments])
        parts, last = [], ""
        for text, style in segments:
            if text:
                if style != last:
                    parts.append(("\x1b[m" if last else "") + (f"\x1b[{style}m" if style else ""))
                    last = style
                parts.append(text)
        return "".join(parts) + "\x1b[m" * bool(last)

    def row(self, segments: Iterable[tuple[str, str]]) -> str:
        return self.styled(segments) + "\n"

    def fit(self, segments: Iterable[Segment], indent: int = 0) -> list[list[Segment]]:
        if tabs := self.tab_width:
            segments = without_tabs(segments, tabs)
        return wrapped(list(segments), max(self.width - indent, 2)) if self.wraps else [list(segments)]

    def paragraph(self, text: str, style: str = "") -> str:
        return "".join(map(self.row, self.fit([Segment(text, style)])))
