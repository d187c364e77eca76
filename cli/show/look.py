"""The layout, the theme and the hyperlinks that a request and the user's settings ask for."""

import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import cast

from ...report.render.layout.options import EditLayout, Layout
from ...report.render.terminal.diff import Look
from ...report.render.terminal.themes import theme_named
from ...report.text.lines import as_str, with_lf
from ...stream.change import Change, FileChange
from ...stream.errors import HistoryError
from .request import Resolved, ShowRequest

_LIGHT_BACKGROUNDS = ("7", "15")  # as the last field of COLORFGBG, which some terminals set
_LINK_FORMAT = "file://{path}#{line}"


def layout_for(request: ShowRequest) -> Layout:
    settings = request.drawing.settings()
    return Layout(
        bool(settings.side_by_side),
        request.context,
        only_context=request.only_context,
        edits=cast(EditLayout, settings.layout or "auto"),
        syntax=settings.syntax is not False,
        languages=tuple((settings.languages or {}).items()),
        tabs=settings.tabs,
    )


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


def _fit(folder: str, file: FileChange) -> int:
    """It is 1 if the folder has a file of that name, and 2 if that has the new text too."""
    with suppress(OSError):
        if os.path.isfile(path := os.path.join(folder, file.new or "")):
            with open(path, encoding="utf-8", errors="surrogateescape") as own:
                return 1 + any(with_lf(as_str(hunk.final)) in own.read() for hunk in file.hunks[:1])
    return 0


def _folder_of(change: Change, top: str) -> str:
    """A patch does not say where its paths start. git runs its pager at the top, and tells it where the user is."""
    folders = dict.fromkeys(map(os.path.abspath, (top, os.path.join(top, os.environ.get("GIT_PREFIX", "")), os.curdir)))
    files = [file for file in change.files if file.patch is not None] if len(folders) > 1 else []
    return max(folders, key=lambda folder: sum(_fit(folder, file) for file in files))


def _addresses(link_format: str, folder: str, is_pair: bool) -> Callable[[str, int | None], str | None]:
    import platform
    from urllib.parse import quote

    form = quote(link_format, safe="".join(map(chr, range(33, 127))))

    def address_of(path: str, number: int | None) -> str | None:
        full = os.path.abspath(os.path.join(folder, path))
        if is_pair and not os.path.isfile(full):  # a version of a history, or a pipe
            return None
        own = form if number else form.removesuffix("#{line}")
        own = own.replace("{line}", str(number or 1)).replace("{host}", quote(platform.node()))
        return own.replace("{path}", quote(os.fsencode(full.replace(os.sep, "/"))))

    return address_of


def looks_for(request: ShowRequest, resolved: Resolved) -> Callable[[Change], Look]:
    settings, top = request.drawing.settings(), cache(_top_of_repository)
    theme = theme_named(_theme_name(settings.theme or "auto"), os.environ.get("COLORTERM") in ("truecolor", "24bit"))
    form = request.link_format or (settings.hyperlinks if isinstance(settings.hyperlinks, str) else _LINK_FORMAT)

    def look_of(change: Change) -> Look:
        if not settings.hyperlinks:
            return Look(theme)
        return Look(theme, _addresses(form, resolved.folder or _folder_of(change, top()), resolved.pair is not None))

    return look_of
