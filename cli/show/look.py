"""The theme and the hyperlinks that a request asks for."""

import os
from collections.abc import Callable

from ...report.render.terminal.diff import Look
from ...report.render.terminal.themes import theme_named
from ...stream.errors import HistoryError
from .request import Resolved, ShowRequest

_LIGHT_BACKGROUNDS = ("7", "15")  # as the last field of COLORFGBG, which some terminals set


def _theme_name(asked: str) -> str:
    background = os.environ.get("COLORFGBG", "").rpartition(";")[2]
    if asked != "auto" or not background.isdecimal():
        return asked
    return "light" if background in _LIGHT_BACKGROUNDS else "dark"


def _top_of_repository() -> str:
    from ...stream.git.command import Git

    try:
        return Git(os.curdir, "").at_top().folder
    except HistoryError:
        return os.curdir


def _addresses(link_format: str, resolved: Resolved) -> Callable[[str, int | None], str | None]:
    import platform
    from urllib.parse import quote

    folder = resolved.folder or _top_of_repository()
    form = quote(link_format, safe="".join(map(chr, range(33, 127))))

    def address_of(path: str, number: int | None) -> str | None:
        full = os.path.abspath(os.path.join(folder, path))
        if not resolved.folder and not os.path.exists(full) and os.path.exists(path):  # a patch that was made here
            full = os.path.abspath(path)
        if resolved.pair and not os.path.isfile(full):  # a version of a history, or a pipe
            return None
        own = form if number else form.removesuffix("#{line}")
        own = own.replace("{line}", str(number or 1)).replace("{host}", quote(platform.node()))
        return own.replace("{path}", quote(os.fsencode(full.replace(os.sep, "/"))))

    return address_of


def look_for(request: ShowRequest, resolved: Resolved) -> Look:
    theme = theme_named(_theme_name(request.theme), os.environ.get("COLORTERM") in ("truecolor", "24bit"))
    return Look(theme, None if request.link_format is None else _addresses(request.link_format, resolved))
