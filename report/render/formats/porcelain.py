"""A blame by last change in the formats of `git blame --porcelain`, `--line-porcelain` and `--incremental`."""

import time
from collections import Counter
from collections.abc import Iterator, Sequence

from ....stream.git.commit_graph import Commit, Signature
from ....stream.git.file_history import GitFile
from ....stream.git.quoting import quoted
from ...origins.lines.last_change import LastChange
from ...origins.lines.past_edits import PastEdit
from ...text.lines import Lines


def _groups(changes: Sequence[LastChange]) -> list[list[LastChange]]:
    """The lines that follow each other now, and did so in the version that their edit made."""
    groups: list[list[LastChange]] = []
    for change in changes:
        if not groups or groups[-1][-1][:3] != (change.line - 1, change.edit, change.line_then - 1):
            groups.append([])
        groups[-1].append(change)
    return groups


class _Headers:
    def __init__(self, file: GitFile, edits: Sequence[PastEdit], shows_root: bool, contents: str | None) -> None:
        self._file, self._shows_root, path = file, shows_root, file.repository.path
        self._quotes_all = file.repository.switch("core.quotepath") is not False
        file.graph.commits.described(edit.in_git.commit for edit in edits if edit.in_git)
        # git gives these lines the present time, and so does this: editors show it as their age.
        signature = Signature("Not Committed Yet", "not.committed.yet", str(int(time.time())), time.strftime("%z"))
        source = "standard input" if contents == "-" else contents or path
        self._not_committed = Commit("0" * len(file.tip), signature, signature, f"Version of {path} from {source}")

    def commit_of(self, edit: PastEdit) -> Commit:
        return self._file.graph.commits.described([edit.in_git.commit])[0] if edit.in_git else self._not_committed

    def about_commit(self, edit: PastEdit) -> str:
        commit = self.commit_of(edit)
        rows = [
            f"{role} {name}\n{role}-mail <{mail}>\n{role}-time {seconds or 0}\n{role}-tz {zone or '+0000'}\n"
            for role, (name, mail, seconds, zone) in (("author", commit.author), ("committer", commit.committer))
        ]
        subject = commit.message.lstrip("\n").partition("\n")[0] or f"({commit.id})"
        is_root = self._file.graph.commits.parents.get(commit.id) == []
        boundary = "boundary\n" if edit.is_boundary or (is_root and not self._shows_root) else ""
        return f"{''.join(rows)}summary {subject}\n{boundary}"

    def _quoted(self, path: str) -> str:
        return quoted(path, self._quotes_all).decode(errors="surrogateescape")

    def about_file(self, edit: PastEdit) -> str:
        if edit.in_git:
            previous = edit.in_git.previous
        else:
            sides = (self._file.graph.file_in(tip, self._file.path) for tip in self._file.graph.commits.tips)
            previous = next((side for side in sides if side.blob), None)
        before = f"previous {previous.commit} {self._quoted(previous.path)}\n" if previous else ""
        return f"{before}filename {self._quoted(edit.path or '')}\n"


def porcelain(
    file: GitFile, final: Lines, changes: Sequence[LastChange], flag: str, shows_root: bool, contents: str | None
) -> Iterator[str]:
    """`flag` names the format, and `contents` is the value of git's flag of that name.

    A commit is described at its first line, or with --line-porcelain at each. --incremental has the newest commits
    first, and no text.
    """
    edits, groups, described = list({change.edit for change in changes}), _groups(changes), set[str]()
    headers = _Headers(file, edits, shows_root, contents)
    about = {edit: (headers.commit_of(edit).id, headers.about_commit(edit), headers.about_file(edit)) for edit in edits}
    files = Counter(commit for commit, _, _ in about.values())
    if flag == "--incremental":
        groups.sort(key=lambda group: (group[0].edit.age, about[group[0].edit], group[0].line_then))
    for group in groups:
        commit, about_commit, about_file = about[group[0].edit]
        if commit not in described or flag == "--line-porcelain":
            details = about_commit + about_file
        else:
            details = about_file if files[commit] > 1 or flag == "--incremental" else ""
        described.add(commit)
        yield f"{commit} {group[0].line_then} {group[0].line} {len(group)}\n{details}"
        for k, change in enumerate(group if flag != "--incremental" else ()):
            if k:
                yield f"{commit} {change.line_then} {change.line}\n{details if flag == '--line-porcelain' else ''}"
            yield (
                "\t"
                + final.text[final.start_of(change.line) : final.start_of(change.line + 1)].removesuffix("\n")
                + "\n"
            )
