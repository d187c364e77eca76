"""Read unified diffs, from git or from `diff -u`, and the text around them, as they arrive."""

import re
from collections.abc import Iterator

from ..change import Change, FileChange
from ..io.encoding import Decoder
from ..io.inputs import Input
from ..options import Options
from .dialects import read_file
from .patch_lines import DamagedPatchError, PatchLines

# As git log and git format-patch start each one.
_COMMIT = re.compile(rb"(?:commit|From) ([0-9a-f]{7,64})\b")


def read_patch_parts(source: Input, options: Options, as_pager: bool = False) -> Iterator[str | Change]:
    """Each set of files as a change, and the text between those with its colours. Neither waits for later input.

    For a pager, a damaged diff is just text, as is the output of `git diff --word-diff`.
    """
    lines, decoder = PatchLines(source, options.max_version_size), Decoder(options)
    files: list[FileChange] = []
    text: list[bytes] = []
    commit = None
    while lines.peek():
        lines.taken = []
        try:
            file = read_file(lines, decoder, bool(files))
        except DamagedPatchError:
            if not as_pager:
                raise
            file = None
        if file is None:
            if files:
                yield Change(files, commit=commit)
                files = []
            if not lines.taken:
                commit = found[1].decode() if (found := _COMMIT.match(lines.header())) else commit
                lines.take()
            text += lines.taken
        if text and (file is not None or not lines.waiting):
            yield b"".join(text).decode(errors="surrogateescape")
            text = []
        if file is not None:
            files.append(file)
    if files:
        yield Change(files, commit=commit)
