"""Draw the history report in a terminal, on about one screen."""

from collections.abc import Iterator, Sequence
from math import ceil

from bdiff.report import ansi
from bdiff.report.ansi import Screen
from bdiff.report.captions import author_of, day_of, short_id, subject_of
from bdiff.report.glyphs import Segment, fitted, width_of
from bdiff.report.overview import Overview

_CHART_ROWS = 6
_WIDEST = 120
_WIDEST_BAR = 6
_BLOCKS = " ▁▂▃▄▅▆▇█"
_CHART, _REVERTS, _BLANKINGS = ansi.tone(32), ansi.tone(166), ansi.tone(197)


def _bars(values: Sequence[int], top: int, rows: int, bar_width: int) -> Iterator[str]:
    """From the top row down. Anything above nothing shows."""
    levels = len(_BLOCKS) - 1
    heights = [ceil(value * rows * levels / max(top, 1)) for value in values]
    for row in reversed(range(rows)):
        yield "".join(_BLOCKS[min(max(height - row * levels, 0), levels)] * bar_width for height in heights).rstrip()


def _chart(overview: Overview, screen: Screen) -> Iterator[str]:
    margin = max(len(f"{max(overview.distances):,}"), len("blankings"))
    room = max(screen.width - margin - 2, 1)
    columns = overview.columns(room)
    bar_width = min(room // len(columns), _WIDEST_BAR)
    top = max(column.distance for column in columns)

    def row(label: str, edge: str, bars: str, style: str) -> str:
        return screen.row([Segment(f"{label:>{margin}} {edge}", ansi.GREY), Segment(bars, style)])

    each = round(len(overview.distances) / len(columns))
    median = Segment(f"  a bar is the median of about {each:,} versions" * (each > 1), ansi.GREY)
    yield from map(screen.row, screen.fit([Segment("Distance to the final version", ansi.BOLD), median]))
    labels = [f"{top:,}", *[""] * (_CHART_ROWS - 2), "0"]
    for label, bars in zip(
        labels, _bars([column.distance for column in columns], top, _CHART_ROWS, bar_width), strict=True
    ):
        yield row(label, "┤" if label else "│", bars, _CHART)
    first, last = (
        " ".join(filter(None, (str(number), day_of(version))))
        for number, version in ((0, overview.first), (columns[-1].last, overview.final))
    )
    line = "─" * max(len(columns) * bar_width - len(first) - len(last) - 2, 0)
    yield row("version", "└", fitted(f"{first} {line} {last}", room).rstrip(), ansi.GREY)
    for label, style in (("reverts", _REVERTS), ("blankings", _BLANKINGS)):
        if any(counts := [getattr(column, label) for column in columns]):
            yield row(label, " ", next(_bars(counts, max(*counts, 2), 1, bar_width)), style)


def _steps(overview: Overview, screen: Screen) -> Iterator[str]:
    fields = (short_id, day_of, author_of, subject_of)
    table = [
        [f"version {step.number}", f"{step.gain:,} closer", *(field(step.version) for field in fields)]
        for step in overview.steps
    ]
    widths = [max(map(width_of, column)) for column in zip(*table, strict=True)]
    for name, gain, *known in table:
        rest = "  ".join(
            fitted(text, min(width, limit))
            for text, width, limit in zip(known, widths[2:], (12, 10, 16, _WIDEST), strict=True)
            if width
        )
        start = [Segment(f"  {name:{widths[0]}}  "), Segment(f"{gain:>{widths[1]}}  ", ansi.GREEN)]
        room = max(screen.width - widths[0] - widths[1] - 6, 0)
        yield screen.row([*start, Segment(fitted(rest.rstrip(), room).rstrip(), ansi.GREY)])


def draw_history(overview: Overview, title: str, command: str, screen: Screen) -> Iterator[str]:
    """`command` shows the edit that is worth a look."""
    screen = screen._replace(width=min(screen.width, _WIDEST), wraps=True)
    yield from map(
        screen.row, screen.fit([Segment(title, ansi.BOLD), Segment(f"  B = {overview.B}, S = {overview.S}", ansi.GREY)])
    )
    totals = [(name, value, max(len(name), len(value)) + 3) for name, value in overview.totals()]
    yield screen.paragraph("".join(name.ljust(width) for name, _, width in totals).rstrip(), ansi.GREY)
    yield screen.paragraph("".join(value.ljust(width) for _, value, width in totals).rstrip())
    yield "\n"
    yield from _chart(overview, screen)
    if overview.steps:
        yield screen.paragraph("What brought it closest", ansi.BOLD)
        yield from _steps(overview, screen)
    for sentence in overview.events(max(screen.width // 25, 1)):
        yield screen.paragraph(sentence)
    # A command that is wrapped could not be pasted.
    yield screen.row([Segment(f"See version {overview.worth_a_look}'s edit: ", ansi.GREY), Segment(command, ansi.BOLD)])
