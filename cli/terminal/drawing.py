"""How a report is to be drawn."""

import contextlib
import os
from typing import TYPE_CHECKING, NamedTuple

from ..output import Output
from ..settings import Settings, stored_settings

if TYPE_CHECKING:
    from ...report.render.terminal.screen import Screen

_WIDTH_WITHOUT_TERMINAL = 120


class Drawing(NamedTuple):
    color: str = "auto"
    flags: Settings = Settings()  # those that the file of settings may have too
    html: str | None = None  # the file for a web page

    def settings(self) -> Settings:
        """A flag wins over a variable, and that over the file."""
        stored, variables = stored_settings(), os.environ
        # PAGER only says which one, and so does not undo a setting that wants none.
        pager = variables.get("BDIFF_PAGER", None if stored.pager is False else variables.get("PAGER"))
        width = stored.width and _columns()
        return self.flags.over(Settings(theme=variables.get("BDIFF_THEME") or None, width=width, pager=pager)).over(
            stored
        )

    def unpaged(self) -> "Drawing":
        return self._replace(flags=self.flags._replace(pager=False))


def under_gits_pager() -> bool:
    return os.environ.get("GIT_PAGER_IN_USE", "").lower() not in ("", "0", "false", "no", "off")


def _columns() -> int | None:
    return int(columns) or None if (columns := os.environ.get("COLUMNS", "")).isdecimal() else None


def _terminal_width() -> int:
    for descriptor in (1, 2, 0):
        with contextlib.suppress(OSError):
            return os.get_terminal_size(descriptor).columns or 80
    return _WIDTH_WITHOUT_TERMINAL


def is_watched(output: Output) -> bool:
    return output.is_terminal() or (output.is_standard and under_gits_pager())


def screen_for(drawing: Drawing, output: Output) -> "Screen":
    from ...report.render.terminal.screen import Screen

    watched, settings = is_watched(output), drawing.settings()
    suits = watched and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    color = drawing.color == "always" or (drawing.color == "auto" and suits)
    width = settings.width or _columns() or _terminal_width()
    return Screen(width, color, watched or settings.width is not None, watched, settings.tabs)
