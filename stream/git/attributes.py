"""git's attributes and settings that say how a file is compared: `-diff`, `binary` and textconv."""

import os
import subprocess
from collections.abc import Callable, Sequence

from ..change import LINK, FileChange
from ..errors import HistoryError
from ..io.binary import is_binary
from ..io.file_decoder import FileDecoder
from .command import Git


def attributes_of(git: Git, paths: Sequence[str], *names: str) -> list[list[str]]:
    """For each path, the value of each attribute, or "set", "unset" or "unspecified"."""
    answers = git.run("check-attr", "-z", "--stdin", *names, input=b"".join(os.fsencode(f"{path}\0") for path in paths))
    values = os.fsdecode(answers).split("\0")[2::3]
    return [values[at : at + len(names)] for at in range(0, len(values), len(names))]


class DiffAttributes:
    """How the repository wants some files to be compared. `git` runs at the top of it."""

    def __init__(self, git: Git, paths: Sequence[str], prefix: str = "") -> None:
        """The paths are from the folder `prefix`."""
        self._git, self._settings = git, dict(git.settings(r"^diff\."))
        drivers = attributes_of(git, [prefix + path for path in paths], "diff")
        self._drivers = {path: driver for path, (driver,) in zip(paths, drivers, strict=True)}

    @property
    def apply(self) -> bool:
        """Whether they say anything about any of the paths."""
        return any(self.converter(path) or self.is_text(path) is not None for path in self._drivers)

    def has_driver(self, path: str) -> bool:
        return self._drivers[path] not in ("set", "unset", "unspecified")

    def converter(self, path: str) -> str | None:
        return self._settings.get(f"diff.{self._drivers[path]}.textconv")

    def is_text(self, path: str) -> bool | None:
        """None if its content decides."""
        driver = self._drivers[path]
        if (binary := self._settings.get(f"diff.{driver}.binary", "auto").lower()) != "auto":
            return binary in ("false", "no", "off", "0", "")
        return {"set": True, "unset": False}.get(driver)

    def converted(self, path: str, data: bytes) -> bytes:
        """The user's command gets a temporary file. If git ran it, that could write a cache to the repository."""
        import tempfile

        if not (command := self.converter(path)):
            return data
        with tempfile.TemporaryDirectory() as folder:
            with open(name := os.path.join(folder, os.path.basename(path)), "wb") as file:
                file.write(data)
            shell = ["sh", "-c", f'{command} "$@"', command, name]
            done = subprocess.run(shell, stdin=subprocess.DEVNULL, capture_output=True, cwd=self._git.folder)
        if done.returncode:
            raise HistoryError(f"its textconv command, {command}, exited with {done.returncode}")
        return done.stdout

    def with_texts(
        self,
        file: FileChange,
        old: bytes,
        new: bytes,
        decoder: FileDecoder,
        checked_out: Callable[[bool], bytes] | None = None,
    ) -> FileChange:
        """textconv gets a file as it is in a working tree. `checked_out` gives that for the new side, or the old."""
        sides = [(path, mode) for path, mode in ((file.old, file.old_mode), (file.new, file.new_mode)) if path]
        paths = [path for path, mode in sides if mode != LINK]
        if any(map(self.converter, paths)):
            past, final = (
                self.converted(path, checked_out(is_new) if checked_out else data)
                if path and mode != LINK and self.converter(path)
                else data
                for is_new, path, mode, data in (
                    (False, file.old, file.old_mode, old),
                    (True, file.new, file.new_mode, new),
                )
            )
            # A patch must still apply to the files themselves.
            stored = None if is_binary(old) or is_binary(new) else (old, new)
            return decoder.with_texts(file, past, final, must_be_text=True)._replace(
                stored=stored, is_binary=not stored and old != new
            )
        if False in (verdicts := [self.is_text(path) for path in paths]):
            return decoder.as_binary(file, old, new)
        return decoder.with_texts(file, old, new, must_be_text=any(verdicts))
