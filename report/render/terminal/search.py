"""Draw the commits that a search of a repository found, in a terminal or as plain text."""

from collections.abc import Iterator, Sequence

from ....stream.history import Version
from ...origins.log.search import FoundCommit
from ..layout.captions import author_of, counted, day_of, short_id, subject_of
from ..layout.display_text import Segment, fitted, one_line, width_of
from . import colours
from .screen import Screen

_WIDEST_NAME, _INDENT = 16, " " * 8
_STYLES = {"wrote": colours.GREEN, "removed": colours.RED, "moved": colours.MOVED}


def draw_search(
    found: Sequence[tuple[FoundCommit, Version]], wanted: str, is_filtered: bool, title: str, screen: Screen
) -> Iterator[str]:
    yield screen.paragraph(title, colours.BOLD)
    listed = counted(len(found), "commit") if found else "No commit"
    note = f'{listed} changed how often "{one_line(wanted)}" occurs in a file'
    yield screen.paragraph(note + ", of those asked for" * is_filtered, colours.GREY)
    width = min(max((width_of(author_of(details)) for _, details in found), default=0), _WIDEST_NAME)
    for commit, details in found:
        about = f"{short_id(details)} {day_of(details)} {fitted(author_of(details), width)} {subject_of(details)}"
        about = fitted(about, screen.width - len(_INDENT)) if screen.wraps else about
        yield "\n"
        yield screen.row([Segment(commit.change.ljust(len(_INDENT)), _STYLES[commit.change]), Segment(about.rstrip())])
        for own in [*commit.files, *commit.elsewhere]:
            before, after = own.occurrences
            counts = Segment(f"{before:,} → {after:,} ", colours.GREEN if after > before else colours.RED)
            note = "" if own in commit.files else " (outside these paths)"
            for row in screen.fit([counts, Segment(one_line(own.file.path) + note, colours.GREY)], len(_INDENT)):
                yield screen.row([Segment(_INDENT), *row])
