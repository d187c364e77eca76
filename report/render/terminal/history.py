"""Draw the history report in a terminal, on about one screen."""

from collections.abc import Iterator, Sequence
from math import ceil

from ...origins.log.overview import Overview
from ..layout.captions import author_of, day_of, labelled_totals, reverts_and_blankings, short_id, subject_of
from ..layout.display_text import Segment, fitted, width_of
from ..layout.script_marks import COST_NOTE, COST_TITLE, INSERT, MARKS_NOTE, Mark, MarkedVersion, marks_of
from . import colours
from .screen import Screen

_CHART_ROWS = 6
_WIDEST = 120
_WIDEST_BAR = 6
_BLOCKS = " ▁▂▃▄▅▆▇█"


def _bars(values: Sequence[int], top: int, rows: int, bar_width: int) -> Iterator[str]:
    """From the top row down. Anything above nothing shows."""
    levels = len(_BLOCKS) - 1
    heights = [ceil(value * rows * levels / max(top, 1)) for value in values]
    for row in reversed(range(rows)):
        yield "".join(_BLOCKS[min(max(height - row * levels, 0), levels)] * bar_width for height in heights).rstrip()


def _chart(overview: Overview, screen: Screen) -> Iterator[str]:
    margin = max(len(f"{max(overview.costs):,}"), len("blankings"))
    room = max(screen.width - margin - 2, 1)
    bars = overview.bars(room)
    bar_width = min(room // len(bars), _WIDEST_BAR)
    top = max(bar.cost for bar in bars)

    def row(label: str, edge: str, blocks: str, style: str) -> str:
        return screen.row([Segment(f"{label:>{margin}} {edge}", colours.GREY), Segment(blocks, style)])

    each = round(len(overview.costs) / len(bars))
    median = Segment(f"  a bar is the median of about {each:,} versions" * (each > 1), colours.GREY)
    yield from map(screen.row, screen.fit([Segment(COST_TITLE, colours.BOLD), median]))
    labels = [f"{top:,}", *[""] * (_CHART_ROWS - 2), "0"]
    for label, blocks in zip(labels, _bars([bar.cost for bar in bars], top, _CHART_ROWS, bar_width), strict=True):
        yield row(label, "┤" if label else "│", blocks, colours.COST)
    first, last = (
        " ".join(filter(None, (str(number), day_of(version))))
        for number, version in ((0, overview.first), (bars[-1].last, overview.final))
    )
    line = "─" * max(len(bars) * bar_width - len(first) - len(last) - 2, 0)
    yield row("version", "└", fitted(f"{first} {line} {last}", room).rstrip(), colours.GREY)
    for label, style in (("reverts", colours.REVERT), ("blankings", colours.BLANKING)):
        if any(counts := [getattr(bar, label) for bar in bars]):
            yield row(label, " ", next(_bars(counts, max(*counts, 2), 1, bar_width)), style)


def _cheaper_versions(overview: Overview, screen: Screen) -> Iterator[str]:
    fields = (short_id, day_of, author_of, subject_of)
    table = [
        [f"version {cheaper.number}", f"{cheaper.saving:,} cheaper", *(field(cheaper.version) for field in fields)]
        for cheaper in overview.cheaper_versions
    ]
    widths = [max(map(width_of, bar)) for bar in zip(*table, strict=True)]
    for name, saving, *known in table:
        rest = "  ".join(
            fitted(text, min(width, limit))
            for text, width, limit in zip(known, widths[2:], (12, 10, 16, _WIDEST), strict=True)
            if width
        )
        start = [Segment(f"  {name:{widths[0]}}  "), Segment(f"{saving:>{widths[1]}}  ", colours.GREEN)]
        room = max(screen.width - widths[0] - widths[1] - 6, 0)
        yield screen.row([*start, Segment(fitted(rest.rstrip(), room).rstrip(), colours.GREY)])


def _strips(widths: Sequence[int], room: int) -> Iterator[range]:
    """The places of each row, when characters of these widths wrap."""
    start = used = 0
    for place, width in enumerate(widths):
        if used + width > room and place > start:
            yield range(start, place)
            start, used = place, 0
        used += width
    yield range(start, len(widths))


def _style_of(mark: Mark) -> str:
    return colours.GREEN if mark.label == INSERT else colours.tone(colours.move_tone(mark.block))


def _marked_version(text: MarkedVersion, screen: Screen) -> Iterator[str]:
    widths, name = list(map(width_of, text.characters)), f"  {text.name:7}"
    for places in _strips(widths, screen.width - len(name)):
        yield screen.row([Segment(name, colours.GREY), Segment("".join(text.characters[k] for k in places))])
        name = " " * len(name)
        for row in text.rows:
            if marked := [k for k in places if k in row]:
                marks = (
                    Segment(row[k].label * widths[k], _style_of(row[k])) if k in row else Segment(" " * widths[k])
                    for k in range(places.start, marked[-1] + 1)
                )
                yield screen.row([Segment(name), *marks])


def _scripts(overview: Overview, screen: Screen) -> Iterator[str]:
    for number, drawn in enumerate(overview.drawn_scripts):
        caption, past, final = marks_of(number, *drawn)
        yield screen.paragraph(caption, colours.BOLD)
        yield from _marked_version(past, screen)
        yield from _marked_version(final, screen)
    yield screen.paragraph(MARKS_NOTE, colours.GREY)
    yield "\n"


def draw_history(overview: Overview, title: str, command: str, screen: Screen) -> Iterator[str]:
    """`command` shows the edit of the overview's example version."""
    screen = screen._replace(width=min(screen.width, _WIDEST), wraps=True)
    yield from map(
        screen.row,
        screen.fit([Segment(title, colours.BOLD), Segment(f"  B = {overview.B}, S = {overview.S}", colours.GREY)]),
    )
    totals = [(name, value, max(len(name), len(value)) + 3) for name, value in labelled_totals(overview.totals)]
    yield screen.paragraph("".join(name.ljust(width) for name, _, width in totals).rstrip(), colours.GREY)
    yield screen.paragraph("".join(value.ljust(width) for _, value, width in totals).rstrip())
    yield "\n"
    if overview.drawn_scripts:
        yield from _scripts(overview, screen)
    yield from _chart(overview, screen)
    yield screen.paragraph(COST_NOTE, colours.GREY)
    if overview.cheaper_versions:
        yield screen.paragraph("What cut the cost most", colours.BOLD)
        yield from _cheaper_versions(overview, screen)
    for sentence in reverts_and_blankings(overview, max(screen.width // 25, 1)):
        yield screen.paragraph(sentence)
    # A command that is wrapped could not be pasted.
    yield screen.row(
        [Segment(f"See version {overview.example_version}'s edit: ", colours.GREY), Segment(command, colours.BOLD)]
    )
