"""Draw who owns the files of some folders, in a terminal or as plain text."""

from collections.abc import Iterator
from itertools import accumulate, pairwise

from ..layout.display_text import Segment, fitted, one_line, width_of
from ..layout.owners import OwnedPath, Owners, main_owners
from . import colours
from .screen import Screen

_LETTERS, _OTHERS = "ABCDEFGH", "·"  # with no colour, these stand for the largest authors and for the rest
_BAR_WIDTH, _NAMED_OWNERS = 30, 2


def _marks(owners: Owners, screen: Screen) -> dict[str, Segment]:
    keys = zip(owners.root.ranked, _LETTERS, colours.AUTHOR_TONES, strict=False)
    return {author: Segment("■" if screen.color else letter, colours.tone(tone)) for (author, _), letter, tone in keys}


def _bar(owned: OwnedPath, marks: dict[str, Segment], width: int) -> list[Segment]:
    """The authors come in one order in every bar, so that they can be compared down the rows."""
    if not owned.size:
        return [Segment(" " * width)]
    ends = [round(width * size / owned.size) for size in accumulate((owned.authors[one] for one in marks), initial=0)]
    parts = zip([*marks.values(), Segment(_OTHERS, colours.GREY)], pairwise([*ends, width]), strict=True)
    return [Segment(mark.text * (end - start), mark.style) for mark, (start, end) in parts]


def _paths(owners: Owners, marks: dict[str, Segment], screen: Screen) -> Iterator[str]:
    rows, digits = owners.root.rows, len(f"{owners.root.size:,}")
    name_width, bar_width = max(width_of(one_line(row.label)) for row in rows), _BAR_WIDTH
    if screen.wraps:
        name_width, bar_width = min(name_width, screen.width * 2 // 5), min(bar_width, screen.width // 4)
    room = screen.width - name_width - digits - bar_width - 3
    for row in rows:
        names = [", ".join(main_owners(row, count)) for count in range(_NAMED_OWNERS, 0, -1)]
        if screen.wraps:
            names = [*(text for text in names if width_of(text) <= room), fitted(names[-1], max(room, 0))]
        name = Segment(fitted(one_line(row.label), name_width), colours.BOLD if row.children else "")
        size = Segment(f" {row.size:>{digits},} ", colours.GREY)
        owned = [*_bar(row, marks, bar_width), Segment(f" {names[0]}".rstrip())] if row.size else []
        yield screen.row([name, size if owned else Segment(size.text.rstrip(), size.style), *owned])


def draw_owners(owners: Owners, title: str, screen: Screen) -> Iterator[str]:
    yield screen.paragraph(title, colours.BOLD)
    for note in filter(None, (owners.summary(), owners.left_out_note())):
        yield screen.paragraph(note, colours.GREY)
    if not owners.root.children:
        return
    marks, total = _marks(owners, screen), owners.root.size
    yield "\n"
    yield from _paths(owners, marks, screen)
    yield "\n"
    for author, size in owners.root.ranked:
        figures = Segment(f" {size / total:6.1%} {size:>{len(f'{total:,}')},} ", colours.GREY)
        name = fitted(author, max(screen.width - 1 - len(figures.text), 1)).rstrip() if screen.wraps else author
        yield screen.row([marks.get(author, Segment(_OTHERS, colours.GREY)), figures, Segment(name)])
