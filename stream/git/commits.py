"""A change in git: a commit, a range, the index or the working tree."""

import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from typing import NamedTuple

from ..change import SUBMODULE, UNMERGED, Change, FileChange, not_compared, split_by_file_type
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
# git's own `diff` lists the files, so that it decides what differs. These keep it from writing the index, and switch
# off the settings that only change how its output looks.
_DIFF = (
    "-c",
    "diff.autoRefreshIndex=false",
    "-c",
    "diff.relative=false",
    "diff",
    "--no-ext-diff",
    "--no-color",
    f"-O{os.devnull}",
)


class UnknownCommitError(HistoryError):
    """The name is no commit, or there is no repository to look it up in."""

    def __init__(self, names: str, cause: str) -> None:
        super().__init__(f"{names} is not a commit ({cause})")
        self.names, self.cause = names, cause


class _Sides(NamedTuple):
    operands: list[str]  # of `git diff`
    message: str = ""
    commit: str | None = None
    is_of_working_tree: bool = False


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
            return _Sides([], is_of_working_tree=True)
        try:
            (base,) = tips or _resolved(git, ["HEAD"])[0]
        except UnknownCommitError:  # there is no commit yet
            base = _empty_tree(git)
        return _Sides([*["--cached"] * staged, base], is_of_working_tree=not staged)
    if len(names) == 1 and "..." in names[0] and len(tips) == 2 and not stops:
        raise HistoryError(f"{git.name}: there is no merge base, since the two have no history in common")
    if stops and len(names) == 1:
        return _Sides([stops[0], tips[0]])
    if len(tips) == 2 and not stops:
        return _Sides([*tips])
    if len(tips) != 1 or stops:
        raise HistoryError(f"{git.name} is neither one commit nor a range such as v1..v2")
    header = git.run("rev-list", "-1", "--parents", "--pretty=medium", "--encoding=UTF-8", tips[0], "--")
    if not header:
        raise HistoryError(f"{git.name} names a file or a folder in git, and not a commit")
    first, _, rest = header.decode(errors="surrogateescape").partition("\n")
    _, commit, *parents = first.split()
    if git.switch("log.mailmap") is not False:
        author = git.run("rev-list", "-1", "--format=%aN <%aE>", "--encoding=UTF-8", commit, "--").split(b"\n")[1]
        rest = re.sub("(?m)^Author: .*", lambda _: f"Author: {author.decode(errors='surrogateescape')}", rest, count=1)
    return _Sides([parents[0] if parents else _empty_tree(git), commit], f"commit {commit}\n{rest}", commit)


def _listed(listing: bytes) -> Iterator[_Listed]:
    """An unmerged file is listed again if our side of it differs from the working tree."""
    entries = parse_raw_diff(listing)[0]
    counts = Counter(entry.new_path for entry in entries)
    unmerged = {entry.new_path for entry in entries if entry.status == "U"}
    # A file that became a link has lost its text, so that text moved, and is no copy.
    replaced = {entry.old_path for entry in entries if entry.status == "T"}
    for old_mode, new_mode, old_id, new_id, status, old, new in entries:
        notes = [UNMERGED] * (new in unmerged)
        if status[0] == "C" and (int(status[1:]) < _LEAST_COPY_SCORE or old in replaced):
            status, old_mode, old_id = "A", "0", "0" * len(old_id)
        if status != "U":
            paths = old if int(old_mode) else None, new if int(new_mode) else None
            modes = old_mode if int(old_mode) else None, new_mode if int(new_mode) else None
            yield _Listed(FileChange(*paths, (), *modes, is_copy=status[0] == "C", notes=notes), old_id, new_id)
        elif counts[new] == 1:
            yield _Listed(FileChange(old, new, notes=notes), "", "")


def _with_unstored_ids_cleared(top: Git, every: list[_Listed]) -> list[_Listed]:
    """While it looks for renames, git works out the ids of files in the working tree, which it does not have."""
    if not any(int(listed.new_id or "0", 16) for listed in every):
        return every
    stored = {entry.split(b" ", 2)[1].decode() for entry in top.run("ls-files", "-z", "--stage").split(b"\0")[:-1]}
    return [one if one.new_id in stored else one._replace(new_id="0" * len(one.new_id)) for one in every]


def _submodule(top: Git, sides: _Sides, listed: _Listed) -> FileChange:
    file, old, new = listed
    if file.new and sides.is_of_working_tree:
        # git knows which of its changes count, and how to find its repository.
        patch = top.run(*_DIFF, "--submodule=short", *sides.operands, "--", f":(literal){file.new}")
        found = re.search(rb"(?m)^\+Subproject commit (\S+)", patch)
        new = found[1].decode() if found else new if int(new, 16) else old
    ids = old if file.old else None, new if file.new else None
    old_text, new_text = (f"Subproject commit {commit}\n".encode() if commit else b"" for commit in ids)
    notes = [*file.notes, submodule_note(*ids)]
    return file._replace(notes=notes, ids=(old, new.removesuffix("-dirty")), stored=(old_text, new_text))


def _split_by_file_type(listed: _Listed) -> list[_Listed]:
    nothing = "0" * len(listed.old_id)
    return [
        _Listed(file, listed.old_id if file.old else nothing, listed.new_id if file.new else nothing)
        for file in split_by_file_type(listed.file)
    ]


def _stored_sides(listed: _Listed) -> list[str]:
    sides = (listed.old_id, listed.file.old_mode), (listed.new_id, listed.file.new_mode)
    return [blob for blob, mode in sides if blob and int(blob, 16) and mode != SUBMODULE]


def _checked_out(top: Git, listed: _Listed, is_new: bool) -> bytes:
    """One side as it is, or would be, in the working tree."""
    path, blob = (listed.file.new or "", listed.new_id) if is_new else (listed.file.old or "", listed.old_id)
    if int(blob, 16):
        return top.smudged(path, blob)
    with open(os.path.join(top.folder, path), "rb") as file:
        return file.read()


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
    top = git.at_top()  # which also refuses a folder outside any repository, where `git diff` would compare two paths
    listing = git.run(*_DIFF, *RAW_FORMAT, "--find-copies", *sides.operands, "--", *paths)
    every = [one for listed in _listed(listing) for one in _split_by_file_type(listed)]
    if not every:
        return Change([], sides.message, sides.commit)
    every = _with_unstored_ids_cleared(top, every) if sides.is_of_working_tree else every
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
                files.append(_submodule(top, sides, listed))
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
                if old == new and (file.old, file.old_mode) == (file.new, file.new_mode) and not file.notes:
                    continue  # git lists a file that was only touched, too
                file = file._replace(ids=(old_id, new_id))
                if is_pointer(old) or is_pointer(new):
                    # A patch is for what git stores, as git's own is.
                    file = _with_content(file, old, content, large_files, attributes, decoder)
                    files.append(file._replace(stored=(old, new)))
                else:
                    checked_out = partial(_checked_out, top, listed)
                    files.append(attributes.with_texts(file, old, new, decoder, checked_out))
            except HistoryError as error:
                files.append(not_compared(file, error))
    return Change(files, sides.message, sides.commit)
