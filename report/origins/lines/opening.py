"""Get a history ready for tracing its lines."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import islice
from typing import NamedTuple

from ....align.symbols import Text
from ....stream.history import History, Version
from ....stream.io.inputs import Path
from ...text.lines import Lines
from ..given_history import checked_git_file
from ..line_ranges import LineRange, places_of
from .past_edits import Document, PastEdits, SpooledDocument
from .pieces import LinePiece
from .plain_lines import lines_in
from .tracer import LineTracer


class WantedLines(NamedTuple):
    document: Document
    final: Lines
    pieces: list[LinePiece]  # with their numbers in the final version


def wanted_lines(document: Document, ranges: Sequence[LineRange] = ()) -> WantedLines:
    """With no ranges, it is all of them."""
    plain = Lines((final := Lines(document.final.text)).plain)
    pieces = [
        LinePiece(number, *line)
        for start, end in places_of(ranges, plain)
        for number, line in enumerate(lines_in(plain.text, start, end), plain.number_at(start))
    ]
    return WantedLines(document, final, pieces)


@contextmanager
def traced_lines(
    versions: Iterable[Text | Version],
    B: int,
    at: int | None,
    ranges: Sequence[LineRange],
    ignore_revs: Sequence[str],
    ignore_revs_files: Sequence[Path],
    advance: Callable[[], None],
    goes_on: bool = False,
) -> Iterator[tuple[LineTracer, WantedLines]]:
    """Of the version with the number `at`, or the final one."""
    file, ignored = checked_git_file(versions, ignore_revs, ignore_revs_files)
    with ExitStack() as resources:
        past: PastEdits
        document: Document
        if file and isinstance(versions, History):
            from .git_edits import GitDocument, GitEdits

            resources.callback(file.contents.blobs.forget)
            at = len(versions) - 1 if at is None else at
            final = versions.final_version if at == len(versions) - 1 else next(file.versions([file.line[at]]))
            past = edits = GitEdits(file.graph, file.contents, B, ignored)
            document = GitDocument(edits, file, final, at)
        else:
            every = versions.versions() if isinstance(versions, History) else versions
            given = (one if isinstance(one, Version) else Version(one) for one in every)
            past = PastEdits()
            document = SpooledDocument(islice(given, None if at is None else at + 1), resources, advance)
        yield LineTracer(past, B, advance, goes_on), wanted_lines(document, ranges)
