"""A digest of the source that an entry point is compiled from, so that code from other source is never used.

It covers the entry point's file and every file of bdiff which that imports, however indirectly. The imports are read
from the text, since a constant does not remember where it came from.
"""

import os
import re
import sys
import time
from functools import cache

import xxhash

_PACKAGE = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
_IMPORT = re.compile(rb"from (\.+|bdiff\.?)([\w.]*) import (\([^)]*|.*)")
_STARTED = time.time_ns()


@cache
def _names_in(folder: str) -> frozenset[str]:
    return frozenset(os.listdir(folder) if os.path.isdir(folder) else ())


@cache
def _files_of(package: str, module: bytes, names: bytes) -> list[str]:
    """What is imported from a package may be a module too. Every start pays for this, so it avoids os.path."""
    path = package + (os.sep + module.decode().replace(".", os.sep) if module else "")
    folder, _, name = path.rpartition(os.sep)
    if f"{name}.py" in _names_in(folder):
        return [f"{path}.py"]
    files = (f"{name}.py" for name in ("__init__", *re.findall(r"\w+", names.decode())))
    return [path + os.sep + file for file in files if file in _names_in(path)]


@cache
def _read(path: str) -> tuple[bytes, list[str]]:
    """A file's digest, and the files that it imports."""
    with open(path, "rb", buffering=0) as file:
        source = file.read()
        # Python may have loaded the file before this edit, so what is compiled now must serve no other run.
        is_edited = _STARTED <= os.fstat(file.fileno()).st_mtime_ns <= time.time_ns()
    imported = []
    for start, module, names in set(_IMPORT.findall(source)):
        package = path.rsplit(os.sep, len(start))[0] if start.startswith(b".") else _PACKAGE
        imported += _files_of(package, module, names)
    return os.urandom(16) if is_edited else xxhash.xxh3_128_digest(source), imported


@cache
def source_digest(module: str) -> str:
    """It does not depend on where bdiff is installed."""
    files = [os.path.abspath(sys.modules[module].__file__ or "")]
    for file in files:
        files += set(_read(file)[1]).difference(files)
    return xxhash.xxh3_128_hexdigest(module.encode() + b"".join(sorted(_read(file)[0] for file in files)))
