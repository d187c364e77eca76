"""End at once and quietly on Ctrl-C, a closed pipe or a request to stop."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import NoReturn

_STOPPING = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]
_SECONDS_BETWEEN_WAKINGS = 0.1
_held: list[int] | None = None  # the signals that came while they were being held


class Stopped(BaseException):
    def __init__(self, number: int) -> None:
        self.number = number


def stop_without_python() -> None:
    """Let Ctrl-C kill the process, even inside a kernel or the compiler, unless the parent has it ignored."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)


@cache
def _wake_after_signals() -> None:
    """Python misses a signal that comes just before a call that blocks, such as a read of an idle pipe.

    So after any signal, a thread keeps interrupting such calls with a harmless one, until the process ends.
    """
    reader, writer = os.pipe()
    os.set_blocking(writer, False)
    signal.set_wakeup_fd(writer, warn_on_full_buffer=False)
    signal.signal(signal.SIGURG, lambda number, frame: None)

    def wake(main: int) -> None:
        while os.read(reader, 1)[0] not in _STOPPING:
            pass
        while True:
            time.sleep(_SECONDS_BETWEEN_WAKINGS)
            signal.pthread_kill(main, signal.SIGURG)

    threading.Thread(target=wake, args=[threading.get_ident()], daemon=True).start()


@contextmanager
def raising_on_signal() -> Iterator[None]:
    """Within this, a signal raises Stopped, so that a partial file can be removed and the cursor restored."""

    def stop(number: int, frame: object) -> None:
        if _held is None:
            raise Stopped(number)
        _held.append(number)

    if os.name == "posix":
        _wake_after_signals()
    caught = [number for number in _STOPPING if signal.getsignal(number) == signal.SIG_DFL]
    for number in caught:
        signal.signal(number, stop)
    try:
        yield
    finally:
        for number in caught:
            signal.signal(number, signal.SIG_DFL)


@contextmanager
def holding_signals() -> Iterator[None]:
    """Within `raising_on_signal`, this puts off Stopped until it ends."""
    global _held
    _held = held = list[int]()
    try:
        yield
    finally:
        _held = None
    if held:
        raise Stopped(held[0])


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


def exit_by_signal(number: int) -> NoReturn:
    """End as the signal would have, which is how a shell knows to stop a loop."""
    if os.name == "posix":
        signal.signal(number, signal.SIG_DFL)
        os.kill(os.getpid(), number)
    os._exit(128 + number)
