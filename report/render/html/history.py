"""The history report as a web page."""

from collections.abc import Iterator

from ...origins.overview import Bar, Overview
from ..captions import Heading, author_of, counted, day_of, labelled_totals, reverts_and_blankings, short_id, subject_of
from .page import escaped, page

_MOST_BARS = 300
_MOST_EVENTS = 30
# The chart's own units.
_LEFT, _WIDTH, _TOP, _HEIGHT, _STRIP = 80, 900, 10, 220, 18
_STRIP_BOTTOMS = {"reverts": _TOP + _HEIGHT + 45, "blankings": _TOP + _HEIGHT + 70}


def _tip(bar: Bar) -> str:
    versions = f"version {bar.first}: distance"
    if bar.last > bar.first:
        versions = f"versions {bar.first} to {bar.last}: median distance"
    events = [counted(count, noun) for count, noun in ((bar.reverts, "revert"), (bar.blankings, "blanking")) if count]
    return ", ".join([f"{versions} {bar.distance:,}", *events])


def _text(x: int, y: int, text: str, anchor: str = "end") -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{text}</text>\n'


def _chart(overview: Overview) -> Iterator[str]:
    bars = overview.bars(_MOST_BARS)
    step, base, bottom = _WIDTH / len(bars), _TOP + _HEIGHT, max(_STRIP_BOTTOMS.values())
    scales = {"distance": (base, _HEIGHT)} | {name: (y, _STRIP) for name, y in _STRIP_BOTTOMS.items()}
    tops = {name: max(getattr(bar, name) for bar in bars) for name in scales}
    yield f'<svg viewBox="0 0 {_LEFT + _WIDTH} {bottom + 5}" role="img" aria-label="Distance to the final version">\n'
    yield _text(_LEFT - 8, _TOP + 8, f"{tops['distance']:,}") + _text(_LEFT - 8, base, "0")
    yield _text(_LEFT, base + 18, f"version 0 {day_of(overview.first)}", "start")
    yield _text(_LEFT + _WIDTH, base + 18, f"version {bars[-1].last} {day_of(overview.final)}")
    yield from (_text(_LEFT - 8, y - 2, name) for name, y in _STRIP_BOTTOMS.items() if tops[name])
    for k, bar in enumerate(bars):
        across = f'x="{_LEFT + k * step:.2f}" width="{step * (0.9 if step > 6 else 1.05):.2f}"'
        yield f'<g data-group="{k}" data-tip="{_tip(bar)}"><rect class="hit" {across} height="{bottom}"/>'
        for name, (y, room) in scales.items():
            if value := getattr(bar, name):
                height = max(room * value / tops[name], 1)
                yield f'<rect class="{name}" {across} y="{y - height:.1f}" height="{height:.1f}"/>'
        yield "</g>\n"
    yield "</svg>\n"


def _body(overview: Overview, command: str) -> Iterator[str]:
    totals = "".join(f"<div><dt>{name}</dt><dd>{value}</dd></div>" for name, value in labelled_totals(overview.totals))
    yield f"<dl>{totals}</dl>\n<h2>Distance to the final version</h2>\n"
    yield from _chart(overview)
    if overview.closer_versions:
        yield "<h2>What brought it closest</h2>\n<table>\n"
        for gain, number, version in overview.closer_versions:
            known = "".join(
                f"<td>{escaped(field(version))}</td>" for field in (short_id, day_of, author_of, subject_of)
            )
            yield f'<tr><td>version {number}</td><td class="figure">{gain:,} closer</td>{known}</tr>\n'
        yield "</table>\n"
    yield "<h2>Reverts and blankings</h2>\n"
    yield from (f"<p>{sentence}</p>\n" for sentence in reverts_and_blankings(overview, _MOST_EVENTS))
    yield f"<p>See version {overview.example_version}'s edit: <code>{escaped(command)}</code></p>\n"


def history_page(overview: Overview, title: str, command: str) -> Iterator[str]:
    return page(Heading(title), [f"B = {overview.B}, S = {overview.S}"], _body(overview, command))
