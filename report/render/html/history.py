"""The history report as a web page."""

from collections.abc import Iterator, Sequence

from ...origins.log.overview import Bar, Overview
from ..layout.captions import (
    Heading,
    author_of,
    counted,
    day_of,
    labelled_totals,
    reverts_and_blankings,
    short_id,
    subject_of,
)
from ..layout.script_marks import COST_NOTE, COST_TITLE, INSERT, MARKS_NOTE, Mark, MarkedVersion, marks_of
from .page import DATES_NOTE, escaped, page

_MOST_BARS = 300
_MOST_EVENTS = 30
_BLOCK_STYLES = 6  # those of moves, in page.css
_STRIPS = "reverts", "blankings"
_LEAST_HEIGHTS = {"cost": 0.5, "reverts": 10, "blankings": 10}  # in percent, so that any bar shows


def _tip(bar: Bar) -> str:
    versions = f"version {bar.first}: cost"
    if bar.last > bar.first:
        versions = f"versions {bar.first} to {bar.last}: median cost"
    events = [counted(count, noun) for count, noun in ((bar.reverts, "revert"), (bar.blankings, "blanking")) if count]
    return ", ".join([f"{versions} {bar.cost:,}", *events])


def _strip(bars: Sequence[Bar], name: str, label: str) -> Iterator[str]:
    """It stretches to any width. Its labels lie outside it, so they keep their size."""
    top, width = max(getattr(bar, name) for bar in bars), 0.9 if len(bars) < _MOST_BARS // 2 else 1.05
    yield f'<span>{label}</span><svg class="{name}" viewBox="0 0 {len(bars)} 100" preserveAspectRatio="none">\n'
    for k, bar in enumerate(bars):
        yield f'<g data-group="{k}" data-tip="{_tip(bar)}"><rect class="hit" x="{k}" width="1" height="100"/>'
        if value := getattr(bar, name):
            height = max(100 * value / top, _LEAST_HEIGHTS[name])
            yield f'<rect x="{k}" width="{width}" y="{100 - height:.1f}" height="{height:.1f}"/>'
        yield "</g>\n"
    yield "</svg>\n"


def _chart(overview: Overview) -> Iterator[str]:
    bars = overview.bars(_MOST_BARS)
    yield f'<div class="chart" role="img" aria-label="{COST_TITLE}">\n'
    yield from _strip(bars, "cost", f"<span>{max(bar.cost for bar in bars):,}</span><span>0</span>")
    for name in _STRIPS:
        yield from _strip(bars, name, name) if any(getattr(bar, name) for bar in bars) else ()
    ends = (0, overview.first), (bars[-1].last, overview.final)
    labels = "".join(f"<span>version {number} <time>{day_of(end)}</time></span>" for number, end in ends)
    yield f"<p>{labels}</p></div>\n"


def _mark(mark: Mark | None) -> str:
    if mark is None:
        return "<i> </i>"
    style = "added" if mark.label == INSERT else f"m{(mark.block - 1) % _BLOCK_STYLES}"
    return f'<i class="{style}">{mark.label}</i>'


def _marked_version(text: MarkedVersion) -> str:
    """Each character is a column with its marks, so they stay together in any font and at any width."""
    columns = (
        f"<span><b>{escaped(character)}</b>{''.join(_mark(row.get(place)) for row in text.rows)}</span>"
        for place, character in enumerate(text.characters)
    )
    return f"<span>{text.name}</span><p>{''.join(columns)}</p>"


def _scripts(overview: Overview) -> Iterator[str]:
    for number, drawn in enumerate(overview.drawn_scripts):
        caption, past, final = marks_of(number, *drawn)
        yield f'<h2>{caption}</h2>\n<div class="script">{_marked_version(past)}{_marked_version(final)}</div>\n'
    yield f'<p class="note">{MARKS_NOTE}</p>\n'


def _body(overview: Overview, command: str) -> Iterator[str]:
    totals = "".join(f"<div><dt>{name}</dt><dd>{value}</dd></div>" for name, value in labelled_totals(overview.totals))
    yield f"<dl>{totals}</dl>\n"
    if overview.drawn_scripts:
        yield from _scripts(overview)
    yield f"<h2>{COST_TITLE}</h2>\n"
    yield from _chart(overview)
    yield f'<p class="note">{COST_NOTE}</p>\n'
    if overview.cheaper_versions:
        yield '<h2>What cut the cost most</h2>\n<table class="cheaper">\n'
        for saving, number, version in overview.cheaper_versions:
            known = "".join(
                f"<td>{escaped(field(version))}</td>" for field in (short_id, day_of, author_of, subject_of)
            )
            yield f'<tr><td>version {number}</td><td class="figure">{saving:,} cheaper</td>{known}</tr>\n'
        yield "</table>\n"
    yield "<h2>Reverts and blankings</h2>\n"
    yield from (f"<p>{sentence}</p>\n" for sentence in reverts_and_blankings(overview, _MOST_EVENTS))
    yield f"<p>See version {overview.example_version}'s edit: <code>{escaped(command)}</code></p>\n"


def history_page(overview: Overview, title: str, command: str) -> Iterator[str]:
    note = f"B = {overview.B}, S = {overview.S}" + f". {DATES_NOTE}" * bool(overview.final.time)
    return page(Heading(title), [note], _body(overview, command), ["history.css"])
