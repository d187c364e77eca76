"""Read the content of files from git: as it is stored, or as it would be if the working tree were committed."""

import contextlib
import os
import subprocess
import sys
from collections import OrderedDict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from itertools import islice

from ..errors import HistoryError, too_large
from .command import Git
from .quoting import quoted

_REQUESTS_AHEAD = 48  # few enough that writing them never blocks
_PIPE_BYTES = 1 << 20  # so that git can work well ahead of its reader
# A quarter of git's default. Versions are read in about the order in which they are packed, so more only costs memory.
_DELTA_CACHE = "core.deltaBaseCacheLimit=24m"
_PATHS_AT_ONCE = 100  # a command line has a limited length
_STORING = ("-c", "core.safecrlf=false", "-c", "core.looseCompression=0")


class Blobs:
    """One `git cat-file --batch` for all the versions."""

    def __init__(self, git: Git, resources: ExitStack, **environment: str) -> None:
        self._git, self._environment = git, environment
        self._process: subprocess.Popen[bytes] | None = None
        self._expected: OrderedDict[str, None] = OrderedDict()  # to come from git, which was asked for the first few
        self._requested = 0
        self._arrived: dict[str, bytes | int | None] = {}  # before their turn. A failure is its size, if that is known
        resources.callback(self._end_process)

    def _started(self) -> "subprocess.Popen[bytes]":
        process = self._git.start(
            "-c", _DELTA_CACHE, "cat-file", "--batch", stderr=subprocess.DEVNULL, **self._environment
        )
        if sys.platform == "linux" and process.stdout:
            import fcntl

            with contextlib.suppress(OSError):  # a user's pipes have a limit in all
                fcntl.fcntl(process.stdout, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
        return process

    def expect(self, blobs: Iterable[str]) -> None:
        """Say which will be read, in about their order, so that git can work ahead."""
        self._expected.update((blob, None) for blob in blobs if blob and blob not in self._arrived)
        if self._requested <= _REQUESTS_AHEAD // 2 and self._requested < len(self._expected):
            self._process = self._process or self._started()
            assert self._process.stdin is not None
            more = list(islice(self._expected, self._requested, _REQUESTS_AHEAD))
            self._requested += len(more)
            with contextlib.suppress(BrokenPipeError):  # then there is no reply either
                os.write(self._process.stdin.fileno(), "".join(f"{blob}\n" for blob in more).encode())

    def _receive(self, limit: int) -> None:
        replies = self._process.stdout if self._process else None
        assert replies is not None
        blob, self._requested = self._expected.popitem(last=False)[0], self._requested - 1
        self._arrived[blob] = None
        match replies.readline().split():
            case [found, b"blob", size] if found.decode() == blob:
                if int(size) > limit:
                    self._arrived[blob] = int(size)
                elif len(data := replies.read(int(size))) == int(size) and replies.read(1):
                    self._arrived[blob] = data
                    return
        self._end_process()

    def read(self, blob: str, name: str, limit: int) -> bytes:
        while blob not in self._arrived:
            self.expect([blob])
            self._receive(limit)
        if isinstance(data := self._arrived.pop(blob), bytes):
            return data
        if data is not None:
            raise too_large(name, limit)
        raise HistoryError(
            f"{name}: git cannot read its object {blob}: a partial clone cannot fetch it, or it is damaged"
        )

    def _end_process(self) -> None:
        if (process := self._process) is not None:
            self._process, self._requested = None, 0
            with process:
                process.kill()

    def forget(self) -> None:
        """Drop all that was expected and has not been read."""
        self._expected = OrderedDict.fromkeys(islice(self._expected, self._requested))
        self._arrived.clear()


def _added_to_new_index(git: Git, paths: set[str], objects: str) -> Iterator[tuple[str, str]]:
    """The id of each file as `git add` would store it. That is done in a temporary index with only those files."""

    def entries(**environment: str) -> list[tuple[str, bytes, bytes]]:
        listing = git.run("ls-files", "-z", "--stage", input=b"", **environment).split(b"\0")[:-1]
        found = ((os.fsdecode(entry.partition(b"\t")[2]), entry.split(b" ", 2)[1], entry) for entry in listing)
        return [one for one in found if one[0] in paths]

    staged, temporary = entries(), {"GIT_OBJECT_DIRECTORY": objects, "GIT_INDEX_FILE": os.path.join(objects, "index")}
    pack = git.run("pack-objects", "-q", "--stdout", input=b"".join(blob + b"\n" for _, blob, _ in staged))
    git.run("unpack-objects", "-q", input=pack, **temporary)
    quiet = (
        "-c",
        "core.splitIndex=false",
        "-c",
        "core.fsmonitor=false",
        "-c",
        f"core.hooksPath={os.devnull}",
        "-c",
        "core.sparseCheckout=false",
    )
    update = (*_STORING, *quiet, "update-index", "-z")
    git.run(*update, "--index-info", input=b"".join(entry + b"\0" for *_, entry in staged), **temporary)
    git.run(*update, "--stdin", input=b"".join(os.fsencode(path) + b"\0" for path in paths), **temporary)
    return ((path, blob.decode()) for path, blob, _ in entries(**temporary))


class WorkingCopies:
    """Files as git would commit them, so that line ends which git converts do not count as changes.

    `git` runs at the top of the working tree. Nothing is written to the repository.
    """

    def __init__(self, git: Git, paths: Sequence[str], limit: int, resources: ExitStack) -> None:
        import tempfile

        self._top, self._limit = git.folder, limit
        self._ids: dict[str, str] = {}
        objects = resources.enter_context(tempfile.TemporaryDirectory())
        self._blobs = Blobs(git, resources, GIT_OBJECT_DIRECTORY=objects)
        files = [path for path in paths if self._is_stored(os.path.join(self._top, path))]
        # git leaves committed CRLF alone unless the file is declared to be text, but hash-object does not look at that.
        with_crlf = set()
        for start in range(0, len(files), _PATHS_AT_ONCE):
            some = files[start : start + _PATHS_AT_ONCE]
            for entry in git.run("--literal-pathspecs", "ls-files", "-z", "--eol", "--", *some).split(b"\0"):
                line_ends, _, path = entry.partition(b"\t")
                if {b"i/crlf", b"i/mixed"} & set(line_ends.split()) and b"attr/text" not in line_ends.split():
                    with_crlf.add(os.fsdecode(path))
        if others := sorted(set(files) - with_crlf):
            names = b"".join(quoted(path) + b"\n" for path in others)
            ids = git.run(*_STORING, "hash-object", "-w", "--stdin-paths", input=names, GIT_OBJECT_DIRECTORY=objects)
            self._ids.update(zip(others, ids.decode().split(), strict=True))
        if with_crlf:
            self._ids.update(_added_to_new_index(git, with_crlf, objects))

    def _is_stored(self, file: str) -> bool:
        is_readable = os.path.isfile(file) and not os.path.islink(file) and os.access(file, os.R_OK)
        return is_readable and os.path.getsize(file) <= self._limit

    def read(self, path: str, name: str) -> bytes:
        if path in self._ids:
            return self._blobs.read(self._ids[path], name, self._limit)
        if os.path.islink(file := os.path.join(self._top, path)):
            return os.fsencode(os.readlink(file))
        if os.stat(file).st_size > self._limit:
            raise too_large(name, self._limit)
        raise HistoryError(f"{name} is not a file that can be read")


def as_committed(git: Git, path: str, content: bytes) -> bytes:
    """What git would store if the file at a path from the top had this content."""
    import tempfile

    with tempfile.TemporaryDirectory() as objects:
        storing = *_STORING, "hash-object", "-w", "--stdin", f"--path={path}"
        blob = git.run(*storing, input=content, GIT_OBJECT_DIRECTORY=objects).decode().strip()
        return git.run("cat-file", "blob", blob, GIT_OBJECT_DIRECTORY=objects)
