"""A change in each of its forms, as the library gives them."""

from ..errors import BadInputError
from ..stream.change import Change
from .compare.changed_lines import changed_lines
from .compare.spans import ChangeView
from .render.html.change import change_page
from .render.json_change import json_lines
from .render.rows import DEFAULT_CONTEXT, Layout
from .render.terminal.change import draw_change
from .render.terminal.screen import Screen
from .render.unified import unified_change


def _checked(context: int) -> int:
    if not isinstance(context, int) or context < 0:
        raise BadInputError(f"context must be a whole number from 0, not {context!r}")
    return context


def as_text(
    view: ChangeView,
    *,
    context: int = DEFAULT_CONTEXT,
    side_by_side: bool = False,
    color: bool = False,
    width: int | None = None,
) -> str:
    screen = Screen(max(width or 120, 20), color, wraps=width is not None)
    return "".join(draw_change(view, screen, Layout(side_by_side, _checked(context))))


def as_html(
    view: ChangeView, *, context: int = DEFAULT_CONTEXT, side_by_side: bool = False, title: str = "Changes"
) -> str:
    return "".join(change_page([view], title, Layout(side_by_side, _checked(context))))


def as_json(view: ChangeView) -> str:
    return "".join(json_lines(view))


def as_unified(change: Change, *, context: int = DEFAULT_CONTEXT) -> bytes:
    return b"".join(unified_change(change, changed_lines(change), _checked(context)))
