"""Make a view of each change, and write it in the form that was asked for."""

from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from functools import partial

from ...errors import BadInputError
from ...report.compare.change import compare_change, file_views
from ...report.compare.spans import ChangeView, FileView
from ...report.render.terminal.screen import FILE_MARK, Screen
from ...stream.change import Change
from ...stream.changes.patch_text import DiffSummary, UndrawnDiff, WordDiff, with_messages, without_colours
from ...stream.errors import warn
from ...stream.io.inputs import name_of
from ..output import FLUSH, open_output, save_page
from ..terminal.comparing import comparing
from ..terminal.drawing import under_gits_pager
from ..terminal.pager import present
from .request import PairNames, Resolved, ShowRequest
from .resolve import resolve


class _Viewer:
    def __init__(self, request: ShowRequest) -> None:
        self._request = request
        self.found_difference = False

    def exit_code(self) -> int:
        return int(self.found_difference and self._request.exit_code)

    def noting_text(self, parts: Iterable[str | Change]) -> Iterator[str | Change]:
        """Text that is passed on may hold a difference too."""
        is_said = self._request.format != "json"
        for part in parts:
            self.found_difference |= isinstance(part, UndrawnDiff | DiffSummary)
            if isinstance(part, UndrawnDiff) and not is_said:
                warn("the JSON lacks the parts of the patch that are no unified diff; they show without --format")
                is_said = True
            yield part

    def __call__(self, change: Change, with_bar: bool = True) -> ChangeView:
        with comparing(with_bar):
            view = compare_change(change, self._request.comparing)
        self.found_difference |= view.differs
        return view

    def file_by_file(self, change: Change) -> Iterator[FileView]:
        """With no progress bar, since a pager may have the screen."""
        views = file_views(change, self._request.comparing, in_groups=True)
        for _ in change.files:
            with comparing(with_bar=False):
                view = next(views)
            self.found_difference |= view.differs
            yield view


def _with_conflicts(parts: Iterable[str | Change]) -> Iterator[str | Change]:
    for part in parts:
        if type(part) is UndrawnDiff and "<<<<<<<" in part:
            from ...stream.changes.conflicts import with_conflicts_drawn

            yield from with_conflicts_drawn(part)
        else:
            yield part


def _passed_on(text: str, screen: Screen) -> str:
    from ...report.render.terminal.change import draw_text

    return draw_text(text, screen._replace(color=screen.color or isinstance(text, WordDiff)))


def _drawn(resolved: Resolved, view_of: _Viewer, request: ShowRequest, screen: Screen) -> Iterator[str]:
    from ...report.render.terminal.change import draw_as_compared, draw_change, draw_pair
    from .look import look_for

    layout, look = request.layout, look_for(request, resolved)
    for number, part in enumerate(_with_conflicts(resolved.parts) if screen.color else resolved.parts):
        if isinstance(part, str):
            yield _passed_on(part, screen)
        elif resolved.pair is not None:
            view, has_texts = view_of(part), any(file.hunks for file in part.files)
            # A pipe gets nothing for two equal versions, as from diff.
            if view.differs or request.git_call or (has_texts and screen.wraps):
                yield from draw_pair(view, resolved.pair.heading, screen, layout, look)
                yield "\n" * bool(has_texts and request.git_call)
        elif screen.color:
            for rows in draw_as_compared(part, view_of.file_by_file(part), screen, layout, look):
                yield from rows
                yield FLUSH
        else:
            # After the first part, a pager may have the screen.
            yield from draw_change(view_of(part, with_bar=not number), screen, layout, look)
        if resolved.pair is None:
            yield FLUSH


def _stat(resolved: Resolved, viewer: _Viewer, request: ShowRequest, screen: Screen) -> Iterator[str]:
    from ...report.compare.line_counts import file_stats
    from ...report.render.terminal.change import draw_message
    from ...report.render.terminal.stat import draw_stat

    for part in resolved.parts:
        if isinstance(part, str):
            yield _passed_on(part, screen)
            continue
        stats = file_stats(part.files, request.comparing)
        if resolved.pair:  # their two names are no rename
            stats = [stat for stat in stats if stat.added or stat.removed or stat.file.is_binary]
        viewer.found_difference |= bool(stats)
        yield from (draw_message(part, screen), *draw_stat(stats, screen), FLUSH)


def _coloured_patch(resolved: Resolved, viewer: _Viewer, request: ShowRequest, screen: Screen) -> Iterator[str]:
    from ...report.render.terminal.patch import coloured_patch
    from .look import look_for

    theme = look_for(request, resolved).theme
    for part in resolved.parts:
        if isinstance(part, str):
            yield _passed_on(part, screen)
            continue
        for view in viewer.file_by_file(part):
            if view.file.patch is None:
                raise BadInputError(f"--color-only would lose lines: {view.file.error}")
            yield from coloured_patch(view, screen, request.layout, theme)


def _written_as_json(views: Iterable[ChangeView], pair: PairNames | None) -> Iterator[ChangeView]:
    from ...report.render.captions import budget_notes
    from ...report.render.change_captions import TOO_LARGE
    from ...report.render.json_change import json_lines

    with open_output(None) as output:
        for view in views:
            for file in (file for file in view.change.files if file.error is not None):
                warn(f"{file.new or file.old} is not compared: {file.error}")
            for file, hunks in view.files:
                for note in budget_notes(hunks):
                    warn(f"{file.new or file.old}: {note}")
            if not view.moves_cross_files:
                warn(TOO_LARGE)
            output.write("".join(json_lines(view, {"old": pair.old, **(pair.details or {})} if pair else {})))
            yield view


def _write_unified(resolved: Resolved, viewer: _Viewer, context: int) -> None:
    from ...report.compare.changed_lines import changed_lines
    from ...report.render.unified import unified_change, unified_pair

    write = partial(unified_pair, resolved.pair.old, resolved.pair.new) if resolved.pair else unified_change
    with open_output(None) as output:
        for part in resolved.parts:
            if isinstance(part, Change):
                output.write(b"".join(write(part, changed_lines(part), context)))
                viewer.found_difference |= bool(part.files)
            elif isinstance(part, UndrawnDiff):
                output.write(without_colours(part).encode(errors="surrogateescape"))


def _write(resolved: Resolved, viewer: _Viewer, request: ShowRequest) -> None:
    views: Iterator[ChangeView] = map(viewer, with_messages(resolved.parts))
    if request.format == "json":
        views = _written_as_json(views, resolved.pair)
    if (html := request.drawing.html) is not None:
        from ...report.render.html.change import change_page, pair_page

        pair, layout, is_piped = resolved.pair, request.layout, resolved.title == name_of("-")
        save_page(
            html,
            pair_page(next(views), pair.heading, layout)
            if pair
            else change_page(views, resolved.title, layout, is_piped),
        )
    elif request.format == "json":
        deque(views, maxlen=0)
    elif request.format == "unified":
        _write_unified(resolved, viewer, request.layout.context)
    else:
        draw = {"stat": _stat, "color-only": _coloured_patch}.get(request.format, _drawn)
        present(request.drawing, partial(draw, resolved, viewer, request), viewer.exit_code, f"^{FILE_MARK}")


def write_changes(resolved: Resolved, request: ShowRequest) -> None:
    """For another command, which has read them itself."""
    _write(resolved, _Viewer(request), request)


def _write_live(viewer: _Viewer, request: ShowRequest, resources: ExitStack) -> None:
    from .live import resolve_live

    request = request._replace(drawing=request.drawing._replace(is_paged=False))
    for k, resolved in enumerate(resolve_live(request, resources)):
        between = ["\n"] * (k > 0 and request.format == "auto")
        _write(resolved._replace(parts=[*between, *resolved.parts]), viewer, request)


def show(request: ShowRequest) -> int:
    """Returns the exit code."""
    viewer = _Viewer(request)
    try:
        with ExitStack() as resources:
            if request.live:
                _write_live(viewer, request, resources)
                return viewer.exit_code()
            resolved = resolve(request, resources)
            _write(resolved._replace(parts=viewer.noting_text(resolved.parts)), viewer, request)
            if resolved.check:
                resolved.check()
    except BrokenPipeError:
        # git would complain that its external diff failed, unless its own pager is what has quit.
        if not request.git_call or under_gits_pager():
            raise
    return viewer.exit_code()
