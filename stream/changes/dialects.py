"""Read one file's part of a patch, in the dialect of git, of `diff -u` or of Subversion."""

import os
import re
from itertools import takewhile

from ..change import SUBMODULE, FileChange, Hunk
from ..git.objects import submodule_note
from ..git.quoting import QUOTED, unquoted
from ..io.encoding import Decoder
from .patch_lines import DamagedPatchError, PatchLines
from .patch_text import COLOUR

_HUNK = re.compile(rb"@@ -([0-9]{1,12})(?:,([0-9]{1,12}))? \+([0-9]{1,12})(?:,([0-9]{1,12}))? @@ ?(.*)")
_FIELD = re.compile(
    rb"((?:old|new|deleted file|new file) mode|(?:rename|copy) (?:from|to)|(?:dis)?similarity index|index) (.+)"
)
_BINARY = re.compile(rb"Binary files (.+) and (.+) differ")
_ONLY_IN = re.compile(rb"Only in (.+?): (.+)")
# What diff and Subversion write above each file.
_PREAMBLE = re.compile(rb"diff (?!--cc |--combined )|Index: |={60,}$")
# `diff -N` gives a missing file this time, in the local zone.
_NO_TIME = re.compile(rb"19(?:69-12-31|70-01-01) [0-9]{2}:[0-9]{2}:00\b")
_EMPTY_BLOBS = ("e69de29", "473a0f4")  # under SHA-1 and SHA-256
_NOTHING = "/dev/null"


def _label(line: bytes) -> str | None:
    """The path in a line that starts with --- or +++."""
    name, _, time = line[4:].partition(b"\t")
    return None if _NO_TIME.match(time) or time == b"(nonexistent)" or (path := unquoted(name)) == _NOTHING else path


def _without_prefixes(old: str, new: str) -> tuple[str, str]:
    """git writes a/ and b/, or other letters, and `diff -r` the names of its two folders."""
    old_parts, new_parts = old.split("/"), new.split("/")
    shared = len(list(takewhile(bool, map(str.__eq__, reversed(old_parts), reversed(new_parts)))))
    if not 0 < shared < min(len(old_parts), len(new_parts)):
        return (old[2:], new[2:]) if (old[:2], new[:2]) == ("a/", "b/") else (old, new)
    return ("/".join(new_parts[-shared:]),) * 2


def _git_names(names: bytes) -> tuple[str, str] | None:
    """The two paths after `diff --git`, which may both hold spaces."""
    if found := re.fullmatch(rb"(%s) (.+)" % QUOTED, names) or re.fullmatch(rb'([^"]+) (%s)' % QUOTED, names):
        return _without_prefixes(unquoted(found[1]), unquoted(found[2]))
    middle = len(names) // 2
    for old, space, new in (
        (names[:middle], names[middle : middle + 1], names[middle + 1 :]),
        names.partition(b" b/"),
        names.partition(b" "),
    ):
        if space == b" b/" or (space == b" " and (old[2:] == new[2:] or b" " not in new)):
            return _without_prefixes(unquoted(old), unquoted(space[1:] + new))
    return None


class _FileReader:
    """Reads one file's part of a patch."""

    def __init__(self, lines: PatchLines, decoder: Decoder) -> None:
        self._lines, self._decoder = lines, decoder
        self._is_coloured = lines.peek().startswith(b"\x1b")
        # If its own header ends in CRLF, an editor or a mailer gave every line one.
        self._has_added_cr = lines.peek().endswith(b"\r\n")
        self._patch: list[bytes] = []

    def _fault(self, cause: str) -> DamagedPatchError:
        how = "cut short" if not self._lines.peek().endswith(b"\n") else "damaged"
        return DamagedPatchError(f"{self._lines.name}: the patch is {how} at line {self._lines.number + 1:,}: {cause}")

    def _plain(self, line: bytes) -> bytes:
        if self._is_coloured:
            line = COLOUR.sub(b"", line)
        return line[:-2] + b"\n" if self._has_added_cr and line.endswith(b"\r\n") else line

    def _take(self) -> bytes:
        if not self._lines.peek().endswith(b"\n") and not self._plain(self._lines.peek()).startswith((b" ", b"\\")):
            raise self._fault("its last line has no end")
        self._patch.append(line := self._plain(self._lines.take()))
        return line

    def _hunk(self, name: str) -> Hunk:
        if not (found := _HUNK.fullmatch(self._lines.header())):
            raise self._fault(f"a hunk of {name} should start here, as in @@ -1,2 +1,3 @@")
        self._take()
        past_line, old_count, final_line, new_count = (
            1 if number is None else int(number) for number in found.groups()[:4]
        )
        old: list[bytes] = []
        new: list[bytes] = []
        while len(old) < old_count or len(new) < new_count:
            line = self._plain(self._lines.peek())
            # Editors strip the space from an empty line of context.
            sides = {b" ": [old, new], b"\n": [old, new], b"-": [old], b"+": [new]}.get(line[:1], [])
            if not sides or (len(old) == old_count and sides[0] is old) or (len(new) == new_count and sides[-1] is new):
                raise self._fault(
                    f"a hunk of {name} lacks {old_count - len(old)} old and {new_count - len(new)} new lines"
                )
            self._take()
            text = line[1:].removesuffix(b"\n") + b"\n"
            if self._plain(self._lines.peek()).startswith(b"\\"):  # No newline at end of file
                self._take()
                text = text[:-1]
            for side in sides:
                side.append(text)
        texts = (self._decoder.text(b"".join(side), lambda: f"{name} in {self._lines.name}") for side in (old, new))
        # A side with no lines has the number of the line before it.
        heading = found[5].decode(errors="surrogateescape")
        return Hunk(next(texts), next(texts), past_line + (not old), final_line + (not new), heading)

    def _hunks(self, name: str) -> list[Hunk]:
        hunks = [self._hunk(name)]
        while self._lines.header().startswith(b"@@ "):
            hunks.append(self._hunk(name))
        # An email's signature starts with two dashes and a space.
        following = self._lines.header()
        if (
            following.startswith((b"+", b"-"))
            and following.rstrip() not in (b"--", b"---")
            and not following.startswith(b"--- ")
        ):
            raise self._fault(f"a hunk of {name} has more lines than it says")
        return hunks

    def _labels(self) -> tuple[str | None, str | None]:
        if not self._lines.starts_file():
            self._take()
            raise self._fault("a line with +++ should follow the one with ---")
        old, new = _label(self._lines.header()), _label(self._lines.header(1))
        self._take()
        self._take()
        if old is None and new is None:
            raise self._fault("neither side of a file has a name")
        return old, new

    def plain_file(self) -> FileChange:
        named = [unquoted(self._lines.header(k)[4:].partition(b"\t")[0]) for k in (0, 1)]
        old, new = self._labels()
        if _NOTHING in named:
            paths = [name.removeprefix(prefix) for name, prefix in zip(named, ("a/", "b/"), strict=True)]
        else:
            paths = list(_without_prefixes(*named))
        hunks = self._hunks(paths[new is not None])
        # A file may also be dated 1970 and be there.
        has_old, has_new = (
            old is not None or any(hunk.past for hunk in hunks),
            new is not None or any(hunk.final for hunk in hunks),
        )
        return FileChange(
            paths[0] if has_old else None, paths[1] if has_new else None, hunks, patch=b"".join(self._patch)
        )

    def git_file(self) -> FileChange:
        names = _git_names(self._lines.header().removeprefix(b"diff --git "))
        self._take()
        fields = {}
        while found := _FIELD.fullmatch(self._lines.header()):
            self._take()
            fields[found[1].decode()] = unquoted(found[2])
        ids, _, mode = fields.get("index", "").partition(" ")
        how = "copy" if "copy to" in fields else "rename"
        if f"{how} from" in fields and f"{how} to" in fields:
            names = fields[f"{how} from"], fields[f"{how} to"]
        if names is None:
            raise self._fault("the names of a file cannot be read")
        old, new = None if "new file mode" in fields else names[0], None if "deleted file mode" in fields else names[1]
        if old is None and new is None:
            raise self._fault(f"{names[1]} is both new and deleted")
        old_mode = fields.get("old mode") or fields.get("deleted file mode") or mode or None
        new_mode = fields.get("new mode") or fields.get("new file mode") or mode or None
        file = FileChange(old, new, (), old_mode, new_mode, is_copy=how == "copy")
        following = self._lines.header()
        if following.startswith(b"--- "):
            self._labels()
            file = file._replace(hunks=self._hunks(names[1]))
        elif following.startswith((b"Binary files ", b"GIT binary patch")):
            self._take()
            while following.startswith(b"GIT") and self._lines.header().startswith((b"literal ", b"delta ")):
                while self._take().strip():
                    pass
            file = file._replace(is_binary=True)
        elif (ids and not any(blob.startswith(_EMPTY_BLOBS) for blob in ids.split(".."))) or (old, old_mode) == (
            new,
            new_mode,
        ):
            raise self._fault(f"{names[1]} has a header, but no hunk")
        if SUBMODULE in (old_mode, new_mode) and file.hunks:
            commits = (
                (text if isinstance(text, str) else text.decode("latin-1")).split()[2:]
                for text in (file.hunks[0].past, file.hunks[0].final)
            )
            file = file._replace(hunks=(), notes=[submodule_note(*(words[0] if words else None for words in commits))])
        return file._replace(patch=b"".join(self._patch))


def read_file(lines: PatchLines, decoder: Decoder, after_a_file: bool) -> FileChange | None:
    """The one that starts here, if any."""
    if not lines.peek().startswith((b"\x1b", b"diff ", b"--- ", b"Index: ", b"====", b"Only in ", b"Binary files ")):
        return None
    if (line := lines.header()).startswith(b"diff --git "):
        return _FileReader(lines, decoder).git_file()
    if found := _BINARY.fullmatch(line):
        return FileChange(
            *_without_prefixes(unquoted(found[1]), unquoted(found[2])),
            is_binary=True,
            patch=COLOUR.sub(b"", lines.take()),
        )
    if found := _ONLY_IN.fullmatch(line):
        path = os.path.join(unquoted(found[1]), unquoted(found[2]))
        return FileChange(
            path, path, notes=["only on one side; diff -N would include its text"], patch=COLOUR.sub(b"", lines.take())
        )
    skipped = 0
    while skipped < 2 and _PREAMBLE.match(lines.header(skipped)):
        skipped += 1
    is_labelled = lines.header(skipped).startswith(b"--- ") and lines.header(skipped + 1).startswith(b"+++ ")
    # A merge's combined diff has these two lines too, but its hunks start with three signs.
    if not is_labelled or lines.header(skipped + 2).startswith(b"@@@"):
        if line.startswith((b"diff -", b"--- ")) and (after_a_file or skipped) and not lines.peek(2).endswith(b"\n"):
            raise DamagedPatchError(f"{lines.name}: the patch is cut short in the header at line {lines.number + 1:,}")
        return None
    for _ in range(skipped):
        lines.take()
    return _FileReader(lines, decoder).plain_file()
