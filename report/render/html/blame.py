"""A blame as a web page."""

from collections.abc import Iterator

from ...origins.blame import Blame
from ..blame_layout import AGES, BlameLayout
from ..captions import Heading, counted
from .page import escaped, page

_MOST_AUTHORS = 8


def _shares(shares: list[tuple[str, float]], largest: float) -> str:
    rows = (
        f'<tr><td class="figure">{share:.1%}</td><td><meter value="{share / largest:.3f}"></meter></td>'
        f"<td><bdi>{escaped(author)}</bdi></td></tr>\n"
        for author, share in shares
    )
    return f"<table>\n{''.join(rows)}</table>\n"


def _body(layout: BlameLayout) -> Iterator[str]:
    if shares := layout.author_shares():
        yield _shares(shares[:_MOST_AUTHORS], shares[0][1])
        if others := shares[_MOST_AUTHORS:]:
            caption = counted(len(others), "more author")
            yield f"<details><summary>{caption}</summary>{_shares(others, shares[0][1])}</details>\n"
    scale = "".join(f'<span class="a{age}"></span>' for age in range(AGES))
    yield f'<p class="scale">old {scale} new</p>\n'
    for key in layout.edits:
        yield f'<template data-group="{key}" data-tip="{escaped(layout.description(key))}"></template>\n'
    ages, names = layout.ages, {key: _name(layout, key) for key in layout.edits}
    yield f'<div class="lines blame{"" if any(" " in name for name in names.values()) else " numbered"}">\n'
    above = None
    for line in layout.lines():
        main = line.main_edit
        spans = "".join(
            f'<span class="a{ages[edit]}" data-group="{edit}">{escaped(text)}</span>' for text, edit in line.parts
        )
        gutter = f'<b class="a{ages[main]}" data-group="{main}">{escaped(names[main]) * (main != above)}</b>'
        yield f'<div class="row">{gutter}<i>{line.number}</i><p>{spans}</p></div>\n'
        above = main
    yield "</div>\n"


def _name(layout: BlameLayout, key: int) -> str:
    """A revision's id is left to the tooltip."""
    first, second, *others = layout.label(key)
    return " ".join(filter(None, (first, second * layout.blame.is_from_git, *others)))


def blame_page(blame: Blame, title: str) -> Iterator[str]:
    layout = BlameLayout(blame)
    return page(Heading(title), [layout.summary()], _body(layout))
