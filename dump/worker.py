"""A process that solves batches, and the handle on one.

It is started as a module of its own, not by multiprocessing, which would run the caller's main script again. It
ends as soon as its standard input closes, so none outlives a run that is killed.
"""

import contextlib
import os
import pickle
import subprocess
import sys
import threading
from queue import SimpleQueue
from typing import IO, Any, cast

from .solve import solve_batch


class WorkerDied(Exception):
    pass


class Worker:
    def __init__(self) -> None:
        # numpy's BLAS would start a spinning thread for each core in each worker.
        environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=environment,
        )
        self._tasks, self._replies = cast(IO[bytes], self._process.stdin), cast(IO[bytes], self._process.stdout)

    def solve(self, *arguments: object) -> None:
        try:
            pickle.dump(arguments, self._tasks)
            self._tasks.flush()
            error = pickle.load(self._replies)
        except (EOFError, OSError, pickle.UnpicklingError):  # a closed pipe is EPIPE, or on Windows EINVAL
            code = self._process.wait()
            raise WorkerDied(f"signal {-code}" if code < 0 else f"exit code {code}") from None
        if error is not None:
            raise error

    def kill(self) -> None:
        self._process.kill()

    def close(self) -> None:
        self.kill()
        with contextlib.suppress(OSError):
            self._process.__exit__(None, None, None)


def _taken(descriptor: int, mode: str) -> IO[Any]:
    """A standard stream under a descriptor of its own, with the null device in its place.

    On Windows, loading a library such as numpy waits for any read of standard input that another thread has begun.
    And what a library prints must not come between the replies.
    """
    stream = open(os.dup(descriptor), mode)  # noqa: SIM115
    with open(os.devnull, mode) as null:
        os.dup2(null.fileno(), descriptor)
    return stream


def serve() -> None:
    tasks: SimpleQueue[Any] = SimpleQueue()
    requests, replies = _taken(0, "rb"), _taken(1, "wb")

    def listen() -> None:
        try:
            while True:
                tasks.put(pickle.load(requests))
        finally:
            os._exit(1)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        reply = None
        try:
            solve_batch(*tasks.get())
        except Exception as error:
            reply = error
        pickle.dump(reply, replies)
        replies.flush()
