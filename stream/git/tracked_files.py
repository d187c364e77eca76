"""The files that git tracks under some paths, and what their attributes say of where they come from."""

import os
import posixpath
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from ..change import SUBMODULE
from ..errors import HistoryError
from .attributes import attributes_of
from .changed_files import files_in_tree
from .edits import EditGraph
from .repository import Repository

_VENDORED_FOLDERS = {"vendor", "vendored", "_vendor", "node_modules", "third_party", "third-party", "thirdparty"}


class TrackedFile(NamedTuple):
    path: str
    is_named: bool = False  # itself, and not by a folder that holds it
    is_submodule: bool = False
    is_vendored: bool = False
    is_generated: bool | None = None  # None if its attributes do not say
    is_binary: bool = False  # by its attributes


def paths_in(repository: Repository, names: Sequence[str]) -> dict[str, str]:
    """Each as git knows it, with what the user called it."""
    paths = {repository.path_of(name): name for name in names}
    for path, name in paths.items():
        if path.partition("/")[0] == os.pardir:
            raise HistoryError(f"{name} is outside the repository at {repository.folder}")
    return paths


def covering(path: str, named: Collection[str]) -> Iterator[str]:
    """Those of the named paths that are a file's own, or of a folder that holds it."""
    while path:
        if path in named:
            yield path
        path = posixpath.dirname(path)
    if os.curdir in named:
        yield os.curdir


def _modes(graph: EditGraph, paths: Iterable[str], of_index: bool) -> dict[str, str]:
    repository = graph.repository
    if not of_index:
        return {
            path: mode
            for path, (mode, _) in files_in_tree(repository, graph.commits.tips[0], "-r", "--", *paths).items()
        }
    entries = os.fsdecode(repository.run("ls-files", "-z", "--stage", "--", *paths)).split("\0")[:-1]
    return {entry.partition("\t")[2]: entry[:6] for entry in entries}


def _truth(value: str) -> bool | None:
    return None if value == "unspecified" else value not in ("unset", "false")


def tracked_files(graph: EditGraph, named: Collection[str], of_index: bool) -> list[TrackedFile]:
    """In the index, or else in the graph's tip, in the order of their paths. A deleted file can still be named."""
    modes, files = _modes(graph, named, of_index), dict[str, TrackedFile]()
    attributes = attributes_of(graph.repository, list(modes), "linguist-vendored", "linguist-generated", "diff")
    under: dict[str, list[str]] = {path: [] for path in named}
    for (path, mode), (vendored, generated, diff) in zip(modes.items(), attributes, strict=True):
        if (is_vendored := _truth(vendored)) is None:
            is_vendored = not _VENDORED_FOLDERS.isdisjoint(path.split("/")[:-1])
        files[path] = TrackedFile(
            path, path in named, mode == SUBMODULE, is_vendored, _truth(generated), diff == "unset"
        )
        for folder in covering(path, named):
            under[folder].append(path)
    for path, own in under.items():
        if not own:
            files[path] = TrackedFile(path, is_named=True)
        elif all(files[one].is_vendored for one in own):  # then it is the vendored code that is asked about
            files |= {one: files[one]._replace(is_vendored=False) for one in own}
    return sorted(files.values())
