"""One rule decides which files are binary, whichever way they come."""

import pytest

from tests.cli.commands.changes import write
from tests.cli.running import bdiff
from tests.stream.repositories import Repository

CONTENTS = {
    "an early NUL": (b"a" * 7999 + b"\0\n", True),
    "a late NUL": (b"a" * 8000 + b"\0\n", False),
    "a NUL that is late only in bytes": ("é".encode() * 4000 + b"\0\n", False),
    "UTF-16 with a mark": ("one\n".encode("utf-16"), False),
    "UTF-16 with no mark": ("one lamp".encode("utf-16-le"), True),
}


@pytest.mark.parametrize("name", CONTENTS)
def test_every_command_agrees(name, tmp_path):
    (old, is_binary), repository = CONTENTS[name], Repository(tmp_path / "git")
    new = old + (b"s\0" if "UTF-16" in name else b"more\n")
    for side, data in ("old", old), ("new", new):
        write(tmp_path / side, {"f": data})
        write(repository.folder, {"f": data})
        repository.commit({})
    sources = [["../old/f", "../new/f"], ["../old", "../new"], ["HEAD"], ["--git", "f"]]
    calls = [["show", *source, *form] for source in sources for form in ([], ["-u"])]
    for call in *calls, ["blame", "--git", "f"], ["log", "../old/f", "../new/f"]:
        result = bdiff(*call, cwd=repository.folder, input=b"")
        assert (b"binary" in result.stdout.lower() or "binary" in result.stderr) == is_binary, call
