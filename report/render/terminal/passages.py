"""Draw the passages that were most fought over."""

from collections.abc import Iterable, Iterator, Sequence
from heapq import nlargest

from ...origins.log.passages import PassageLife
from ...text.lines import as_str
from ..layout.captions import author_of, counted, day_of
from ..layout.display_text import Segment, fitted, one_line, width_of
from . import colours
from .screen import Screen

DEFAULT_COUNT = 20
_SHORTEST = 16  # a shorter passage says little alone, so it is listed last
_WIDEST_NAME, _LONGEST_TEXT = 20, 200


def _table(listed: Iterable[tuple[frozenset[int], PassageLife]], screen: Screen) -> Iterator[str]:
    rows = [("removed", "wholesale", "now", "version", "date", "author", "text")]
    for removals, life in listed:
        counts = str(len(removals)), str(len(life.outs) - len(removals))
        about = str(life.version), day_of(life.details), author_of(life.details)
        text = one_line(" ".join(as_str(life.text[:_LONGEST_TEXT]).split()))
        rows.append((*counts, "stands" if len(life.ins) > len(life.outs) else "gone", *about, text))
    *columns, texts = zip(*rows, strict=True)
    widths = [min(max(map(width_of, column)), _WIDEST_NAME) * any(column[1:]) for column in columns]
    for k, (row, text) in enumerate(zip(rows, texts, strict=True)):
        cells = ((cell, width) for cell, width in zip(row, widths, strict=False) if width)
        start = "".join(fitted(cell.rjust(width * cell.isdigit()), width) + " " for cell, width in cells)
        text = fitted(text, max(screen.width - width_of(start), _SHORTEST)).rstrip() if screen.wraps else text
        yield screen.row([Segment(start, colours.GREY), Segment(text, "" if k else colours.GREY)])


def _rank(entry: tuple[frozenset[int], PassageLife]) -> tuple[bool, int, int, int]:
    removals, life = entry
    return len(life.text) >= _SHORTEST, len(removals), len(life.ins) > 1, len(life.text)


def draw_passages(
    lives: Iterable[PassageLife], lengths: Sequence[int], most: int, title: str, screen: Screen
) -> Iterator[str]:
    """A version that removes half the document or more, as a blanking does, is no fight over any one passage."""
    wholesale = {number for number in range(1, len(lengths)) if 2 * lengths[number] <= lengths[number - 1]}
    count = standing = 0
    longest: dict[frozenset[int], PassageLife] = {}  # of those that the same versions removed
    for life in lives:
        count, standing = count + 1, standing + (len(life.ins) > len(life.outs))
        if life.outs and life.text.strip():
            removals = frozenset(life.outs) - wholesale
            if len(life.text) > len(longest.setdefault(removals, life).text):
                longest[removals] = life
    yield screen.paragraph(title, colours.BOLD)
    whole = f"{counted(count, 'passage')} in {counted(len(lengths), 'version')}"
    yield screen.paragraph(f"{whole}, of which {standing:,} stand in the end", colours.GREY)
    if longest and most:
        note = "These were removed most often. Wholesale removals, of half the document or more, are counted apart."
        yield screen.paragraph(note, colours.GREY) + "\n"
        yield from _table(nlargest(most, longest.items(), key=_rank), screen)
