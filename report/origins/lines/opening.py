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
from .past_edits import PastEdits, SpooledEdits
from .pieces import LinePiece
from .plain_lines import lines_in
from .tracer import LineTracer


class TracedLines(NamedTuple):
    past: PastEdits
    tracer: LineTracer
    final: Lines
    pieces: list[LinePiece]  # the lines that were asked for


def _pieces(ranges: Sequence[LineRange], final: Lines) -> Iterator[LinePiece]:
    for start, end in places_of(ranges, plain := Lines(final.plain)):
        for number, line in enumerate(lines_in(plain.text, start, end), plain.number_at(start)):
            yield LinePiece(number, *line)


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
) -> Iterator[TracedLines]:
    """Of the version with the number `at`, or the final one."""
    file, ignored = checked_git_file(versions, ignore_revs, ignore_revs_files)
    with ExitStack() as resources:
        past: PastEdits
        if file and isinstance(versions, History):
            from ....stream.git.file_history import version_of
            from .git_edits import GitEdits

            last, final = file.last_edit, versions.final_version
            if at is not None and at < len(file.line):
                last = file.line[at]
                final = version_of(last, *file.texts([last]))
            past = GitEdits(file, last, final, B, ignored, resources)
        else:
            every = versions.versions() if isinstance(versions, History) else versions
            given = islice(every, None if at is None else at + 1)
            past = SpooledEdits(
                (one if isinstance(one, Version) else Version(one) for one in given), resources, advance
            )
        lines = Lines(past.final.text)
        yield TracedLines(past, LineTracer(past, B, advance, goes_on), lines, list(_pieces(ranges, lines)))
