"""A change in each of its forms, as the library gives them."""

import html
import re
from itertools import chain
from typing import get_args

from ..errors import BadInputError
from ..stream.change import Change, FileChange, Hunk
from .compare.item_view import ItemView
from .compare.line_counts import changed_lines
from .compare.view import ChangeView, FileView, View
from .origins.blame import Blame
from .render.formats.json_change import item_json, json_lines
from .render.formats.markdown import markdown
from .render.formats.unified import unified_change
from .render.html.blame import blame_page
from .render.html.change_page import change_page, pair_page
from .render.layout.blame_layout import BlameLayout
from .render.layout.captions import Heading
from .render.layout.display_text import one_line
from .render.layout.options import DEFAULT_CONTEXT, EditLayout, Layout
from .render.terminal.diff import Look
from .render.terminal.drawn_change import draw_change, draw_pair
from .render.terminal.screen import Screen
from .render.terminal.themes import theme_named

# For guessing the height of a frame in a notebook, which it cannot be told.
_ROW_PIXELS, _CHARACTERS_IN_A_ROW, _TALLEST_FRAME = 21, 160, 600
_LARGEST_FRAME = 4 << 20  # characters. A notebook stores its pictures, and a browser draws them all at once


def _checked(context: int) -> int:
    if not isinstance(context, int) or context < 0:
        raise BadInputError(f"context must be a whole number from 0, not {context!r}")
    return context


def _layout(side_by_side: bool, context: int, edits: EditLayout, syntax: bool) -> Layout:
    if edits not in get_args(EditLayout):
        raise BadInputError(f"layout must be auto, lines or words, not {edits!r}")
    return Layout(side_by_side, _checked(context), edits=edits, syntax=syntax)


def _as_change(view: ChangeView | View) -> ChangeView:
    """A view becomes one file with no name. The items of two lists are drawn as lines."""
    if isinstance(view, ChangeView):
        return view
    view = view.lines if isinstance(view, ItemView) else view
    file = FileChange("", "", [Hunk(view.past, view.final)])
    return ChangeView(Change([file]), [FileView(file, [view])], moves_cross_files=True)


def as_text(
    view: ChangeView | View,
    *,
    context: int = DEFAULT_CONTEXT,
    side_by_side: bool = False,
    color: bool = False,
    width: int | None = None,
    layout: EditLayout = "auto",
    syntax: bool = True,
    theme: str = "auto",
) -> str:
    look = Look(theme_named(theme))
    screen = Screen(max(width or 120, 20), color, wraps=width is not None)
    chosen = _layout(side_by_side, context, layout, syntax)
    return "".join(
        draw_pair(_as_change(view), Heading(""), screen, chosen, look)
        if isinstance(view, View)
        else chain.from_iterable(draw_change(view.change, view.files, screen, chosen, look))
    )


def as_html(
    view: ChangeView | View,
    *,
    context: int = DEFAULT_CONTEXT,
    side_by_side: bool = False,
    title: str = "Changes",
    layout: EditLayout = "auto",
    syntax: bool = True,
) -> str:
    chosen = _layout(side_by_side, context, layout, syntax)
    return "".join(
        pair_page(_as_change(view), Heading(one_line(title)), chosen)
        if isinstance(view, View)
        else change_page([view], title, chosen)
    )


def as_frame(result: ChangeView | View | Blame) -> str:
    """Its page in a frame, which keeps the styles of the page and of a notebook apart."""
    if isinstance(result, Blame):
        page = "".join(blame_page(BlameLayout(result), "", None, has_edits=False))
    else:
        page = as_html(result, title="")
    if len(page) > _LARGEST_FRAME:
        return f"<p>{html.escape(repr(result))} is too large to draw in a notebook.</p>"
    page = page.replace("<meta ", '<base href="about:srcdoc"><meta ', 1)  # or a link would load the notebook in it
    shown = re.sub(r"(?s)<details>.*?</details>|<style>.*?</style>", "<p>", page)
    rows = (
        len(re.findall(r'class="(?:row|fold)|<(?:p|h2|li|tr)>(?!<)', shown))
        + len(re.sub(r"(?s)<script.*?</script>|<.*?>", "", shown)) // _CHARACTERS_IN_A_ROW
    )
    style = f"width:100%;height:{min(_ROW_PIXELS * (rows + 5), _TALLEST_FRAME)}px;border:0;resize:vertical"
    return f'<iframe sandbox="allow-scripts" title="bdiff" style="{style}" srcdoc="{html.escape(page)}"></iframe>'


def as_json(view: ChangeView | View) -> str:
    if isinstance(view, ItemView):
        return item_json(view)
    return "".join(json_lines(_as_change(view)))


def as_markdown(view: ChangeView | View, *, context: int = DEFAULT_CONTEXT) -> str:
    return markdown([_as_change(view)], _checked(context))


def as_unified(change: Change, *, context: int = DEFAULT_CONTEXT) -> bytes:
    return b"".join(unified_change(change, changed_lines(change), _checked(context)))
