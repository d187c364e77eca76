"""The blame of many files of a repository. Each gets the answer that it would get alone."""

import warnings
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import ExitStack
from functools import cached_property
from typing import NamedTuple

from ...pipeline.scheduler import cores
from ...pipeline.worker import WorkerProcesses
from ...stream.errors import HistoryError, HistoryWarning, NotTextError, warn
from ...stream.git.contents import Contents
from ...stream.git.edits import EditGraph
from ...stream.git.file_history import GitFile, file_with_final, history_source
from ...stream.git.tracked_files import TrackedFile
from ...stream.history import History, Text, Version
from ...stream.io.binary import is_binary
from ...stream.options import Options
from ..text.kinds import is_generated
from ..text.lines import Lines
from .blame import BlamedBy, Credit, blame, credits_of_lines
from .lines.git_edits import GitDocument, GitEdits
from .lines.last_change import last_changes
from .lines.opening import wanted_lines
from .lines.tracer import LineTracer

# The files of a batch are traced together, so text that moved between them is followed once. It has at most about so
# many edits. More cost memory, and make the progress jump.
_EDITS_IN_A_BATCH = 1200
_BATCHES_FOR_A_PROCESS = 3  # if fewer, one process ends long after the others
_EDITS_FOR_A_PROCESS = 400  # starting one takes about as long as tracing a third of so many


class BlamedFile(NamedTuple):
    path: str
    credits: Sequence[Credit] = ()
    sizes: Sequence[int] = ()  # of each credit: by last change its lines, and by most its characters
    left_out: str | None = None  # why it has no blame, such as "binary"


class FolderRequest(NamedTuple):
    by: BlamedBy
    B: int
    ignored: Collection[str]
    options: Options
    with_changes: bool  # a file ends with its working copy, if that differs
    needs_text: bool  # so that a binary file is refused if it is named


def _reason_to_leave_out(file: TrackedFile) -> str | None:
    reasons = {"vendored": file.is_vendored, "generated": file.is_generated, "binary": file.is_binary}
    return "submodule" if file.is_submodule else None if file.is_named else next(filter(reasons.get, reasons), None)


class _BatchBlamer:
    """Each process has one, which keeps what it has compared from one batch to the next."""

    def __init__(self, graph: EditGraph, request: FolderRequest) -> None:
        self._graph, self._request, self.resources = graph, request, ExitStack()

    @cached_property
    def _contents(self) -> Contents:
        return Contents(self._graph.repository, self._request.options, self.resources)

    @cached_property
    def _past(self) -> GitEdits:
        return GitEdits(self._graph, self._contents, self._request.B, self._request.ignored)

    def _opened(self, tracked: TrackedFile) -> tuple[GitFile, Text, bool] | str:
        """As `file_with_final` gives it, or why it is left out."""
        path, request = tracked.path, self._request
        if reason := _reason_to_leave_out(tracked):
            return reason
        try:
            file, text, is_working = file_with_final(
                self._graph, self._contents, path, path, False, request.with_changes
            )
            if text is None:
                advice = "to read each file as one version, add --from files"
                raise HistoryError(f"{path}: No such file in git, and none in such a folder; {advice}")
            if is_binary(text) and (request.needs_text or not tracked.is_named):
                raise NotTextError(f"{path} is a binary file; for its spans, add --bytes --format json")
        except (HistoryError, OSError) as error:
            if tracked.is_named:
                raise
            if isinstance(error, NotTextError):
                return "binary"
            warn(f"{path} is left out: {error}")
            return "unreadable"
        if not tracked.is_named and tracked.is_generated is None and is_generated(Lines(text, path)):
            return "generated"
        if not is_working:
            file.warn_if_deleted(path)
        return file, text, is_working

    def _by_last_change(self, files: Sequence[tuple[GitFile, Text, bool]], paths: Sequence[str]) -> list[list[Credit]]:
        wanted = [
            wanted_lines(GitDocument(self._past, file, Version(text, name=path), len(file.line) + is_working - 1))
            for (file, text, is_working), path in zip(files, paths, strict=True)
        ]
        changes = last_changes(LineTracer(self._past, self._request.B, lambda: None), wanted, with_letters=False)
        self._graph.commits.described({one.edit.in_git.commit for own in changes for one in own if one.edit.in_git})
        return list(map(credits_of_lines, wanted, changes))

    def _by_most(self, files: Sequence[tuple[GitFile, Text, bool]], paths: Sequence[str]) -> list[list[Credit]]:
        histories = (
            History(history_source(*file, path, path), ExitStack()) for file, path in zip(files, paths, strict=True)
        )
        ignored = sorted(self._request.ignored)
        return [
            blame(one, self._request.B, by="most", ignore_revs=ignored, ignore_revs_files=[""]).credits
            for one in histories
        ]

    def _blamed(self, batch: Sequence[TrackedFile]) -> list[BlamedFile]:
        opened = {file.path: self._opened(file) for file in batch}
        files = {path: file for path, file in opened.items() if not isinstance(file, str)}
        blamed = {path: BlamedFile(path, left_out=reason) for path, reason in opened.items() if isinstance(reason, str)}
        is_by_last = self._request.by == "last"
        every = (self._by_last_change if is_by_last else self._by_most)(list(files.values()), list(files))
        for (path, (_, text, _)), credits in zip(files.items(), every, strict=True):
            size_of = Lines(text).count if is_by_last else lambda start, end: end - start
            blamed[path] = BlamedFile(path, credits, [size_of(credit.start, credit.end) for credit in credits])
        self._contents.blobs.forget()
        return [blamed[file.path] for file in batch]

    def __call__(self, batch: Sequence[TrackedFile]) -> tuple[list[BlamedFile], list[str]]:
        """With the warnings, which a worker has nowhere to write."""
        with warnings.catch_warnings(record=True, action="always", category=HistoryWarning) as caught:
            return self._blamed(batch), [str(warning.message) for warning in caught]


def _batches(files: Sequence[TrackedFile], costs: Sequence[int], most: float) -> Iterator[Sequence[TrackedFile]]:
    first = total = 0
    for k, cost in enumerate(costs):
        if total and total + cost > most:
            yield files[first:k]
            first, total = k, 0
        total += cost
    yield files[first:]


def blame_files(
    graph: EditGraph, files: Sequence[TrackedFile], request: FolderRequest, report: Callable[[int, int], None]
) -> Iterator[BlamedFile]:
    """In the order given. `report` is told how much of the work is done, and how much there is."""
    costs = [
        0
        if _reason_to_leave_out(file)
        else 1 + sum(1 for _ in graph.first_parent_edits(graph.commits.tips[0], file.path))
        for file in files
    ]
    total, done = sum(costs), 0
    jobs = min(cores(), total // _EDITS_FOR_A_PROCESS + 1)
    most = min(_EDITS_IN_A_BATCH, total / (_BATCHES_FOR_A_PROCESS * jobs) if jobs > 1 else total)
    blamer, each_cost = _BatchBlamer(graph, request), iter(costs)
    with blamer.resources, ExitStack() as resources:
        for blamed, messages in WorkerProcesses(jobs, resources).map(blamer, _batches(files, costs, most)):
            for message in messages:
                warn(message)
            done += sum(next(each_cost) for _ in blamed)
            report(done, total)
            yield from blamed
