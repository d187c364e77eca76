"""A digest of the source that an entry point is compiled from, so that code from other source is never used.

It covers the entry point's file and every file of bdiff which that imports, however indirectly. The imports are read
from the text, since a constant does not remember where it came from. The build of a wheel records the digests, so an
installed bdiff reads no source unless some was edited.
"""

import os
import re
import sys
import time
from collections.abc import Iterable
from functools import cache

import xxhash

_PACKAGE = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
_IMPORT = rb"from (\.+|bdiff\.?)([\w.]*) import (\([^)]*|.*)"
_RECORDED = os.path.join(_PACKAGE, "native", "kernels.digests.txt")
_STARTED = time.time_ns()


@cache
def _names_in(folder: str) -> frozenset[str]:
    return frozenset(os.listdir(folder) if os.path.isdir(folder) else ())


@cache
def _files_of(package: str, module: bytes, names: bytes) -> list[str]:
    """What is imported from a package may be a module too."""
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
    for start, module, names in set(re.findall(_IMPORT, source)):
        package = path.rsplit(os.sep, len(start))[0] if start.startswith(b".") else _PACKAGE
        imported += _files_of(package, module, names)
    return os.urandom(16) if is_edited else xxhash.xxh3_128_digest(source), imported


def _sources_of(module: str) -> list[str]:
    files = [os.path.abspath(sys.modules[module].__file__ or "")]
    for file in files:
        files += set(_read(file)[1]).difference(files)
    return files


def _computed_digest(module: str) -> str:
    digests = sorted(_read(file)[0] for file in _sources_of(module))
    return xxhash.xxh3_128_hexdigest(module.encode() + b"".join(digests))


def record_digests(modules: Iterable[str], release: str) -> None:
    """The first line names a file that installers write last. Each other has a module, its digest and its sources."""
    with open(_RECORDED, "w", encoding="utf-8") as file:
        print(f"../bdiff-{release}.dist-info/RECORD", file=file)
        for module in sorted(set(modules)):
            sources = sorted(os.path.relpath(source, _PACKAGE) for source in _sources_of(module))
            print(module, _computed_digest(module), *sources, file=file)


@cache
def _written_at(path: str) -> int:
    return os.stat(f"{_PACKAGE}/{path}").st_mtime_ns


def _recorded_digest(module: str) -> str | None:
    """None unless this is an installed wheel, and the module's sources are no newer than its install."""
    try:
        with open(_RECORDED, encoding="utf-8") as file:
            installed = _written_at(file.readline().rstrip())
            _, digest, *sources = next(line for line in file if line.startswith(f"{module} ")).split()
        return digest if max(map(_written_at, sources)) <= installed else None
    except (OSError, StopIteration):
        return None


@cache
def source_digest(module: str) -> str:
    """It does not depend on where bdiff is installed."""
    return _recorded_digest(module) or _computed_digest(module)
