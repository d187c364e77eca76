"""Replace a file in one step, so that whatever happens it holds its old content or its new."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO

DRAFT_ENDING = ".partial"
PRIVATE, PUBLIC = 0o600, 0o666  # the second is less the umask, as for any new file


@contextmanager
def naming(name: str) -> Iterator[None]:
    """An OSError within this is about the file of that name."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror, name) from None


def remove(path: str) -> None:
    with suppress(FileNotFoundError):
        os.unlink(path)


@contextmanager
def draft(folder: str, name: str, mode: int = PUBLIC) -> Iterator[IO[bytes]]:
    """A new file that is removed unless it is published. An error in making or closing it is about `name`."""
    path = os.path.join(folder, f".bdiff-{os.urandom(8).hex()}{DRAFT_ENDING}")
    try:
        with naming(name):
            file = open(path, "x+b", opener=lambda path, flags: os.open(path, flags, mode))  # noqa: SIM115
        try:
            yield file
        finally:
            with naming(name):
                file.close()
    finally:
        with suppress(OSError):
            os.unlink(path)


def publish(file: IO[bytes], path: str, is_synced: bool = True) -> None:
    file.flush()
    if is_synced:
        os.fsync(file.fileno())
    file.close()
    os.replace(file.name, path)


def _give_access_of(target: str, file: IO[bytes]) -> None:
    """Only root may give a file away, but its owner may choose any of their groups."""
    import shutil

    old = os.stat(target)
    for user, group in ((-1, old.st_gid), (old.st_uid, -1)) if os.name == "posix" else ():
        with suppress(OSError):
            os.chown(file.fileno(), user, group)
    shutil.copystat(target, file.name)  # its mode, and any list of who else may read it
    os.utime(file.name)
    if os.stat(file.name).st_gid != old.st_gid:  # what was granted to one group must not pass to another
        os.chmod(file.name, stat.S_IMODE(old.st_mode) & ~stat.S_IRWXG)


@contextmanager
def replacing(path: str, mode: int = PUBLIC) -> Iterator[IO[bytes]]:
    """A file that exists keeps its owner, group and permissions. `mode` is for a new one."""
    target = os.path.realpath(path)  # a link stays a link
    with draft(os.path.dirname(target), path, PRIVATE if os.path.exists(target) else mode) as file:
        yield file
        with naming(path):
            file.flush()
            if exists := os.path.exists(target):
                _give_access_of(target, file)
            publish(file, target, is_synced=exists)  # or a power cut could take the old file and the new one
