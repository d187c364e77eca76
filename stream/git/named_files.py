"""Two files as git names them, such as HEAD~3:src/app.py, where either may also be a file on disk."""

import os
import posixpath
import re
from collections.abc import Callable, Sequence
from contextlib import ExitStack

from ..change import FileChange
from ..errors import HistoryError
from ..io.file_decoder import FileDecoder
from ..options import Options
from .attributes import DiffAttributes
from .blobs import Blobs
from .command import Git

_REVISION = re.compile(r":[0-3]:|(?:[^:{]|\{[^}]*\})*:")


def _path_in(git: Git, name: str) -> str:
    """From the top of the repository."""
    path = name[found.end() :] if (found := _REVISION.match(name)) else name
    if not path.startswith(("./", "../")):
        return path
    return posixpath.normpath(os.fsdecode(git.run("rev-parse", "--show-prefix")).removesuffix("\n") + path)


def read_named_files(names: Sequence[str], options: Options, read_file: Callable[[str], bytes]) -> FileChange:
    git = Git(os.curdir, " ".join(names))
    known = git.objects_named(names, "blob")
    ids = [None if os.path.lexists(name) else blob for name, blob in zip(names, known, strict=True)]
    contents, paths = [], []
    with ExitStack() as resources:
        blobs = Blobs(git, resources)
        for name, blob in zip(names, ids, strict=True):
            if not blob and not os.path.lexists(name):
                raise HistoryError(f"{name} is no file, in git or on disk")
            contents.append(blobs.read(blob, name, options.max_version_size) if blob else read_file(name))
            paths.append(_path_in(git, name) if blob else name)
    inside = [path if blob else os.path.basename(path) for path, blob in zip(paths, ids, strict=True)]
    attributes = DiffAttributes(git.at_top(), inside)
    file = attributes.with_texts(FileChange(inside[0], inside[1]), contents[0], contents[1], FileDecoder(options))
    if file.error is not None:
        raise HistoryError(file.error)
    return file._replace(old=paths[0], new=paths[1])
