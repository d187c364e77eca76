"""Tell when an input has nothing more for now, so that what it gave can be finished before waiting for the rest."""

import threading
from collections.abc import Iterator
from queue import Empty, Queue
from typing import TypeVar

_Item = TypeVar("_Item")

# If shorter, the gaps in a busy pipe count as pauses, and threads run out of work. If longer, scripts come later.
_PAUSE_SECONDS = 0.004


def with_pauses(items: Iterator[_Item]) -> Iterator[_Item | None]:
    """The items, and None once before each that is slow to come. They are read on another thread."""
    queue: Queue[tuple[_Item] | BaseException] = Queue(maxsize=2)

    def read() -> None:
        try:
            while True:
                queue.put((next(items),))
        except BaseException as error:
            queue.put(error)

    threading.Thread(target=read, name="bdiff reader", daemon=True).start()
    while True:
        try:
            got = queue.get(timeout=_PAUSE_SECONDS)
        except Empty:
            yield None
            got = queue.get()
        if isinstance(got, StopIteration):
            return
        if isinstance(got, BaseException):
            raise got
        yield got[0]
