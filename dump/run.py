"""A whole run: check the arguments, claim the folder, run the tasks somewhere, and sum up."""

import operator
import os
from collections.abc import Callable, Iterable
from contextlib import ExitStack, closing

import bdiff
from bdiff.align.costs import DEFAULT_B, DEFAULT_S, checked_costs
from bdiff.dump.closing import close_run
from bdiff.dump.cluster import connected, run_on_cluster
from bdiff.dump.faults import DumpError, need_extra
from bdiff.dump.folder import claimed, identify
from bdiff.dump.job import Flags, Job
from bdiff.dump.local import run_locally
from bdiff.dump.outcomes import Summary
from bdiff.dump.tables import FORMATS
from bdiff.pipeline import cores
from bdiff.stream.encoding import codec_name
from bdiff.stream.inputs import Path
from bdiff.stream.options import DEFAULT_MAX_VERSION_SIZE


def _positive(name: str, number: int) -> int:
    if operator.index(number) < 1:
        raise DumpError(f"{name} must be a whole number from 1, not {number!r}")
    return operator.index(number)


def _compile(flags: Flags) -> None:
    """Once here, or every worker would."""
    bdiff.diff("a", "b")
    if flags.blame:
        from bdiff.report import blame

        blame(["a b", "c d"])


def run_dump(
    files: Path | Iterable[Path],
    out: Path,
    *,
    B: int = DEFAULT_B,
    S: int = DEFAULT_S,
    fast: bool = False,
    namespaces: Iterable[int] | None = None,
    min_versions: int = 1,
    blame: bool = False,
    format: str = "jsonl",
    encoding: str | None = None,
    max_version_size: int = DEFAULT_MAX_VERSION_SIZE,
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
    if format == "parquet":
        need_extra("pyarrow", "parquet", "--format parquet")
    if scheduler is not None:
        if jobs is not None:
            raise DumpError("-j is for this machine, so it cannot go with --scheduler")
        need_extra("distributed", "cluster", "--scheduler")
    jobs = cores() if jobs is None else _positive("jobs", jobs)
    flags = Flags(
        *checked_costs(B, S),
        fast=bool(fast),
        namespace=None if namespaces is None else sorted(set(map(operator.index, namespaces))),
        min_versions=_positive("min_versions", min_versions),
        blame=bool(blame),
        format=format,
        encoding=None if encoding is None else codec_name(encoding),
        max_version_size=_positive("max_version_size", max_version_size),
    )
    job, inputs = Job(os.path.abspath(out), flags, bdiff.__version__), identify(paths, flags)
    with ExitStack() as resources:
        client = None if scheduler is None else resources.enter_context(connected(scheduler))
        numbered = resources.enter_context(claimed(job, inputs, os.fspath(out)))
        if client is None:
            _compile(flags)
        done, total, before, lost = 0, sum(one.size for one in inputs), 0, {}
        if progress is not None:
            progress(done, total)
        running = run_locally(job, numbered, jobs) if client is None else run_on_cluster(job, numbered, client)
        with closing(running) as reports:
            for report in reports:
                done, before = done + report.batch.share, before + report.done_before
                if report.lost is not None:
                    lost[report.batch.key] = report.lost
                if progress is not None:
                    progress(done, total)
        summary = close_run(job, numbered, lost)
        summary.batches_before = before
        return summary
