"""Run the tasks on Dask. They pass names and numbers; the text goes from file to file on the workers' storage."""

import os
import pickle
import uuid
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

import xxhash

from ..pipeline.release import RELEASE
from ..stream.errors import HistoryWarning
from .errors import DumpError
from .job import MANIFEST, DumpFile, Job, PageBatch, Work
from .records import BatchStatus, is_done
from .seen import SeenPages
from .solve import solve_batch
from .split import split_file

_CONNECT_SECONDS, _WAKE_SECONDS = 10, 0.2
# Dask itself runs a task again when its worker dies. These are for a task that raises, as flaky storage makes it.
_RETRIES = 2

Task = Callable[[Job, Any], list[BatchStatus]]


def _check_storage(job: Job, *paths: str) -> None:
    for path in (os.path.join(job.folder, MANIFEST), *paths):
        if not os.path.exists(path):
            raise DumpError(f"a worker cannot see {path}; all must share the storage, at the same paths")


def split(job: Job, work: Work) -> list[BatchStatus]:
    _check_storage(job, *[work.path] if isinstance(work, DumpFile) else [])
    return [BatchStatus(batch, is_done(job, batch)) for batch in split_file(job, work)]


def solve(job: Job, batch: PageBatch) -> list[BatchStatus]:
    _check_storage(job, *(piece.file.path for piece in batch.pieces))
    solve_batch(job, batch)
    return [BatchStatus(batch)]


@cache
def own_release() -> str:
    """With a digest of the source, since installs from two commits may have one number and write different rows."""
    package, digest = Path(__file__).parents[1], xxhash.xxh3_64()
    for path in sorted(package.rglob("*.py")):
        digest.update(path.read_text("utf-8").encode())
    return f"{RELEASE}+{digest.hexdigest()[:8]}"


def run_task(release: str, call: bytes = b"") -> list[BatchStatus]:
    """What a worker runs. The call is unpickled only once it is known to be of this release."""
    if release != own_release():
        raise DumpError(f"a worker has bdiff {own_release()}, but this is {release}; install the same release on all")
    return pickle.loads(call) if call else []


class _Call:
    """Unpickling this makes the call.

    Dask is given only `pickle.loads` and bytes. It would wait for ever on a task that it cannot itself unpickle, as it
    cannot where bdiff is missing. This way the task fails, and says why.
    """

    def __init__(self, function: Callable[..., object], *arguments: object) -> None:
        self._call = function, arguments

    def __reduce__(self) -> tuple[Callable[..., object], tuple[object, ...]]:
        return self._call


def _pickled(*call: Any) -> bytes:
    return pickle.dumps(_Call(run_task, own_release(), pickle.dumps(_Call(*call)) if call else b""))


@contextmanager
def _naming_unready(worker: str) -> Iterator[None]:
    advice = "install bdiff[cluster] there in this release, and run the same command again"
    try:
        yield
    except ImportError as error:
        lacking = "bdiff" if error.name is None or error.name.startswith("bdiff") else error.name
        raise DumpError(f"{worker} lacks {lacking}; {advice}") from None
    except AttributeError as error:
        if run_task.__name__ not in str(error):
            raise
        raise DumpError(f"{worker} has another release of bdiff; {advice}") from None


@contextmanager
def connected(address: str) -> Iterator[Any]:
    from distributed import Client

    if not address:  # Dask would start a cluster of its own, with a dashboard
        raise DumpError("--scheduler needs an address, such as tcp://127.0.0.1:8786")
    try:
        with warnings.catch_warnings(action="ignore"):  # a table of every package that differs, where one line follows
            client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise DumpError(f"cannot reach a Dask scheduler at {address}: {str(error).splitlines()[0]}") from None
    try:
        if not client.nthreads():
            warnings.warn(f"{address} has no workers yet; waiting for them", HistoryWarning, stacklevel=1)
        yield client
    finally:
        client.close()


def _check_workers(client: Any) -> None:
    """All of them, since a retry might hide one that is not ready. One that comes later shows in its first task."""
    for address, result in client.run(pickle.loads, _pickled(), on_error="return").items():
        if isinstance(result, DumpError | ImportError | AttributeError):
            with _naming_unready(f"the worker at {address}"):
                raise result


def run_on_cluster(job: Job, works: Sequence[Work], seen: SeenPages, client: Any) -> Generator[BatchStatus, None, None]:
    from distributed import KilledWorker
    from distributed.comm import CommClosedError

    pending: dict[str, tuple[Any, Task, Work]] = {}
    finished: SimpleQueue[Any] = SimpleQueue()

    def submit(task: Task, subject: Work, priority: int) -> None:
        key = f"bdiff-{task.__name__}-{uuid.uuid4().hex}"
        future = client.submit(pickle.loads, _pickled(task, job, subject), key=key, retries=_RETRIES, priority=priority)
        pending[key] = future, task, subject
        future.add_done_callback(finished.put)

    def next_finished() -> Any:
        while client.status == "running":
            try:
                return finished.get(timeout=_WAKE_SECONDS)
            except Empty:
                continue
        raise CancelledError

    try:
        _check_workers(client)
        for work in works:
            submit(split, work, priority=0)
        while pending:
            future, task, subject = pending.pop(next_finished().key)
            try:
                with _naming_unready("a worker"):
                    statuses = future.result()
            except KilledWorker:
                # For a file, the lack of its record says so.
                statuses = (
                    [BatchStatus(subject, lost="its workers kept dying")] if isinstance(subject, PageBatch) else []
                )
            for status in statuses:
                seen.check(status.batch)
                if task is solve or status.done_before or status.lost:
                    yield status
                else:
                    submit(solve, status.batch, priority=1)  # before more is split, so that little lies staged
    except Exception as error:
        # A client whose scheduler restarts connects to it again, and finds its tasks cancelled.
        has_gone = client.status != "running" or isinstance(error, CancelledError | CommClosedError | ConnectionError)
        if isinstance(error, DumpError) or not has_gone:
            raise
        raise DumpError("the scheduler has gone or restarted; run the same command again to go on") from None
