"""Take turns with other processes. The system drops a lock when its process ends, so none is ever stale."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from filelock import FileLock, Timeout

from ..errors import warn
from .replacing import naming

_SECONDS_UNSAID = 0.5  # a turn takes far less, so a longer wait is news


def try_lock(path: str, seconds: float, resources: ExitStack) -> bool:
    """Hold the lock until `resources` end, if it is free within so many seconds. With -1 it waits for ever."""
    try:
        resources.enter_context(FileLock(path).acquire(seconds))
    except Timeout:
        return False
    return True


@contextmanager
def taking_turns(path: str, seconds: float = -1) -> Iterator[None]:
    """Only one process at a time is within this for a file. Raises TimeoutError after so many seconds.

    The lock has a name of its own, since callers of bdiff lock the file, its folder or FILE.lock themselves.
    """
    folder, name = os.path.split(os.path.realpath(path))
    lock = os.path.join(folder, f".{name}.bdiff-lock")
    with ExitStack() as resources:
        with naming(path):
            is_held = try_lock(lock, _SECONDS_UNSAID, resources)
        if not is_held:
            warn(f"waiting for another run to finish saving {path}")
            if not try_lock(lock, seconds, resources):
                raise TimeoutError(f"another run is still saving {path}")
        try:
            yield
        finally:
            with suppress(OSError):  # filelock starts again if the file that it has locked is gone
                os.unlink(lock)
