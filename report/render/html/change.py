"""Changes as a web page, each with a list of its files and moves."""

from collections.abc import Iterable, Iterator

from ...compare.spans import ChangeView
from ..captions import Heading, summary_notes
from ..change_captions import ChangeSummary, change_summary
from ..display_text import one_line
from ..rows import Layout, file_rows
from .diff import html_rows, move_attributes
from .page import escaped, page


def _contents(summary: ChangeSummary, prefix: str) -> Iterator[str]:
    yield f"<nav><p>{escaped(summary.totals)}</p>\n<ul>\n"
    for k, (title, notes) in enumerate(summary.files, 1):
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
        yield '<div class="message">{}</div>\n'.format("\n".join(map(escaped, message.split("\n"))))
    summary = change_summary(view)
    if view.files or not message:
        yield from _contents(summary, prefix)
    for k, ((file, hunks), (title, notes)) in enumerate(zip(view.files, summary.files, strict=True), 1):
        yield f'<section id="{prefix}file{k}"><h2>{escaped(title)}</h2>\n<p>{escaped(", ".join(notes))}</p>\n'
        yield from html_rows(
            file_rows(hunks, layout, [hunk.heading for hunk in file.hunks]), layout.side_by_side, prefix
        )
        yield "</section>\n"


def change_page(views: Iterable[ChangeView], title: str, layout: Layout) -> Iterator[str]:
    layout = layout._replace(folds_open=True)
    body = (part for k, view in enumerate(views, 1) for part in _change(view, layout, f"c{k}-" * (k > 1)))
    return page(Heading(one_line(title)), [], body)


def pair_page(view: ChangeView, heading: Heading, layout: Layout) -> Iterator[str]:
    """A change of one file, under a heading of the caller's."""
    hunks = [hunk for file in view.files for hunk in file.hunks]
    rows = file_rows(hunks, layout._replace(folds_open=True))
    return page(heading, summary_notes(hunks) if hunks else [], html_rows(rows, layout.side_by_side))
