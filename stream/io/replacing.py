"""Replace a file in one step, so that whatever happens it holds its old content or its new."""

import contextlib
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def naming(name: str) -> Iterator[None]:
    """An OSError within this is about the file of that name."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror, name) from None


def _mode_for(target: str, model: str | None) -> int:
    if os.path.exists(target):
        return stat.S_IMODE(os.stat(target).st_mode)
    if model is not None and os.path.isfile(model):
        return os.stat(model).st_mode & 0o777  # without set-user-id, since the owner may differ
    umask = os.umask(0o077)
    os.umask(umask)
    return 0o666 & ~umask


@contextmanager
def replacing(path: str, model: str | None = None) -> Iterator[int]:
    """Gives the descriptor to write to. A new file gets the permissions of the file `model`."""
    import tempfile

    target = os.path.realpath(path)  # a link stays a link
    with naming(path):
        descriptor, draft = tempfile.mkstemp(dir=os.path.dirname(target), prefix=".bdiff-", suffix=".partial")
    try:
        with open(descriptor, "wb"):
            yield descriptor
            if os.path.exists(target):  # or a power cut could take the old file and the new one
                with naming(path):
                    os.fsync(descriptor)
        with naming(path):
            os.chmod(draft, _mode_for(target, model))
            os.replace(draft, target)
    except BaseException:
        with contextlib.suppress(OSError):
            os.unlink(draft)
        raise


@contextmanager
def taking_turns(path: str) -> Iterator[None]:
    """Only one process at a time is within this for a file. The lock is on its folder, which outlasts a replacement."""
    if sys.platform == "win32":  # where a folder cannot be locked
        yield
        return
    import fcntl

    with naming(path):
        folder = os.open(os.path.dirname(os.path.realpath(path)), os.O_RDONLY)
    try:
        with contextlib.suppress(OSError):  # nor can it on some network file systems
            fcntl.flock(folder, fcntl.LOCK_EX)
        yield
    finally:
        os.close(folder)
