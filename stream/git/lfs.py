"""Files that Git LFS keeps outside git, which then holds only a pointer to each."""

import os
import re
from typing import TYPE_CHECKING

from ..errors import HistoryError, too_large
from ..history import Text

if TYPE_CHECKING:
    from .command import Git

POINTER_NOTE = "this is a pointer of Git LFS, and the file's content is absent"

_LONGEST_POINTER = 1024
_POINTER = (
    r"version https://(?:git-lfs|hawser)\.github\.com/spec/v1\r?\n(?:.*\n)*?"
    r"oid sha256:([0-9a-f]{64})\r?\nsize ([0-9]+)\s*"
)


def _parsed(text: Text) -> re.Match[str] | None:
    if len(text) >= _LONGEST_POINTER or text[:8] not in ("version ", b"version "):
        return None
    return re.fullmatch(_POINTER, text if isinstance(text, str) else text.decode("latin-1"))


def is_pointer(text: Text) -> bool:
    return _parsed(text) is not None


def pointer_to(content: bytes) -> bytes:
    """What LFS would give git to store."""
    import hashlib

    if not content or is_pointer(content):
        return content
    digest = hashlib.sha256(content).hexdigest()
    return f"version https://git-lfs.github.com/spec/v1\noid sha256:{digest}\nsize {len(content)}\n".encode()


class LargeFiles:
    """Reads the content that LFS has fetched. It runs no LFS command, since those write to the repository."""

    def __init__(self, git: "Git") -> None:
        self._git, self._folder = git, ""

    def content(self, data: bytes, name: str, limit: int) -> bytes:
        """What a blob stands for, which is the blob itself unless it is a pointer."""
        if not (pointer := _parsed(data)):
            return data
        digest, size = pointer[1], int(pointer[2])
        if not self._folder:
            common = os.fsdecode(self._git.run("rev-parse", "--git-common-dir").removesuffix(b"\n"))
            storage = [value for _, value in self._git.settings(r"^lfs\.storage$", "--path") if value]
            self._folder = os.path.join(self._git.folder, common, *storage[-1:] or ["lfs"], "objects")
        file = os.path.join(self._folder, digest[:2], digest[2:4], digest)
        if not os.path.isfile(file) or os.path.getsize(file) != size:
            raise HistoryError(f"{name} is kept in Git LFS, and its content is absent; git lfs fetch --all gets it")
        if size > limit:
            raise too_large(name, limit)
        with open(file, "rb") as stored:
            return stored.read()
