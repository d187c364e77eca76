"""Read one file's part of a patch, in the dialect of git, of `diff -u`, of Subversion or of Mercurial."""

import os
import re
from itertools import count, islice, takewhile

from ..change import SUBMODULE, FileChange, not_compared
from ..errors import too_large
from ..git.objects import submodule_note
from ..git.quoting import QUOTED, unquoted
from ..io.encoding import Decoder
from ..options import Options
from .hunks import HunkReader
from .patch_lines import DamagedPatchError, PatchLines
from .patch_text import COLOUR

# A file can start only at a line that starts so, which spares all other lines the patterns below.
_FIRST_MARKS = (b"\x1b", b"diff ", b"--- ", b"Index: ", b"====", b"Only in ", b"Binary files ")
_FIELD = re.compile(
    rb"((?:old|new|deleted file|new file) mode|(?:rename|copy) (?:from|to)|(?:dis)?similarity index"
    rb"|index(?= [0-9a-f]+\.\.)|remerge(?= [A-Z])) (.+)"
)
_BINARY = re.compile(rb"Binary files (.+) and (.+) differ")
_ONLY_IN = re.compile(rb"Only in (.+?): (.+)")
# What `diff -r` writes between its diffs.
_REMARK = re.compile(
    rb"Only in .+: |Binary files .+ differ$|Files? .+ (?:while file|differ$|identical$)|Symbolic links |Common sub"
)
# What diff, Mercurial and Subversion write above each file.
_PREAMBLE = re.compile(rb"diff (?!--cc |--combined |--git )|Index: |={60,}$")
# `diff -N` gives a missing file this time, in the local zone.
_NO_TIME = re.compile(rb"19(?:69-12-31|70-01-01) [0-9]{2}:[0-9]{2}:00\b")
_EMPTY_BLOBS = ("e69de29", "473a0f4")  # under SHA-1 and SHA-256
_NOTHING = "/dev/null"
# A name is split at one of so many of its spaces. More only cost time on a line that is no name.
_MOST_SPACES = 64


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


def _git_names(names: bytes) -> tuple[str, str]:
    """The two paths after `diff --git`. Both may hold spaces, but unless it is a rename, only their prefixes differ."""
    if found := re.fullmatch(rb"(%s) (.+)" % QUOTED, names) or re.fullmatch(rb'([^"]+) (%s)' % QUOTED, names):
        return _without_prefixes(unquoted(found[1]), unquoted(found[2]))

    def likeness(at: int) -> tuple[int, bool]:
        shared = takewhile(bool, map(int.__eq__, reversed(names[:at]), reversed(names[at + 1 :])))
        return sum(shared), names.startswith(b" b/", at)

    at = max(
        (space.start() for space in islice(re.finditer(b" ", names), _MOST_SPACES)), key=likeness, default=len(names)
    )
    return _without_prefixes(unquoted(names[:at]), unquoted(names[at + 1 :]))


class FileReader:
    """Reads whichever file starts at the next line."""

    def __init__(self, lines: PatchLines, options: Options) -> None:
        self._lines, self._decoder, self._limit = lines, Decoder(options), options.max_version_size
        self.is_from_git = False
        self.is_log = False  # in a format of the user's, so that any text may follow a hunk
        self._remarks_end = 0  # the last line of those that are known to be from `diff -r`

    def read(self, after_a_file: bool) -> FileChange | None:
        """None if no file starts here, and then no line is taken."""
        lines, skipped = self._lines, 0
        if not lines.peek().startswith(_FIRST_MARKS):
            return None
        if (remark := self._remark()) is not None:
            return remark
        while skipped < 2 and _PREAMBLE.match(lines.header(skipped)):
            skipped += 1
        first = lines.header(skipped)
        if first.startswith(b"diff --git ") or self._starts_hunks(skipped):
            for _ in range(skipped):
                lines.take()
            self._hunks = HunkReader(lines, self._decoder, self._limit)
            return self._plain_file() if first.startswith(b"--- ") else self._git_file()
        is_header = lines.header().startswith(b"diff -") or (after_a_file and lines.header().startswith(b"--- "))
        if is_header and b"--- ".startswith(first[:4]) and not lines.peek(skipped + 2) and not self.is_log:
            raise DamagedPatchError(f"{lines.name}: the patch is cut short in the header at line {lines.number + 1:,}")
        return None

    def _is_labelled(self, ahead: int = 0) -> bool:
        return self._lines.header(ahead).startswith(b"--- ") and self._lines.header(ahead + 1).startswith(b"+++ ")

    def _starts_hunks(self, ahead: int) -> bool:
        """A combined diff has the two labels too, and so has a file of Subversion's whose properties alone changed."""
        lines = self._lines
        if not self._is_labelled(ahead) or lines.header(ahead + 2).startswith(b"@@@"):
            return False
        return bool(lines.header(ahead + 2)) or not lines.header(ahead + 3).startswith(b"Property changes on: ")

    def _remark(self) -> FileChange | None:
        """A commit's subject may read the same, but is not followed by more of `diff -r`, or by nothing."""
        lines = self._lines
        found = _BINARY.fullmatch(lines.header()) or _ONLY_IN.fullmatch(lines.header())
        if not found or self.is_from_git:
            return None
        if lines.number >= self._remarks_end:
            length = next(k for k in count() if not _REMARK.match(lines.header(k)))
            if lines.peek(length) and not (_PREAMBLE.match(lines.header(length)) or self._is_labelled(length)):
                return None
            self._remarks_end = lines.number + length
        names, patch = (unquoted(found[1]), unquoted(found[2])), COLOUR.sub(b"", lines.take())
        if found.re is _BINARY:
            return FileChange(*_without_prefixes(*names), is_binary=True, patch=patch)
        path = os.path.join(*names)
        return FileChange(path, path, notes=["only on one side; diff -N would include its text"], patch=patch)

    def _with_hunks(self, file: FileChange) -> FileChange:
        name = file.new or file.old or ""
        hunks = [self._hunks.read(name)]
        while self._lines.header().startswith(b"@@ -") or (self._lines.header().startswith(b"@@") and not self.is_log):
            hunks.append(self._hunks.read(name))
        self._hunks.check_end(name, text_may_follow=self.is_log and self.is_from_git)
        if self._hunks.is_too_large:
            return not_compared(file, too_large(name, self._limit))
        return file._replace(hunks=hunks, patch=b"".join(self._hunks.patch))

    def _labels(self) -> tuple[str | None, str | None]:
        if not self._is_labelled():
            self._hunks.take_header()
            raise self._lines.fault("a line with +++ should follow the one with ---")
        old, new = (_label(self._hunks.take_header().rstrip(b"\r\n")) for _ in range(2))
        if old is None and new is None:
            raise self._lines.fault("neither side of a file has a name")
        return old, new

    def _plain_file(self) -> FileChange:
        named = [unquoted(self._lines.header(k)[4:].partition(b"\t")[0]) for k in (0, 1)]
        old, new = self._labels()
        if _NOTHING in named:
            paths = [name.removeprefix(prefix) for name, prefix in zip(named, ("a/", "b/"), strict=True)]
        else:
            paths = list(_without_prefixes(*named))
        file = self._with_hunks(FileChange(old and paths[0], new and paths[1]))
        # A file may also be dated 1970 and be there.
        has_old = old is not None or any(hunk.past for hunk in file.hunks)
        has_new = new is not None or any(hunk.final for hunk in file.hunks)
        return file._replace(old=paths[0] if has_old else None, new=paths[1] if has_new else None)

    def _git_header(self) -> tuple[FileChange, bool]:
        """Also returns whether the header says that the file's content differs."""
        lines, self.is_from_git = self._lines, True
        names = _git_names(self._hunks.take_header().rstrip(b"\r\n").removeprefix(b"diff --git "))
        fields, notes = {}, []
        while found := _FIELD.fullmatch(lines.header()):
            self._hunks.take_header()
            fields[found[1].decode()] = unquoted(found[2])
            notes += [unquoted(found[2])] * (found[1] == b"remerge")
        ids, _, mode = fields.get("index", "").partition(" ")
        how = "copy" if "copy to" in fields else "rename"
        if f"{how} from" in fields and f"{how} to" in fields:
            names = fields[f"{how} from"], fields[f"{how} to"]
        elif "similarity index" in fields:
            raise lines.fault("a rename or a copy lacks its names")
        old, new = None if "new file mode" in fields else names[0], None if "deleted file mode" in fields else names[1]
        if old is None and new is None:
            raise lines.fault(f"{names[1]} is both new and deleted")
        old_mode = fields.get("old mode") or fields.get("deleted file mode") or mode or None
        new_mode = fields.get("new mode") or fields.get("new file mode") or mode or None
        is_empty = None in (old, new) and any(blob.startswith(_EMPTY_BLOBS) for blob in ids.split(".."))
        differs = (bool(ids) and not is_empty) or fields.get("similarity index", "100%") != "100%"
        return FileChange(old, new, (), old_mode, new_mode, how == "copy", notes=notes), differs

    def _git_file(self) -> FileChange:
        lines, (file, differs) = self._lines, self._git_header()
        following = lines.header()
        if self._is_labelled() and not self._starts_hunks(0):
            self._labels()
            file = file._replace(notes=[*file.notes, "its properties changed"])
        elif following.startswith(b"--- ") and (self._is_labelled() or not self.is_log):
            self._labels()
            return _as_submodule(self._with_hunks(file))
        elif following.startswith((b"Binary file", b"GIT binary patch")):
            self._hunks.take_header()
            while following.startswith(b"GIT") and lines.header().startswith((b"literal ", b"delta ")):
                while lines.peek() and self._hunks.take_header().strip():
                    pass
            file = file._replace(is_binary=True)
        elif differs or ((file.old, file.old_mode) == (file.new, file.new_mode) and not file.notes):
            # git leaves the hunks out under -D, and where -w or the like ignores them all. At the very end, a header
            # that says nothing else was more likely cut off.
            says_more = file.notes or (file.old is not None and (file.old, file.old_mode) != (file.new, file.new_mode))
            is_cut = not lines.peek().endswith(b"\n") and (lines.peek() or not says_more)
            if is_cut or following.startswith((b"+++ ", b"@@ -")):
                raise lines.fault(f"{file.new or file.old} has a header, but no hunk")
            file = not_compared(file, "the patch has none of its lines")
        return file._replace(patch=b"".join(self._hunks.patch))


def _as_submodule(file: FileChange) -> FileChange:
    if SUBMODULE not in (file.old_mode, file.new_mode) or len(file.hunks) != 1:
        return file
    texts = (
        text if isinstance(text, str) else text.decode("latin-1") for text in (file.hunks[0].past, file.hunks[0].final)
    )
    found = [re.fullmatch(r"(?:Subproject commit (\S+)\n)?", text) for text in texts]
    if not (found[0] and found[1]):
        return file
    return file._replace(hunks=(), notes=[*file.notes, submodule_note(found[0][1], found[1][1])])
