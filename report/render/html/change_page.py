"""Changes as a web page, each with a list of its files and moves."""

import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import chain
from typing import NamedTuple

from ...compare.view import ChangeView
from ..layout.captions import COMMIT_DIGITS, Heading
from ..layout.change_captions import ChangeSummary, change_summary, file_heading, pair_notes
from ..layout.display_text import one_line
from ..layout.options import Layout
from .diff import html_file, move_attributes
from .page import escaped, page

_HELD_IN_MEMORY = 1 << 22  # of the changes, which are made before the list that stands above them


def _contents(summary: ChangeSummary, headings: Sequence[Heading], prefix: str) -> Iterator[str]:
    yield f"<nav><p>{escaped(summary.totals)}</p>\n<ul>\n"
    for k, (title, notes) in enumerate(headings, 1):
        yield f'<li><a href="#{prefix}file{k}">{escaped(title)}</a> <small>{escaped(", ".join(notes))}</small></li>\n'
    yield "</ul>\n<ul>\n"
    for number, size, source, target, is_edited in summary.moves:
        yield (
            f"<li><span {move_attributes(number, 'label', prefix)}>move {number}</span> "
            f'<a href="#{prefix}old{number}">{escaped(source)}</a> → '
            f'<a href="#{prefix}new{number}">{escaped(target)}</a> '
            f"<small>{size}{', edited' * is_edited}</small></li>\n"
        )
    yield from (f"<li><small>{escaped(note)}</small></li>\n" for note in summary.notes)
    yield "</ul></nav>\n"


def _change(view: ChangeView, layout: Layout, prefix: str) -> Iterator[str]:
    if message := view.change.message.replace("\r\n", "\n").strip("\n"):
        yield '<div class="message" id="{}commit">{}</div>\n'.format(
            prefix, "\n".join(map(escaped, message.split("\n")))
        )
    headings = list(map(file_heading, view.files))
    if view.files or not message:
        yield from _contents(change_summary(view), headings, prefix)
    for k, ((file, hunks), (title, notes)) in enumerate(zip(view.files, headings, strict=True), 1):
        yield f'<section id="{prefix}file{k}"><h2>{escaped(title)}</h2>\n<p>{escaped(", ".join(notes))}</p>\n'
        yield from html_file(hunks, layout, [hunk.heading for hunk in file.hunks], prefix)
        yield "</section>\n"


class _ListedCommit(NamedTuple):
    """As its message says, in the form of `git log` or of a mail."""

    prefix: str
    id: str
    subject: str
    author: str


def _commits_in(message: str, prefix: str) -> Iterator[_ListedCommit]:
    """Those with no patch, such as merges, stand in the message of the next."""
    for text in re.split(r"(?m)^(?=(?:commit|From) [0-9a-f]{7,64}\b)", message)[1:]:
        subject = re.search(r"(?m)^(?:Subject: (?:\[.*?\] )?|    )(.+)", text)
        author = re.search(r"(?m)^(?:Author|From): +(.*?)(?: <.*)?$", text)
        yield _ListedCommit(
            prefix, text.split()[1][:COMMIT_DIGITS], subject[1] if subject else "", author[1] if author else ""
        )


def _listed(commits: Sequence[_ListedCommit]) -> Iterator[str]:
    yield '<nav class="commits"><ol>\n'
    for prefix, name, subject, author in commits:
        link = f'<a href="#{prefix}commit">{escaped(subject or name)}</a>'
        yield f"<li><code>{escaped(name)}</code> {link} <small>{escaped(author)}</small></li>\n"
    yield "</ol></nav>\n"


def _with_commits(views: Iterable[ChangeView], layout: Layout, commits: list[_ListedCommit]) -> Iterator[str]:
    for k, view in enumerate(views, 1):
        prefix, message = f"c{k}-" * (k > 1), view.change.message.replace("\r\n", "\n")
        found = list(_commits_in(message, prefix))
        if not found and (lines := message.strip().split("\n"))[0]:  # as from --oneline
            named = re.fullmatch(r"([0-9a-f]{7,64}) (.*)", lines[-1])
            found = [_ListedCommit(prefix, named[1][:COMMIT_DIGITS], named[2], "")] if named else []
        commits += found
        yield from _change(view, layout, prefix)


def change_page(views: Iterable[ChangeView], title: str, layout: Layout, is_piped: bool = False) -> Iterator[str]:
    """Several commits are listed first. They also give the page its title if it has none but that of a pipe."""
    commits: list[_ListedCommit] = []
    with tempfile.SpooledTemporaryFile(_HELD_IN_MEMORY, "w+", encoding="utf-8", newline="") as body:
        for part in _with_commits(views, layout._replace(folds_open=not layout.only_context), commits):
            body.write(part)
        body.seek(0)
        details: list[str] = []
        if len(commits) > 1:
            span = f"{len(commits):,} commits, {commits[0].id} to {commits[-1].id}"
            title, details = (span, []) if is_piped else (title, [span])
        elif is_piped:
            title = commits[0].subject or commits[0].id if commits else "Changes"
        parts = chain(_listed(commits) if len(commits) > 1 else (), iter(partial(body.read, 1 << 16), ""))
        yield from page(Heading(one_line(title), details), [], parts, ["review.css", "review.js"])


def pair_page(view: ChangeView, heading: Heading, layout: Layout) -> Iterator[str]:
    """A change of one file, under a heading of the caller's."""
    hunks = [hunk for file in view.files for hunk in file.hunks]
    return page(heading, pair_notes(view), html_file(hunks, layout._replace(folds_open=True)))
