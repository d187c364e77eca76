"""How a report is to be drawn: its colour and its width."""

import contextlib
import os
from typing import TYPE_CHECKING, NamedTuple

from ..output import Output

if TYPE_CHECKING:
    from ...report.render.terminal.screen import Screen

_WIDTH_WITHOUT_TERMINAL = 120


class Drawing(NamedTuple):
    color: str = "auto"
    width: int | None = None
    is_paged: bool = True
    html: str | None = None  # the file for a web page


def under_gits_pager() -> bool:
    return os.environ.get("GIT_PAGER_IN_USE", "").lower() not in ("", "0", "false", "no", "off")


def _width() -> int:
    if (columns := os.environ.get("COLUMNS", "")).isdecimal() and int(columns):
        return int(columns)
    for descriptor in (1, 2, 0):
        with contextlib.suppress(OSError):
            return os.get_terminal_size(descriptor).columns or 80
    return _WIDTH_WITHOUT_TERMINAL


def screen_for(drawing: Drawing, output: Output) -> "Screen":
    from ...report.render.terminal.screen import Screen

    watched = output.is_terminal() or (output.is_standard and under_gits_pager())
    suits = watched and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    color = drawing.color == "always" or (drawing.color == "auto" and suits)
    return Screen(drawing.width or _width(), color, watched or drawing.width is not None, watched)
