"""Run git."""

import os
import re
import subprocess
from collections.abc import Sequence
from functools import cached_property
from typing import ClassVar

from ..errors import HistoryError

# These would change what a path means.
_UNWANTED = ("GIT_GLOB_PATHSPECS", "GIT_NOGLOB_PATHSPECS", "GIT_ICASE_PATHSPECS")
# LFS's filter would write the working copy into the repository.
_WITHOUT_LFS = (
    "-c",
    "filter.lfs.process=",
    "-c",
    "filter.lfs.clean=",
    "-c",
    "filter.lfs.smudge=",
    "-c",
    "filter.lfs.required=false",
)


class Git:
    """Runs git in a folder. `name` is what its errors are about."""

    program: ClassVar[Sequence[str]] = ("git",)  # with any options that are for every command

    def __init__(self, folder: str, name: str, **environment: str) -> None:
        self.folder, self.name = folder, name
        self._environment = {name: value for name, value in os.environ.items() if name not in _UNWANTED} | environment

    def at_top(self) -> "Git":
        """Where paths are as git lists them."""
        if not (up := self.run("rev-parse", "--show-cdup").removesuffix(b"\n")):
            return self
        places = {
            name: os.path.join(os.path.abspath(self.folder), place)
            for name in ("GIT_DIR", "GIT_WORK_TREE")
            if (place := self._environment.get(name))
        }
        return Git(os.path.join(self.folder, os.fsdecode(up)), self.name, **self._environment | places)

    def run(self, *arguments: str, input: bytes = b"", **environment: str) -> bytes:
        with self.start(*arguments, stderr=subprocess.PIPE, **environment) as process:
            output, errors = process.communicate(input)
        if process.returncode:
            lines = errors.decode(errors="replace").splitlines() or [f"it exited with {process.returncode}"]
            cause = next((line for line in lines if line.startswith("fatal: ")), lines[0])
            raise HistoryError(f"{self.name}: git says: {cause.removeprefix('fatal: ')}")
        return output

    def run_each(self, arguments: Sequence[str], inputs: Sequence[bytes]) -> list[bytes]:
        """One command for each input, all at once."""
        from concurrent.futures import ThreadPoolExecutor

        with ThreadPoolExecutor(len(inputs)) as pool:
            return list(pool.map(lambda input: self.run(*arguments, input=input), inputs))

    def _read_settings(self, *flags: str) -> list[tuple[str, str]]:
        with self.start("config", "-z", *flags) as process:
            entries = (os.fsdecode(entry).partition("\n") for entry in process.communicate()[0].split(b"\0")[:-1])
        return [(name, value if has_value else "true") for name, has_value, value in entries]

    @cached_property
    def _settings(self) -> list[tuple[str, str]]:
        return self._read_settings("--list")

    def settings(self, pattern: str, *flags: str) -> list[tuple[str, str]]:
        """The name and value of each setting whose name matches, in the order in which git reads them.

        The flags are those of `git config` that give a value its type. Most settings are absent, and spare that run.
        """
        found = [setting for setting in self._settings if re.search(pattern, setting[0])]
        return self._read_settings(*flags, "--get-regexp", pattern) if found and flags else found

    def switch(self, setting: str) -> bool | None:
        """None if it is not set."""
        values = [value == "true" for _, value in self.settings(f"^{setting}$", "--type=bool")]
        return values[-1] if values else None

    def smudged(self, path: str, blob: str) -> bytes:
        """A blob as a checkout would write it to a path from the top, through filters, encodings and line ends."""
        return self.run("cat-file", "--filters", f"--path={path}", blob)

    def objects_named(self, names: Sequence[str], kind: str) -> list[str | None]:
        """The id of each, or None if it names no object of that kind."""
        question = b"".join(os.fsencode("" if "\n" in name else name) + b"\n" for name in names)
        answers = self.run("cat-file", "--batch-check=%(objecttype) %(objectname)", input=question) if names else b""
        found = (re.fullmatch(rf"{kind} ([0-9a-f]+)", line) for line in os.fsdecode(answers).split("\n")[:-1])
        return [one[1] if one else None for one in found]

    def commit_ids(self, names: Sequence[str]) -> list[str | None]:
        return self.objects_named([f"{name}^{{commit}}" for name in names], "commit")

    def commit_named(self, name: str) -> str | None:
        return self.commit_ids([name])[0]

    def start(self, *arguments: str, stderr: int = subprocess.DEVNULL, **environment: str) -> "subprocess.Popen[bytes]":
        pipe, variables = subprocess.PIPE, self._environment | environment
        try:
            return subprocess.Popen(
                [*self.program, *_WITHOUT_LFS, *arguments],
                stdin=pipe,
                stdout=pipe,
                stderr=stderr,
                cwd=self.folder,
                env=variables,
            )
        except FileNotFoundError as error:
            if error.filename == self.folder:
                raise
            raise HistoryError(f"{self.name}: reading from git needs the git command, which was not found") from None
