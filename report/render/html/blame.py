"""A blame as a web page."""

from collections.abc import Iterator
from itertools import groupby

from ...origins.blame import Blame
from ..layout.blame_layout import AGES, BlamedLine, BlamedText, BlameLayout
from ..layout.captions import Heading, counted
from .page import DATES_NOTE, escaped, page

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
    subjects = {key: layout.subject(key) * layout.by_last_change for key in layout.edits}
    kinds = ["numbered"] * all(" " not in name for name in names.values()) + ["subjects"] * any(subjects.values())
    kinds += ["by-last"] * layout.by_last_change
    yield f'<div class="{" ".join(["lines", "blame", *kinds])}">\n'
    for main, lines in groupby(layout.lines(), lambda line: line.main_edit):
        # On a narrow screen this stands above its lines, and on a wide one beside them.
        subject = f" <small>{escaped(subjects[main])}</small>" * bool(subjects[main])
        gutter = f'<b class="a{ages[main]}" data-group="{main}">{escaped(names[main])}{subject}</b>'
        for line in lines:
            spans = "".join(_span(part, line, ages[part.edit]) for part in line.parts)
            number = f'<i class="shortened">{line.number}</i>' if line.only_lost_text else f"<i>{line.number}</i>"
            yield f'<div class="row a{ages[main]}">{gutter}{number}<p>{spans}</p></div>\n'
            gutter = f'<b class="a{ages[main]}" data-group="{main}"></b>'
    yield "</div>\n"


def _span(part: BlamedText, line: BlamedLine, age: int) -> str:
    if part.is_older:
        return escaped(part.text)
    return (
        f'<span class="a{age}{" written" * line.is_partly_older}" data-group="{part.edit}">{escaped(part.text)}</span>'
    )


def _name(layout: BlameLayout, key: int) -> str:
    """A revision's id is left to the tooltip."""
    first, second, *others = layout.label(key)
    return " ".join(filter(None, (first, second * layout.blame.is_from_git, *others)))


def blame_page(blame: Blame, title: str) -> Iterator[str]:
    layout = BlameLayout(blame)
    has_dates = any(credit.edit.time for credit in layout.edits.values())
    return page(
        Heading(title), [layout.summary() + f". {DATES_NOTE}" * has_dates], _body(layout), ["ages.css", "blame.css"]
    )
