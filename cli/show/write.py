"""Make a view of each change, and write it in the form that was asked for."""

from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from functools import partial

from ...errors import BadInputError
from ...report.compare.view import ChangeView, FileView
from ...report.compare.whole_change import compare_change, file_views
from ...report.render.terminal.screen import FILE_MARK, Screen
from ...stream.change import UNMERGED, Change
from ...stream.changes.patch_text import DiffSummary, UndrawnDiff, WordDiff, with_messages, without_colours
from ...stream.detect.source import Reading
from ...stream.io.encoding import to_utf8
from ...stream.io.framing import whole_records
from ...stream.io.inputs import Input, name_of
from ..output import FLUSH, Output, open_output, save_page
from ..signals import raising_on_signal
from ..sources.opening import reading_of
from ..terminal.comparing import comparing
from ..terminal.drawing import is_watched, under_gits_pager
from ..terminal.pager import present
from .request import PairNames, Resolved, ShowRequest
from .resolve import check_request, resolve


class _Viewer:
    def __init__(self, request: ShowRequest) -> None:
        self._request = request
        self.found_difference = False

    def exit_code(self) -> int:
        return int(self.found_difference and self._request.exit_code)

    def noting_text(self, parts: Iterable[str | Change]) -> Iterator[str | Change]:
        """Text that is passed on may hold a difference too."""
        for part in parts:
            self.found_difference |= isinstance(part, UndrawnDiff | DiffSummary)
            yield part

    def __call__(self, change: Change) -> ChangeView:
        with comparing():
            view = compare_change(change, self._request.comparing)
        self.found_difference |= view.differs
        return view

    def file_by_file(self, change: Change) -> Iterator[FileView]:
        """With no progress bar, since a pager may have the screen."""
        views = file_views(change, self._request.comparing)
        for _ in change.files:
            with comparing(with_bar=False):
                view = next(views)
            self.found_difference |= view.differs
            yield view


def _with_conflicts(parts: Iterable[str | Change], request: ShowRequest) -> Iterator[str | Change]:
    for part in parts:
        is_combined = type(part) is UndrawnDiff and "<<<<<<<" in part
        if is_combined or (isinstance(part, Change) and any(UNMERGED in file.notes for file in part.files)):
            from .conflicts import with_conflicts_drawn

            yield from with_conflicts_drawn(part, request)
        else:
            yield part


def _passed_on(text: str, screen: Screen) -> str:
    from ...report.render.terminal.drawn_change import draw_text

    return draw_text(text, screen._replace(color=screen.color or isinstance(text, WordDiff)))


def _drawn(resolved: Resolved, view_of: _Viewer, request: ShowRequest, screen: Screen) -> Iterator[str]:
    from ...report.render.terminal.drawn_change import draw_change, draw_pair
    from .look import layout_for, looks_for

    layout, look_of = layout_for(request), looks_for(request, resolved)
    for part in resolved.parts:
        if isinstance(part, str):
            yield from (_passed_on(part, screen), FLUSH)
        elif resolved.pair is not None:
            view, has_texts = view_of(part), any(file.hunks for file in part.files)
            # A pipe gets nothing for two equal versions, as from diff.
            if view.differs or view.has_only_moved or request.git_call or (has_texts and screen.wraps):
                yield from draw_pair(view, resolved.pair.heading, screen, layout, look_of(part))
                yield "\n" * bool(has_texts and request.git_call)
        else:
            for rows in draw_change(part, view_of.file_by_file(part), screen, layout, look_of(part)):
                yield from rows
                yield FLUSH


def _stat(resolved: Resolved, viewer: _Viewer, request: ShowRequest, screen: Screen) -> Iterator[str]:
    from ...report.compare.line_counts import file_stats
    from ...report.render.terminal.drawn_change import draw_message
    from ...report.render.terminal.stat import draw_stat

    for part in resolved.parts:
        if isinstance(part, str):
            yield _passed_on(part, screen)
            continue
        stats = file_stats(part.files, request.comparing)
        if resolved.pair:  # their two names are no rename
            stats = [stat for stat in stats if stat.added or stat.removed or stat.file.is_binary]
        viewer.found_difference |= bool(stats) or any(file.notes for file in part.files)
        yield from (draw_message(part, screen), *draw_stat(stats, screen), FLUSH)


def _coloured_patch(resolved: Resolved, viewer: _Viewer, request: ShowRequest, screen: Screen) -> Iterator[str]:
    from ...report.render.terminal.patch import coloured_patch
    from .look import layout_for, looks_for

    layout, theme = layout_for(request), looks_for(request, resolved)(Change([])).theme
    for part in resolved.parts:
        if isinstance(part, str):
            yield _passed_on(part, screen)
            continue
        for view in viewer.file_by_file(part):
            if view.file.patch is None:
                raise BadInputError(f"--color-only would lose lines: {view.file.error}")
            yield from coloured_patch(view, screen, layout, theme)


def _written_as_json(parts: Iterable[str | Change], viewer: _Viewer, pair: PairNames | None) -> Iterator[ChangeView]:
    from ...report.render.formats.json_change import json_lines, passed_on_lines

    def with_text_written(output: Output) -> Iterator[str | Change]:
        for part in parts:
            if isinstance(part, UndrawnDiff | DiffSummary):
                output.write("".join(passed_on_lines(part)))
            yield part

    with open_output(None) as output:
        for view in map(viewer, with_messages(with_text_written(output))):
            output.write("".join(json_lines(view, {"old": pair.old, **(pair.details or {})} if pair else {})))
            yield view


def _write_unified(resolved: Resolved, viewer: _Viewer, context: int) -> None:
    from ...report.compare.line_counts import changed_lines
    from ...report.render.formats.unified import unified_change, unified_pair

    write = partial(unified_pair, resolved.pair.old, resolved.pair.new) if resolved.pair else unified_change
    with open_output(None) as output:
        for part in resolved.parts:
            if isinstance(part, Change):
                output.write(b"".join(write(part, changed_lines(part), context)))
                viewer.found_difference |= bool(part.files)
            elif isinstance(part, UndrawnDiff):
                output.write(without_colours(part).encode(errors="surrogateescape"))


def _write(resolved: Resolved, viewer: _Viewer, request: ShowRequest) -> None:
    # The other formats are of the files as they are.
    if request.format in ("auto", "json", "markdown") and resolved.pair is None:
        resolved = resolved._replace(parts=_with_conflicts(resolved.parts, request))
    views: Iterator[ChangeView] = map(viewer, with_messages(resolved.parts))
    if request.format == "json":
        views = _written_as_json(resolved.parts, viewer, resolved.pair)
    if request.format == "markdown":
        from ...report.render.formats.markdown import markdown

        every = list(views)
        with open_output(None) as output:
            output.write(markdown(every, request.context))
        views = iter(every)
    if (html := request.drawing.html) is not None:
        from ...report.render.html.change_page import change_page, pair_page
        from .look import layout_for

        pair, layout, is_piped = resolved.pair, layout_for(request), resolved.title == name_of("-")
        save_page(
            html,
            pair_page(next(views), pair.heading, layout)
            if pair
            else change_page(views, resolved.title, layout, is_piped),
        )
    elif request.format in ("json", "markdown"):
        deque(views, maxlen=0)
    elif request.format == "unified":
        _write_unified(resolved, viewer, request.context)
    else:
        draw = {"stat": _stat, "color-only": _coloured_patch}.get(request.format, _drawn)
        present(request.drawing, partial(draw, resolved, viewer, request), viewer.exit_code, f"^{FILE_MARK}")


def write_changes(resolved: Resolved, request: ShowRequest) -> None:
    """For another command, which has read them itself."""
    _write(resolved, _Viewer(request), request)


def _write_live(viewer: _Viewer, request: ShowRequest, resources: ExitStack) -> None:
    from .live import resolve_live

    request = request._replace(drawing=request.drawing.unpaged())
    for k, resolved in enumerate(resolve_live(request, resources)):
        between = ["\n"] * (k > 0 and request.format == "auto")
        _write(resolved._replace(parts=[*between, *resolved.parts]), viewer, request)


def _pass_on(source: Input, request: ShowRequest) -> None:
    """A program gets the same bytes. A terminal gets nothing that would act on it but colours."""
    with open_output(None) as output:
        if not is_watched(output):
            for chunk in source.chunks():
                output.write(chunk)
            return
    chunks = to_utf8(source, request.source.options.encoding).chunks()
    lines = whole_records(chunks, b"\n", request.source.max_version_size, f"a line of {source.name}")
    texts = (block[start:end].decode(errors="surrogateescape") for block, start, end in lines)
    present(request.drawing, lambda screen: (part for text in texts for part in (_passed_on(text, screen), FLUSH)))


def show(request: ShowRequest, reading: Reading | None = None) -> int:
    """Returns the exit code. `reading` is that of the request's source, if that is known already."""
    viewer = _Viewer(request)
    try:
        with ExitStack() as resources:
            if request.live:
                _write_live(viewer, request, resources)
                return viewer.exit_code()
            check_request(request)
            reading = reading or reading_of(request.source, resources)
            if reading.opened and reading.kind == "text":
                _pass_on(reading.opened.source, request)
                return 0
            with raising_on_signal():  # git's working copies are read through temporary files
                resolved = resolve(request, reading, resources)
            _write(resolved._replace(parts=viewer.noting_text(resolved.parts)), viewer, request)
            if resolved.check:
                resolved.check()
    except BrokenPipeError:
        # git would complain that its external diff failed, unless its own pager is what has quit.
        if not request.git_call or under_gits_pager():
            raise
    return viewer.exit_code()
