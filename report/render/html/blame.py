"""A blame as a web page."""

from collections.abc import Iterable, Iterator
from itertools import chain, groupby

from ..layout.blame_layout import AGES, BlamedLine, BlamedText, BlameLayout
from ..layout.captions import Heading, counted
from ..layout.display_text import visible
from ..layout.options import MAX_PAGE_SIZE
from .packing import ASSETS, Packer, data_element
from .page import DATES_NOTE, escaped, page

_MOST_AUTHORS = 8
_PANEL = """\
<aside id="panel" aria-label="The edit of the picked line" hidden>
<h2><span id="edit-title" aria-live="polite"></span><button id="close" type="button" title="Esc">Close</button></h2>
<p id="message" dir="auto"></p><div id="edit" tabindex="0"><div id="change"></div></div>
</aside>
"""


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
            then = f' data-number-then="{layout.blame.lines_then[line.number]}"' if layout.blame.lines_then else ""
            yield f'<div class="row a{ages[main]}" data-edit="{main}"{then}>{gutter}{number}<p>{spans}</p></div>\n'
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


def _data(layout: BlameLayout, drawn: Iterable[tuple[int, str]] | None) -> bytes:
    """For each edit: its key, its name, its whole message, and what to say if it is not drawn."""
    absent = "A saved state has no text of past versions." if drawn is None else "The page had no room for this edit."
    edits = {}
    for key, credit in layout.edits.items():
        message = "\n".join(map(visible, (credit.edit.comment or "").splitlines()))
        edits[key] = key, layout.description(key, with_subject=False), message, absent
    (packer := Packer(MAX_PAGE_SIZE // 4 * 3)).add_overview({"edits": edits})
    for key, html in drawn or ():
        packer.add(key, html)
    return packer.finished()


def blame_page(
    layout: BlameLayout, title: str, drawn: Iterable[tuple[int, str]] | None, has_edits: bool = True
) -> Iterator[str]:
    """`drawn` has the key and the HTML of each edit that a gutter names. It is read before this returns."""
    has_dates = any(credit.edit.time for credit in layout.edits.values())
    notes = [layout.summary() + (f". {DATES_NOTE}" if has_dates else ""), "Pick a line to see its edit."]
    if not has_edits:
        return page(Heading(title), notes[:1], _body(layout), ["ages.css", "blame.css"])
    body = chain(_body(layout), [_PANEL, data_element(_data(layout, drawn))])
    return page(Heading(title), notes, body, [*ASSETS, "ages.css", "blame.css", "blame.js"])
