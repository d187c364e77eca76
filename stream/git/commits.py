"""A change in git: a commit, a range, the index or the working tree."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from typing import NamedTuple

from ..change import SUBMODULE, Change, FileChange, not_compared
from ..errors import HistoryError
from ..io.file_decoder import FileDecoder
from ..options import Options
from .attributes import DiffAttributes
from .blobs import Blobs, WorkingCopies
from .command import Git
from .lfs import LargeFiles, is_pointer, pointer_to
from .objects import blob_id, submodule_note
from .partial_clone import PartialClone
from .raw_diff import RAW_FORMAT, parse_raw_diff

# git's likeness, in percent, from which a new file counts as a copy of a changed one. If lower, a file that was split
# in two is shown as two files that each lose a half, and not as a move.
_LEAST_COPY_SCORE = 90


class UnknownCommitError(HistoryError):
    """The name is no commit, or there is no repository to look it up in."""

    def __init__(self, names: str, cause: str) -> None:
        super().__init__(f"{names} is not a commit ({cause})")
        self.names, self.cause = names, cause


class _Sides(NamedTuple):
    command: list[str]  # that lists what differs
    message: str = ""
    commit: str | None = None


class _Listed(NamedTuple):
    file: FileChange
    old_id: str
    new_id: str  # all zeros if it is in the working tree


def _resolved(git: Git, names: Sequence[str]) -> tuple[list[str], list[str]]:
    """The commits that the names end at, and those that they leave out."""
    for name in names:
        if not name or name.startswith("-"):
            raise UnknownCommitError(repr(name), "the name is empty or starts with a dash")
    try:
        ends = git.run("rev-parse", *names, "--").decode(errors="replace").split()[:-1]
    except HistoryError as error:
        raise UnknownCommitError(git.name, str(error).removeprefix(f"{git.name}: ")) from None
    return [end for end in ends if not end.startswith("^")], [end[1:] for end in ends if end.startswith("^")]


def _empty_tree(git: Git) -> str:
    return git.run("hash-object", "-t", "tree", "--stdin").decode().strip()


def _sides(git: Git, names: Sequence[str], staged: bool, worktree: bool) -> _Sides:
    tips, stops = _resolved(git, names) if names else ([], [])
    if staged or worktree or not names:
        if stops or len(tips) > 1:
            raise HistoryError(f"{git.name}: the index and the working tree are compared with one commit, not a range")
        if not (tips or staged):
            return _Sides(["diff-files", "--ita-invisible-in-index"])
        try:
            (base,) = tips or _resolved(git, ["HEAD"])[0]
        except UnknownCommitError:  # there is no commit yet
            base = _empty_tree(git)
        return _Sides(["diff-index", "--ita-invisible-in-index", *["--cached"] * staged, base])
    if stops and len(names) == 1:
        return _Sides(["diff-tree", "-r", stops[0], tips[0]])
    if len(tips) == 2 and not stops:
        return _Sides(["diff-tree", "-r", *tips])
    if len(tips) != 1 or stops:
        raise HistoryError(f"{git.name} is neither one commit nor a range such as v1..v2")
    header = git.run("rev-list", "-1", "--parents", "--pretty=medium", "--encoding=UTF-8", tips[0], "--")
    if not header:
        raise HistoryError(f"{git.name} names a file or a folder in git, and not a commit")
    first, _, rest = header.decode(errors="surrogateescape").partition("\n")
    _, commit, *parents = first.split()
    return _Sides(
        ["diff-tree", "-r", parents[0] if parents else _empty_tree(git), commit], f"commit {commit}\n{rest}", commit
    )


def _listed(listing: bytes) -> Iterator[_Listed]:
    unmerged = None
    for old_mode, new_mode, old_id, new_id, status, old, new in parse_raw_diff(listing)[0]:
        if status[0] == "C" and int(status[1:]) < _LEAST_COPY_SCORE:
            status, old_mode = "A", "0"
        if status == "U":
            unmerged = new
            yield _Listed(FileChange(old, new, notes=["unmerged"]), "", "")
        elif new != unmerged:
            paths = old if int(old_mode) else None, new if int(new_mode) else None
            modes = old_mode if int(old_mode) else None, new_mode if int(new_mode) else None
            yield _Listed(FileChange(*paths, (), *modes, is_copy=status[0] == "C"), old_id, new_id)


def _submodule(top: Git, listed: _Listed) -> FileChange:
    file, old, new = listed
    if file.new_mode == SUBMODULE and not int(new, 16):
        new = top.run("-C", file.new or "", "rev-parse", "HEAD").decode().strip()
    new += "-dirty" * (old == new and file.old == file.new)
    ids = old if file.old_mode == SUBMODULE else None, new if file.new_mode == SUBMODULE else None
    old_text, new_text = (f"Subproject commit {commit}\n".encode() if commit else b"" for commit in ids)
    return file._replace(
        notes=[submodule_note(*ids)], ids=(old, new.removesuffix("-dirty")), stored=(old_text, new_text)
    )


def _split_by_file_type(listed: _Listed) -> list[_Listed]:
    """A file that became a link or a submodule, or the reverse, is one that went and one that came."""
    file = listed.file
    if not (file.old_mode and file.new_mode) or file.old_mode[:2] == file.new_mode[:2]:
        return [listed]
    gone, came = file._replace(new=None, new_mode=None), file._replace(old=None, old_mode=None)
    nothing = "0" * len(listed.old_id)
    return [_Listed(gone, listed.old_id, nothing), _Listed(came, nothing, listed.new_id)]


def _stored_sides(listed: _Listed) -> list[str]:
    sides = (listed.old_id, listed.file.old_mode), (listed.new_id, listed.file.new_mode)
    return [blob for blob, mode in sides if blob and int(blob, 16) and mode != SUBMODULE]


def _with_content(
    file: FileChange, old: bytes, new: bytes, large_files: LargeFiles, attributes: DiffAttributes, decoder: FileDecoder
) -> FileChange:
    """Of a file in LFS, where either side may be a pointer."""
    try:
        old = large_files.content(old, "the old version", decoder.options.max_version_size)
        new = large_files.content(new, "the new version", decoder.options.max_version_size)
    except HistoryError as error:
        return file._replace(notes=[*file.notes, str(error)])
    return attributes.with_texts(file, old, new, decoder)


def read_git_change(
    names: Sequence[str], staged: bool, worktree: bool, paths: Sequence[str], folder: str, options: Options
) -> Change:
    """`names` are none, a commit, a range or two commits. `paths` are git's pathspecs, from `folder`."""
    git = Git(folder, " ".join(names) or ("the index" if staged else "the working tree"), GIT_OPTIONAL_LOCKS="0")
    sides = _sides(git, names, staged, worktree)
    command, *operands = sides.command
    every = [
        one
        for listed in _listed(git.run(command, *RAW_FORMAT, "--find-copies", *operands, "--", *paths))
        for one in _split_by_file_type(listed)
    ]
    if not every:
        return Change([], sides.message, sides.commit)
    top = git.at_top()
    attributes = DiffAttributes(top, [path for listed in every for path in (listed.file.old, listed.file.new) if path])
    PartialClone(top).fetch([side for listed in every for side in _stored_sides(listed)])
    limit, decoder, large_files, files = options.max_version_size, FileDecoder(options), LargeFiles(top), []
    with ExitStack() as resources:
        blobs = Blobs(top, resources)
        unstored = [
            listed.file.new
            for listed in every
            if listed.file.new and listed.file.new_mode and not int(listed.new_id, 16)
        ]
        working = WorkingCopies(top, unstored, limit, resources) if unstored else None
        for listed in every:
            file, old_id, new_id = listed
            if SUBMODULE in (file.old_mode, file.new_mode):
                files.append(_submodule(top, listed))
                continue
            if not old_id:
                files.append(file)
                continue
            try:
                old = blobs.read(old_id, file.old, limit) if file.old else b""
                if file.new and working and not int(new_id, 16):
                    content = working.read(file.new, file.new)
                    new = pointer_to(content) if is_pointer(old) else content
                    new_id = blob_id(new, len(old_id))
                else:
                    new = content = blobs.read(new_id, file.new, limit) if file.new else b""
                if old == new and (file.old, file.old_mode) == (file.new, file.new_mode):
                    continue  # git lists a file that was only touched, too
                file = file._replace(ids=(old_id, new_id))
                if is_pointer(old) or is_pointer(new):
                    # A patch is for what git stores, as git's own is.
                    file = _with_content(file, old, content, large_files, attributes, decoder)
                    files.append(file._replace(stored=(old, new)))
                else:
                    files.append(attributes.with_texts(file, old, new, decoder))
            except HistoryError as error:
                files.append(not_compared(file, error))
    return Change(files, sides.message, sides.commit)
