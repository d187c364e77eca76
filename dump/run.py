"""A whole run: check the arguments, claim the folder, run the tasks somewhere, and sum up."""

import operator
import os
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack, closing

from ..align.costs import DEFAULT_B, DEFAULT_S, checked_costs
from ..pipeline.functions import diff
from ..pipeline.scheduler import cores
from ..stream.io.encoding import codec_name
from ..stream.io.inputs import Path
from ..stream.options import DEFAULT_MAX_VERSION_SIZE
from .cluster import connected, run_on_cluster
from .errors import DumpError, need_extra
from .folder import identify, locked_folder
from .job import Flags, Job, Work
from .local import run_locally
from .records import Summary
from .seen import seen_pages
from .split_pages import find_split_pages, join_split_pages
from .summarise import summarise_run
from .tables import FORMATS


def _positive(name: str, number: int) -> int:
    if operator.index(number) < 1:
        raise DumpError(f"{name} must be a whole number from 1, not {number!r}")
    return operator.index(number)


def _compile(flags: Flags) -> None:
    """Once here, or every worker would."""
    diff("a", "b")
    if flags.passages:
        from ..report import passages

        passages(["a b", "c d"])
    if flags.edits:
        from ..report import log

        log(["a b", "c d"])
    elif flags.blame:
        from ..report import blame

        blame(["a b", "c d"])


def run_dump(
    files: Path | Iterable[Path],
    out: Path,
    *,
    B: int = DEFAULT_B,
    S: int = DEFAULT_S,
    effort: str = "default",
    namespaces: Iterable[int] | None = None,
    min_versions: int = 1,
    blame: bool = False,
    edits: bool = False,
    passages: bool = False,
    format: str = "jsonl",
    encoding: str | None = None,
    max_version_size: int = DEFAULT_MAX_VERSION_SIZE,
    allow_gaps: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Summary:
    """Write the rows that `out` still lacks. `progress` gets the bytes of the files that are done, and their total."""
    paths = [os.fspath(file) for file in ([files] if isinstance(files, str | os.PathLike) else files)]
    if not paths or not os.fspath(out):
        raise DumpError("--out needs a folder's name" if paths else "there is no dump file to read")
    if format not in FORMATS:
        raise DumpError(f"the format must be one of {', '.join(FORMATS)}, not {format!r}")
    if effort not in ("fast", "default", "best"):
        raise DumpError(f"effort must be one of fast, default, best, not {effort!r}")
    if format == "parquet":
        need_extra("pyarrow", "parquet", "--format parquet")
    if scheduler is not None:
        if jobs is not None:
            raise DumpError("-j is for this machine, so it cannot go with --scheduler")
        need_extra("distributed", "cluster", "--scheduler")
    jobs = cores() if jobs is None else _positive("jobs", jobs)
    flags = Flags(
        *checked_costs(B, S),
        fast=effort == "fast",
        best=effort == "best",
        namespace=None if namespaces is None else sorted(set(map(operator.index, namespaces))),
        min_versions=_positive("min_versions", min_versions),
        blame=bool(blame),
        edits=bool(edits),
        passages=bool(passages),
        format=format,
        encoding=None if encoding is None else codec_name(encoding),
        max_version_size=_positive("max_version_size", max_version_size),
    )
    job, inputs = Job(os.path.abspath(out), flags, allow_gaps), identify(paths, flags)
    with ExitStack() as resources:
        client = None if scheduler is None else resources.enter_context(connected(scheduler))
        numbered = resources.enter_context(locked_folder(job, inputs, os.fspath(out)))
        seen = resources.enter_context(seen_pages(job, numbered))
        if client is None:
            _compile(flags)
        total, lost = sum(one.identity.size for one in inputs), dict[str, str]()
        done, is_done_before = 0, dict[str, bool]()
        if progress is not None:
            progress(done, total)

        def run(job: Job, work: Sequence[Work]) -> None:
            nonlocal done
            running = run_locally(job, work, seen, jobs) if client is None else run_on_cluster(job, work, seen, client)
            with closing(running) as statuses:
                for batch, done_before, why_lost in statuses:
                    done += batch.file_bytes * (batch.key not in is_done_before)
                    is_done_before[batch.key] = is_done_before.get(batch.key, True) and done_before
                    if why_lost is not None:
                        lost[batch.key] = why_lost
                    if progress is not None:
                        progress(done, total)

        # Only when a file has been read is its last page known, and with it every page that is split.
        job = job._replace(split_pages=find_split_pages(job, numbered))
        run(job, numbered)
        if later := find_split_pages(job, numbered) - job.split_pages:
            job = job._replace(split_pages=job.split_pages | later)
            run(job, [file for file in numbered if any(number == file.number for number, _ in later)])
        joined = join_split_pages(job, numbered)
        if joined.batches:
            run(job, joined.batches)
        summary = summarise_run(job, numbered, joined, lost)
        summary.batches_before = sum(is_done_before.values())
        return summary
