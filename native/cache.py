"""Object code kept between runs, in a folder that only its user can write to.

A file is a digest of its name and code, then the code. Any error means a miss, and the caller compiles again.
"""

import contextlib
import os
import sys

import xxhash

_DIGEST_SIZE = 16


def _folder() -> str:
    if chosen := os.environ.get("BDIFF_CACHE_DIR"):
        return chosen
    base = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME", "")
    if not os.path.isabs(base):
        base = os.path.expanduser("~/Library/Caches" if sys.platform == "darwin" else "~/.cache")
    if not os.path.isabs(base):
        raise FileNotFoundError("no home folder")
    return os.path.join(base, "bdiff")


def _is_private(path: str | int) -> bool:
    """Whoever else could write the file could run code as this user."""
    status = os.stat(path)
    return sys.platform == "win32" or (status.st_uid == os.geteuid() and not status.st_mode & 0o022)


def _digest(name: str, code: bytes) -> bytes:
    return xxhash.xxh3_128_digest(name.encode() + code)


def load(name: str) -> bytes | None:
    try:
        with open(os.path.join(_folder(), name), "rb") as file:
            if not _is_private(file.fileno()):
                return None
            digest, code = file.read(_DIGEST_SIZE), file.read()
    except OSError:
        return None
    return code if digest == _digest(name, code) else None


def store(name: str, code: bytes) -> None:
    """Where there is a place to write. A file that is only half written has the wrong digest, and so is a miss."""
    with contextlib.suppress(OSError):
        os.makedirs(_folder(), mode=0o700, exist_ok=True)
        with contextlib.suppress(FileNotFoundError):
            os.unlink(os.path.join(_folder(), name))
        with open(os.path.join(_folder(), name), "xb", opener=lambda path, flags: os.open(path, flags, 0o600)) as file:
            file.write(_digest(name, code) + code)
