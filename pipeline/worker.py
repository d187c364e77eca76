"""A process that calls functions, and the handle on one.

It is started as a module of its own, not by multiprocessing, which would run the caller's main script again. It
ends as soon as its standard input closes, so none outlives a run that is killed.
"""

import contextlib
import gc
import os
import pickle
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from queue import SimpleQueue
from typing import IO, Any, TypeVar, cast

_AHEAD = 4  # tasks for each process. If lower, one slow task leaves the other processes idle

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


class WorkerDied(OSError):
    def __init__(self, ending: str) -> None:
        super().__init__(f"a process that shared the work ended with {ending}")
        self.ending = ending


class Worker:
    def __init__(self) -> None:
        # numpy's BLAS would start a spinning thread for each core in each worker.
        environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve({gc.get_threshold()})"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=environment,
        )
        self._tasks, self._replies = cast(IO[bytes], self._process.stdin), cast(IO[bytes], self._process.stdout)
        self._function: object = None

    def call(self, function: Callable[..., _Result], *arguments: object) -> _Result:
        """The same function is sent only once, so an object that is called keeps its state from call to call."""
        try:
            pickle.dump((None if function is self._function else function, arguments), self._tasks)
            self._function = function
            self._tasks.flush()
            result, error = pickle.load(self._replies)
        except (EOFError, OSError, pickle.UnpicklingError):  # a closed pipe is EPIPE, or on Windows EINVAL
            code = self._process.wait()
            raise WorkerDied(f"signal {-code}" if code < 0 else f"exit code {code}") from None
        if error is not None:
            raise error
        return cast(_Result, result)

    def kill(self) -> None:
        self._process.kill()

    def close(self) -> None:
        self.kill()
        with contextlib.suppress(OSError):
            self._process.__exit__(None, None, None)


class WorkerProcesses:
    """Up to so many workers, each driven by a thread of its own. They end with `resources`."""

    def __init__(self, jobs: int, resources: contextlib.ExitStack) -> None:
        self._jobs, self.threads = jobs, ThreadPoolExecutor(jobs)
        self._workers: dict[int, Worker] = {}  # by the thread that drives each
        self._lock, self._is_stopping = threading.Lock(), False
        resources.callback(self._stop)

    def call(self, function: Callable[..., _Result], *arguments: object) -> _Result:
        """For one of the `threads`. After WorkerDied, its next call has a new worker."""
        thread = threading.get_ident()
        with self._lock:
            if self._is_stopping:
                raise CancelledError
            worker = self._workers[thread] = self._workers.get(thread) or Worker()
        try:
            return worker.call(function, *arguments)
        except WorkerDied:
            with self._lock:
                self._workers.pop(thread).close()
            raise

    def map(self, function: Callable[[_Item], _Result], items: Iterable[_Item]) -> Iterator[_Result]:
        """It reads only a little ahead of its results. One job needs no worker."""
        if self._jobs == 1:
            yield from map(function, items)
            return
        started: deque[Future[_Result]] = deque()
        for item in items:
            started.append(self.threads.submit(self.call, function, item))
            if len(started) > _AHEAD * self._jobs:
                yield started.popleft().result()
        yield from map(Future.result, started)

    def _stop(self) -> None:
        with self._lock:
            self._is_stopping = True
            for worker in self._workers.values():
                worker.kill()
        self.threads.shutdown(cancel_futures=True)
        for worker in self._workers.values():
            worker.close()


def _taken(descriptor: int, mode: str) -> IO[Any]:
    """A standard stream under a descriptor of its own, with the null device in its place.

    On Windows, loading a library such as numpy waits for any read of standard input that another thread has begun.
    And what a library prints must not come between the replies.
    """
    stream = open(os.dup(descriptor), mode)  # noqa: SIM115
    with open(os.devnull, mode) as null:
        os.dup2(null.fileno(), descriptor)
    return stream


def serve(gc_threshold: tuple[int, int, int]) -> None:
    gc.set_threshold(*gc_threshold)
    tasks: SimpleQueue[Any] = SimpleQueue()
    requests, replies = _taken(0, "rb"), _taken(1, "wb")

    def listen() -> None:
        try:
            while True:
                tasks.put(pickle.load(requests))
        finally:
            os._exit(1)

    threading.Thread(target=listen, daemon=True).start()
    function: Any = None
    while True:
        sent, arguments = tasks.get()
        function = sent or function
        reply: tuple[object, Exception | None]
        try:
            reply = function(*arguments), None
        except Exception as error:
            reply = None, error
        pickle.dump(reply, replies)
        replies.flush()
