"""Draw a whole change in a terminal, or as plain text."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from ....stream.change import Change, FileChange
from ...compare.view import ChangeView, FileView, can_cross_files
from ..layout.captions import Heading
from ..layout.change_captions import (
    ChangeSummary,
    change_summary,
    file_heading,
    files_changed,
    listed_files,
    pair_notes,
    plain_heading,
)
from ..layout.display_text import Segment, visible, width_of
from ..layout.options import Layout
from . import colours
from .diff import Look, draw_file
from .screen import FILE_MARK, Screen, linked

# The notes on the files start in one column, unless a path is wider than this.
_WIDEST_ALIGNED = 48


def draw_text(text: str, screen: Screen) -> str:
    """Text that is no diff, such as a commit's message. Of all that acts on a terminal, it keeps only git's colours."""
    parts = re.split(r"(\x1b\[[0-9;]*m|\r?\n)", text)
    parts[::2] = map(visible, parts[::2])
    parts[1::2] = ("\n" if part[-1] == "\n" else part * screen.color for part in parts[1::2])
    return "".join(parts)


def _draw_rows(rows: Iterable[list[Segment]], screen: Screen, address: str | None = None) -> str:
    return "".join(linked(screen.styled(part), address) + "\n" for row in rows for part in screen.fit(row))


def _draw_notes(notes: Iterable[str], screen: Screen) -> str:
    return "".join(screen.paragraph(note, colours.GREY) for note in notes)


def _draw_files(files: Sequence[FileChange], screen: Screen, look: Look) -> Iterator[str]:
    headings = list(map(plain_heading, files))
    column = max((width for file in headings if (width := width_of(file.title)) <= _WIDEST_ALIGNED), default=0)
    for file, (title, notes) in zip(files, headings, strict=True):
        padding = " " * (max(column - width_of(title), 0) + 2) * bool(notes)
        row = [Segment(f"  {title}{padding}"), Segment(", ".join(notes), colours.GREY)]
        yield _draw_rows([row], screen, look.link_to(file.new, screen))


def _draw_moves(summary: ChangeSummary, screen: Screen) -> str:
    rows = [
        [
            Segment("  "),
            Segment(f"⟦move {number}⟧", colours.badge(colours.move_tone(number))),
            Segment(f" {source} → {target}  "),
            Segment(size + ", edited" * is_edited, colours.GREY),
        ]
        for number, size, source, target, is_edited in summary.moves
    ]
    return _draw_rows(rows, screen) + _draw_notes((f"  {note}" for note in summary.notes), screen)


def draw_message(change: Change, screen: Screen) -> str:
    first, end, rest = draw_text(change.message.replace("\x1b", visible("\x1b")), screen).partition("\n")
    return screen.row([Segment(first, colours.BOLD)]) + rest if end else first


def _draw_file(view: FileView, screen: Screen, layout: Layout, look: Look) -> Iterator[str]:
    title, notes = file_heading(view)
    rule = FILE_MARK[0] * (screen.rule_width - width_of(f"{FILE_MARK}{title} "))
    row = [
        Segment(FILE_MARK, colours.HEADING),
        Segment(title, colours.BOLD),
        Segment(f" {rule}".rstrip(), colours.HEADING),
    ]
    yield _draw_rows([row] * bool(title), screen, look.link_to(view.file.new, screen)) + _draw_notes(notes, screen)
    yield from draw_file(view.hunks, [hunk.heading for hunk in view.file.hunks], screen, layout, look)


def draw_change(
    change: Change, views: Iterable[FileView], screen: Screen, layout: Layout, look: Look
) -> Iterator[Iterable[str]]:
    """In parts that need no later file. It opens with the files, and ends with the moves."""
    yield [draw_message(change, screen)] * bool(change.message)
    if is_listed := len(files := listed_files(change)) > 1:
        yield [screen.paragraph(files_changed(change), colours.BOLD)]
        yield _draw_files(files, screen, look)
    drawn = []
    for view in views:
        drawn.append(view)
        yield chain(["\n"] * (is_listed or len(drawn) > 1), _draw_file(view, screen, layout, look))
    summary = change_summary(whole := ChangeView(change, drawn, can_cross_files(change)))
    if summary.notes or ((summary.moves or whole.has_only_moved) and len(drawn) > 1):
        yield ["\n", screen.paragraph(summary.totals, colours.BOLD), _draw_moves(summary, screen)]


def draw_pair(view: ChangeView, heading: Heading, screen: Screen, layout: Layout, look: Look) -> Iterator[str]:
    """A change of one file, under a heading of the caller's. With no texts to show, that is all of it."""
    hunks = [hunk for file in view.files for hunk in file.hunks]
    above = screen if hunks else screen._replace(wraps=False)
    address = look.link_to(hunks[0].final_lines.path, screen) if hunks else None
    title = _draw_rows([[Segment(heading.title, colours.BOLD)]] * bool(heading.title), above, address)
    yield title + _draw_notes([*heading.details, *pair_notes(view)], above)
    yield from draw_file(hunks, (), screen, layout, look)
