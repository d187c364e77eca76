"""Draw a whole change in a terminal, or as plain text."""

import re
from collections.abc import Iterator

from ...compare.spans import ChangeView
from ..captions import Heading, summary_notes
from ..change_captions import ChangeSummary, change_summary
from ..display_text import Segment, visible, width_of
from ..rows import Layout, file_rows
from . import colours
from .diff import draw_heading, draw_rows
from .screen import Screen

# The notes on the files start in one column, unless a path is wider than this.
_WIDEST_ALIGNED = 48


def draw_text(text: str, screen: Screen) -> str:
    """Text that is no diff, such as a commit's message. Of all that acts on a terminal, it keeps only git's colours."""
    parts = re.split(r"(\x1b\[[0-9;]*m|\r?\n)", text)
    parts[::2] = map(visible, parts[::2])
    parts[1::2] = ("\n" if part[-1] == "\n" else part * screen.color for part in parts[1::2])
    return "".join(parts)


def _draw_summary(summary: ChangeSummary, screen: Screen) -> Iterator[str]:
    column = max((width for file in summary.files if (width := width_of(file.title)) <= _WIDEST_ALIGNED), default=0)
    rows = [[Segment(summary.totals, colours.BOLD)]]
    for title, notes in summary.files:
        rows.append(
            [Segment(f"  {title}  " + " " * (column - width_of(title))), Segment(", ".join(notes), colours.GREY)]
        )
    for number, size, source, target, is_edited in summary.moves:
        label = Segment(f"⟦move {number}⟧", colours.badge(colours.move_tone(number)))
        rows.append(
            [
                Segment("  "),
                label,
                Segment(f" {source} → {target}  "),
                Segment(size + ", edited" * is_edited, colours.GREY),
            ]
        )
    rows += ([Segment(f"  {note}", colours.GREY)] for note in summary.notes)
    return (screen.row(part) for row in [*rows, []] for part in screen.fit(row))


def _for_screen(layout: Layout, screen: Screen) -> Layout:
    """Programs may read text with no colour, and its brackets say what is old and what is new."""
    return layout._replace(edits="words") if layout.edits == "auto" and not screen.color else layout


def draw_change(view: ChangeView, screen: Screen, layout: Layout) -> Iterator[str]:
    layout = _for_screen(layout, screen)
    if message := view.change.message.replace("\x1b", visible("\x1b")):
        first, end, rest = draw_text(message, screen).partition("\n")
        yield screen.row([Segment(first, colours.BOLD)]) + rest if end else first
    summary = change_summary(view)
    if len(view.files) > 1 or summary.moves:
        yield from _draw_summary(summary, screen)
    for k, ((file, hunks), heading) in enumerate(zip(view.files, summary.files, strict=True)):
        yield "\n" * (k > 0) + draw_heading(heading, [], screen)
        yield from draw_rows(
            file_rows(hunks, layout, [hunk.heading for hunk in file.hunks]), screen, layout.side_by_side
        )


def draw_pair(view: ChangeView, heading: Heading, screen: Screen, layout: Layout) -> Iterator[str]:
    """A change of one file, under a heading of the caller's. With no texts to show, that is all of it."""
    hunks = [hunk for file in view.files for hunk in file.hunks]
    yield (
        draw_heading(heading, summary_notes(hunks), screen)
        if hunks
        else draw_heading(heading, [], screen._replace(wraps=False))
    )
    yield from draw_rows(file_rows(hunks, _for_screen(layout, screen)), screen, layout.side_by_side)
