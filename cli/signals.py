"""End at once and quietly on Ctrl-C, a closed pipe or a request to stop."""

import os
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NoReturn

_STOPPING = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


class Stopped(BaseException):
    def __init__(self, number: int) -> None:
        self.number = number


def stop_without_python() -> None:
    """Let Ctrl-C kill the process, even inside a kernel or the compiler, unless the parent has it ignored."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)


@contextmanager
def cleaning_up() -> Iterator[None]:
    """Within this, a signal raises Stopped, so that a partial file can be removed and the cursor restored."""

    def stop(number: int, frame: object) -> None:
        raise Stopped(number)

    caught = [number for number in _STOPPING if signal.getsignal(number) == signal.SIG_DFL]
    for number in caught:
        signal.signal(number, stop)
    try:
        yield
    finally:
        for number in caught:
            signal.signal(number, signal.SIG_DFL)


@contextmanager
def noting_interrupt() -> Iterator[Callable[[], bool]]:
    """Gives a test for whether Ctrl-C has come. A second one acts as it would have without this."""
    before = signal.getsignal(signal.SIGINT)
    noted: list[int] = []

    def note(number: int, frame: object) -> None:
        noted.append(number)
        signal.signal(number, before)

    if before != signal.SIG_IGN:
        signal.signal(signal.SIGINT, note)
    try:
        yield lambda: bool(noted)
    finally:
        signal.signal(signal.SIGINT, before)


def die_of(number: int) -> NoReturn:
    """End as the signal would have, which is how a shell knows to stop a loop."""
    if os.name == "posix":
        signal.signal(number, signal.SIG_DFL)
        os.kill(os.getpid(), number)
    os._exit(128 + number)
