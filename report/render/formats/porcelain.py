"""A blame by last change in the formats of `git blame --porcelain` and `--line-porcelain`."""

import time
from collections import Counter
from collections.abc import Iterator, Sequence

from ....stream.git.file_history import GitFile
from ....stream.git.quoting import quoted
from ....stream.git.signatures import Signature, Signatures, signatures_of
from ...origins.lines.last_change import LastChange
from ...origins.lines.past_edits import PastEdit
from ...text.lines import Lines


def _not_committed(path: str) -> Signatures:
    """git gives these lines the present time, and so does this: editors show it as their age."""
    signature = Signature("Not Committed Yet", "not.committed.yet", str(int(time.time())), time.strftime("%z"))
    return Signatures(signature, signature, f"Version of {path} from {path}")


def _about_commit(signatures: Signatures, is_boundary: bool, commit: str) -> str:
    rows = [
        f"{role} {name}\n{role}-mail <{mail}>\n{role}-time {seconds}\n{role}-tz {zone}\n"
        for role, (name, mail, seconds, zone) in (("author", signatures.author), ("committer", signatures.committer))
    ]
    return "".join(rows) + f"summary {signatures.subject or f'({commit})'}\n" + "boundary\n" * is_boundary


def _groups(changes: Sequence[LastChange]) -> Iterator[list[LastChange]]:
    """The lines that follow each other now, and did so in the version that their edit made."""
    group: list[LastChange] = []
    for change in changes:
        if group and group[-1][:3] != (change.line - 1, change.edit, change.line_then - 1):
            yield group
            group = []
        group.append(change)
    yield from [group] * bool(group)


class _Headers:
    def __init__(self, file: GitFile, changes: Sequence[LastChange], shows_root: bool) -> None:
        self._file, self._shows_root = file, shows_root
        commits = {change.edit.in_git.commit.id for change in changes if change.edit.in_git}
        self._signatures = signatures_of(file.repository, commits)

    def id_of(self, edit: PastEdit) -> str:
        return edit.in_git.commit.id if edit.in_git else "0" * len(self._file.tip)

    def about_commit(self, edit: PastEdit) -> str:
        if edit.in_git is None:
            return _about_commit(_not_committed(self._file.repository.path), False, "")
        commit = edit.in_git.commit
        is_boundary = edit.is_boundary or not (commit.parents or self._shows_root)
        return _about_commit(self._signatures[commit.id], is_boundary, commit.id)

    def about_file(self, edit: PastEdit) -> str:
        path = edit.details.name or ""
        previous = edit.in_git.previous if edit.in_git else (self._file.tip, self._file.path) if edit.parents else None
        before = f"previous {previous[0]} {quoted(previous[1]).decode()}\n" if previous else ""
        return f"{before}filename {quoted(path).decode()}\n"


def porcelain(
    file: GitFile, final: Lines, changes: Sequence[LastChange], for_each_line: bool, shows_root: bool
) -> Iterator[str]:
    """A commit is described at its first line, or `for_each_line`. Its file is named again if it has several."""
    headers, described = _Headers(file, changes, shows_root), set[str]()
    edits = {change.edit.details: change.edit for change in changes}  # a key may be a blob that two commits made
    about = {
        key: (headers.id_of(edit), headers.about_commit(edit), headers.about_file(edit)) for key, edit in edits.items()
    }
    files = Counter(commit for commit, _, _ in about.values())
    for group in _groups(changes):
        commit, about_commit, about_file = about[group[0].edit.details]
        is_described = commit in described and not for_each_line
        details = about_file * (files[commit] > 1) if is_described else about_commit + about_file
        described.add(commit)
        for k, change in enumerate(group):
            text = final.text[final.start_of(change.line) : final.start_of(change.line + 1)].removesuffix("\n")
            count = f" {len(group)}" * (k == 0)
            yield f"{commit} {change.line_then} {change.line}{count}\n{details * (for_each_line or k == 0)}\t{text}\n"
