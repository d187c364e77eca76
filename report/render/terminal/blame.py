"""Draw a blame in a terminal, or as plain text."""

import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby

from ..layout.blame_layout import BlamedLine, BlamedText, BlameLayout
from ..layout.captions import counted
from ..layout.display_text import Segment, fitted, visible, width_of
from . import colours
from .screen import Screen

_MOST_AUTHORS = 6
_BAR_WIDTH = 24
_WIDEST_AUTHOR = 16
# The gutter takes at most this part of the screen. It drops a revision's id, and then the day, to fit. If higher, the
# text wraps sooner. In git it keeps all its columns unless they take more than the second part.
_GUTTER_PART, _GIT_GUTTER_PART = 0.25, 0.5
# A line longer than the screen gets a new row where a version's text of this length starts, so the gutter can name
# it. If lower, a paragraph falls into many short rows. If higher, the gutter misses the authors of whole sentences.
_OWN_ROW = 40
# The subjects get a column of these widths if it leaves room for this part of the lines. If that is higher, a few long
# lines take the column away. If lower, much of the text wraps.
_NARROWEST_SUBJECT, _WIDEST_SUBJECT, _UNWRAPPED_PART = 16, 50, 0.95


def _shares(layout: BlameLayout, screen: Screen) -> Iterator[str]:
    shares = layout.author_shares()
    if len(shares) > _MOST_AUTHORS + 1:
        others = shares[_MOST_AUTHORS:]
        shares[_MOST_AUTHORS:] = [(counted(len(others), "other"), sum(share for _, share in others))]
    width = min(max((width_of(author) for author, _ in shares), default=0), screen.width // 2)
    for author, share in shares:
        bar = "━" * round(share / max(share for _, share in shares) * min(_BAR_WIDTH, screen.width // 4))
        yield screen.row([Segment(f"{share:6.1%} {fitted(author, width)} "), Segment(bar, colours.GREY)])


def _gutters(layout: BlameLayout, screen: Screen) -> dict[int, str]:
    labels = {key: layout.label(key) for key in layout.edits}
    widths = [max(map(width_of, column)) for column in zip(*labels.values(), strict=True)]
    is_asked_for = layout.long_ids or layout.raw_times
    widths = widths if is_asked_for else [min(width, _WIDEST_AUTHOR) for width in widths]
    part, dropped = (_GIT_GUTTER_PART, [2]) if layout.blame.is_from_git else (_GUTTER_PART, [1, 2])
    for column in dropped:
        if screen.wraps and not is_asked_for and sum(widths) > part * screen.width:
            widths[column] = 0
    return {
        key: " ".join(fitted(text, width) for text, width in zip(label, widths, strict=True) if width)
        for key, label in labels.items()
    }


def _passages(line: list[BlamedText], width: int) -> Iterator[list[Segment]]:
    """Each segment's style is its edit's key."""
    is_long = sum(len(part.text) for part in line) > width
    passage: list[Segment] = []
    leader = None
    for text, version, _ in line:
        if is_long and len(text) >= _OWN_ROW and version != leader:
            if leader is not None and (text[0] == " " or not passage[-1].text[-1].isalnum()):
                yield passage
                passage, text = [], text.removeprefix(" ")
            leader = version
        passage.append(Segment(visible(text), str(version)))
    yield passage


def _by_most(layout: BlameLayout, screen: Screen) -> Iterator[str]:
    styles = {key: colours.tone(colours.AGE_TONES[age]) for key, age in layout.ages.items()}
    blame, lines, gutters = layout.blame, list(layout.lines()), _gutters(layout, screen)
    digits, above = len(str(lines[-1].number if lines else 0)), None
    gutter_width = max(map(width_of, gutters.values()), default=0)
    indent = gutter_width + digits + 7
    for line in lines:
        label = str(line.number)
        # In git the gutter speaks of the whole line, as git's does. Elsewhere a line is often a long paragraph.
        for passage in _passages(line.parts, sys.maxsize if blame.is_from_git else screen.width - indent):
            for row in screen.fit(passage, indent):
                sizes: Counter[int] = Counter()
                for text, edit in row:
                    sizes[int(edit)] += len(text.strip())
                main = line.main_edit if blame.is_from_git else sizes.most_common(1)[0][0]
                others = sum(size > 0 for edit, size in sizes.items() if edit != main)
                # A pipe's reader may see one row alone, so there every row names its edit.
                is_named = main != above or not screen.wraps or (blame.is_from_git and label)
                gutter = gutters[main] if is_named else " " * gutter_width
                more = f"+{min(others, 9)}" if others else ""
                margin = Segment(f" {more:2} {label:>{digits}} ", colours.GREY)
                text_row = [Segment(text, styles[int(edit)]) for text, edit in row]
                yield screen.row([Segment(gutter, styles[main]), margin, Segment("│ ", styles[main]), *text_row])
                label, above = "", main


def _subject_width(layout: BlameLayout, lines: Sequence[BlamedLine], room: int, tabs: int) -> int:
    """Of a column for the subjects, or 0 if the text needs the room."""
    wanted = min(max((width_of(layout.subject(key)) for key in layout.edits), default=0), _WIDEST_SUBJECT)
    widths = sorted(sum(len(part.text.expandtabs(tabs)) for part in line.parts) for line in lines)
    width = min(wanted, room - 1 - (widths[int(_UNWRAPPED_PART * len(widths))] if widths else 0))
    return width if width >= min(wanted, _NARROWEST_SUBJECT) else 0


def _by_last_change(layout: BlameLayout, screen: Screen) -> Iterator[str]:
    """With no column for it, a subject stands in the second row of its lines, in place of the author and the day."""
    lines, gutters = list(layout.lines()), _gutters(layout, screen)
    digits, gutter_width = len(str(lines[-1].number if lines else 0)), max(map(width_of, gutters.values()), default=0)
    indent = gutter_width + digits + 6
    subject_width = _subject_width(
        layout, lines, screen.width - indent if screen.wraps else sys.maxsize, screen.tab_width
    )
    indent += subject_width and subject_width + 1
    for key, own in groupby(lines, lambda line: line.main_edit):
        tone, subject, count = colours.AGE_TONES[layout.ages[key]], layout.subject(key), 0
        style = colours.tone(tone)
        in_column = f" {fitted(subject, subject_width)}" * bool(subject_width)
        in_gutter = fitted(f"{layout.label(key)[0]} {subject}", gutter_width) if subject and not in_column else ""
        for line in own:
            written = colours.badge(tone) if line.is_partly_older else style
            text = [Segment(visible(part.text), "" if part.is_older else written) for part in line.parts]
            margin = f" {'-' if line.only_lost_text else ' '} {line.number:>{digits}} "
            for row in screen.fit(text, indent):
                # A pipe's reader may see one row alone, so there every row names its edit.
                if count == 0 or not screen.wraps:
                    gutter = gutters[key] + in_column
                else:
                    gutter = in_gutter if count == 1 and in_gutter else layout.label(key)[0] * bool(margin.strip())
                    gutter = fitted(gutter, gutter_width + width_of(in_column))
                yield screen.row([Segment(gutter, style), Segment(margin, colours.GREY), Segment("│ ", style), *row])
                count, margin = count + 1, " " * len(margin)


def draw_blame(layout: BlameLayout, title: str, screen: Screen) -> Iterator[str]:
    yield screen.paragraph(title, colours.BOLD)
    scale = [
        Segment(" · old ", colours.GREY),
        *(Segment("■", colours.tone(tone)) for tone in colours.AGE_TONES),
        Segment(" new", colours.GREY),
    ]
    yield from map(screen.row, screen.fit([Segment(layout.summary(), colours.GREY), *scale * screen.color]))
    yield from _shares(layout, screen)
    yield "\n"
    yield from (_by_last_change if layout.by_last_change else _by_most)(layout, screen)
