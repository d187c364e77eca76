"""Read a patch as it arrives. Each of its lines is either understood as part of a change, or passed on as it came."""

import re
from collections.abc import Iterator
from itertools import groupby

from ..change import Change, FileChange
from ..io.inputs import Input
from ..options import Options
from .dialects import FileReader
from .hunks import OtherFormError
from .mail import decoded_mail
from .patch_lines import DamagedPatchError, PatchLines, line_batches
from .patch_text import ANY_HUNK_HEADER, DiffSummary, UndrawnDiff, WordDiff

_LOG_COMMIT = re.compile(rb"commit ([0-9a-f]{7,64})(?: \(.*\)|\t.*)?")
_MAILED_COMMIT = re.compile(rb"From ([0-9a-f]{7,64}) Mon Sep 17 .*")
_COMBINED = (b"diff --cc ", b"diff --combined ")
_IN_COMBINED = (b" ", b"+", b"-", b"\\", b"@@@", b"index ", b"mode ", b"new file ", b"deleted file ", b"Binary files ")
_STARTS_UNDRAWN = re.compile(rb"diff -|Index: .|Property changes on: |\*{15}|[ |/\\*_.-]+diff --git ")
_SUMMARY = re.compile(
    rb"Submodule \S|\* Unmerged path |Binary files? .+ (?:differ|has changed)$|:+[0-7]{6} [0-7]{6} "
    rb"| [0-9]+ files? changed|File .+ while file |Symbolic links .+ differ$"
)
_HUNK_HEADER = re.compile(ANY_HUNK_HEADER)


class _PassedText:
    """Takes the lines that are no part of a change, and knows what kind of text they are."""

    def __init__(self, lines: PatchLines) -> None:
        self._lines, self._is_mail = lines, False
        self.commit: str | None = None
        self.kind: type[str] = str
        self.undrawn: type[UndrawnDiff] = UndrawnDiff  # the kind of the diffs in it
        self._held: list[tuple[type[str], bytes]] = []

    def take_line(self) -> None:
        lines = self._lines
        line = lines.header()
        if found := _MAILED_COMMIT.fullmatch(line) or (not self._is_mail and _LOG_COMMIT.fullmatch(line)):
            self.commit, self.kind, self._is_mail = found[1].decode(), str, found.re is _MAILED_COMMIT
        elif found := _HUNK_HEADER.search(line):
            # The same prefix, such as a graph of commits, stands before each line of the hunk.
            signs = {lines.header(k)[found.start() :][:1] for k in (1, 2)} if found.start() else {b"+"}
            self.undrawn = self.undrawn if signs <= {b"+", b"-", b"\\"} or b"@@@" in line else WordDiff
            self.kind = self.undrawn
        elif _STARTS_UNDRAWN.match(line):
            self.kind = self.undrawn
        lines.take()
        while line.startswith(_COMBINED) and lines.header().startswith(_IN_COMBINED):
            lines.take()
        self.hold(DiffSummary if self.kind is str and _SUMMARY.match(line) else self.kind)

    def hold(self, kind: type[str]) -> None:
        self._held += ((kind, line) for line in self._lines.taken)

    def release(self) -> Iterator[str]:
        held, self._held = self._held, []
        for kind, lines in groupby(held, lambda pair: pair[0]):
            yield kind(b"".join(line for _, line in lines).decode(errors="surrogateescape"))


class PatchParts:
    """Each set of files as a change, and the text between those with its colours. Neither waits for later input.

    What is left of a damaged file is text too. Once all is read, `check` raises the first such damage.
    """

    def __init__(self, source: Input, options: Options) -> None:
        name, limit = source.name, options.max_version_size
        self._lines = PatchLines(decoded_mail(line_batches(source.chunks(), name, limit), name, limit), name)
        self._reader, self._text = FileReader(self._lines, options), _PassedText(self._lines)
        self._damage: dict[bool, DamagedPatchError] = {}  # by whether it is in one of git's files
        self._passes_all = self._has_messages = False

    def _file(self, after_a_file: bool) -> FileChange | None:
        lines, text = self._lines, self._text
        lines.taken, first = [], lines.header()
        try:
            if not self._passes_all and (file := self._reader.read(after_a_file)):
                text.kind = str
                return file
        except DamagedPatchError as error:
            self._damage.setdefault(first.startswith(b"diff --git "), error)
            text.kind = UndrawnDiff
        except OtherFormError:
            self._passes_all, text.kind, text.undrawn = True, WordDiff, WordDiff
        if lines.taken:
            text.hold(text.kind)
            return None
        text.take_line()
        if lines.number == 1:
            self._has_messages, self._reader.is_log = True, text.commit is None and text.kind is str
        return None

    def __iter__(self) -> Iterator[str | Change]:
        lines, text, files = self._lines, self._text, list[FileChange]()
        while lines.peek():
            commit = text.commit
            if (file := self._file(bool(files))) is None and files:
                yield Change(files, commit=commit)
                files = []
            if file is not None or not lines.waiting:
                yield from text.release()
            if file is not None:
                files.append(file)
        if files:
            yield Change(files, commit=text.commit)
        yield from text.release()

    def check(self) -> None:
        if self._reader.is_from_git and self._has_messages:
            self._damage.pop(False, None)  # a message may quote a part of a diff
        for error in self._damage.values():
            raise error
