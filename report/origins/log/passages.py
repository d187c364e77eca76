"""The life of all text that was ever in a document: who wrote it, and which versions added and removed it."""

from bisect import bisect_right
from collections.abc import Callable, Container, Iterator, Sequence
from datetime import datetime
from functools import partial
from itertools import starmap
from typing import NamedTuple

from ....align.costs import checked_costs
from ....align.symbols import Text
from ....stream.history import Version
from ....stream.io.inputs import Path
from ....stream.short_repr import short_repr
from ...costs import READABLE_B, READABLE_S
from ...text.lines import as_given, as_str
from ...text.matches import Match
from ..given_history import GivenVersions, as_versions
from ..words.inheriting import NOTHING, Traced
from ..words.origin_arrays import with_whole_clusters
from ..words.stepping import HistoryTracer
from .edit_counts import EditCounter
from .serial_numbers import PassageRecorder


class PassageLife(NamedTuple):
    """A run of text with one origin and one fate. The first fields are of the version that wrote it."""

    version: int
    id: int | str | None
    time: datetime | None
    author: str | None
    comment: str | None
    name: str | None
    text: Text
    ins: list[int]  # the versions that added it
    outs: list[int]  # and those that removed it

    def __repr__(self) -> str:
        return short_repr(self)

    @property
    def details(self) -> Version:
        return Version("", *self[1:6])

    def is_in(self, version: int) -> bool:
        return bisect_right(self.ins, version) > bisect_right(self.outs, version)


def traced_passages(
    tracer: HistoryTracer, skipped: Container[int], advance: Callable[[], None]
) -> tuple[Iterator[PassageLife], list[int]]:
    """With the length of each version. The `skipped` versions add and remove nothing."""
    recorder, count_edit, old, lengths = PassageRecorder(), EditCounter(), NOTHING, list[int]()
    writers: list[tuple[int, Version]] = []  # by origin

    def carried(old: Traced, new: Traced, whole: Traced, first: int) -> list[Match]:
        count_edit("", "", old, whole, first, tracer.tracker.kept_between(old, new))
        return count_edit.carried

    for number, (version, traced, authors) in enumerate(tracer.steps()):
        first = len(writers)
        writers += [(number, version._replace(text=""))] * len(authors)
        lengths.append(len(version.text))
        if number not in skipped:
            whole = traced._replace(origins=with_whole_clusters(traced.text, traced.origins))
            recorder.add(number, as_str(version.text), whole, partial(carried, old, traced, whole, first))
            old = traced
        advance()
    if git := tracer.git:
        edits = git.file.graph.versions_of([step.edit for step in git.steps.values()])
        writers[: len(edits)] = zip((step.version for step in git.steps.values()), edits, strict=True)

    def passage(origin: int, text: str, versions: list[int]) -> PassageLife:
        (writer, details), own = writers[origin], as_given(text, isinstance(version.text, bytes))
        return PassageLife(writer, *details[1:], own, versions[::2], versions[1::2])

    return starmap(passage, recorder.lives()), lengths


def passages(
    versions: GivenVersions,
    B: int = READABLE_B,
    *,
    ignore_revs: Sequence[str] = (),
    ignore_revs_files: Sequence[Path] = (),
    progress: Callable[[], None] | None = None,
) -> Iterator[PassageLife]:
    """In the order in which they first stood. It returns once all the versions are read."""
    tracer = HistoryTracer(as_versions(versions), checked_costs(B, READABLE_S)[0], ignore_revs, ignore_revs_files)
    return traced_passages(tracer, (), progress or (lambda: None))[0]
