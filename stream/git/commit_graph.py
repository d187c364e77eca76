"""The commits of a range and their parents, listed once, and who made those that are asked about."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from functools import cached_property
from typing import NamedTuple

from ..errors import HistoryError
from ..history import Version
from .command import Git

_FIELDS = ("%H", "%aN", "%aE", "%ad", "%cN", "%cE", "%cd", "%B")  # %aN and the like obey .mailmap
NOT_LANDED = -1  # of a commit that only a merge in progress has


class Signature(NamedTuple):
    name: str
    mail: str
    seconds: str
    zone: str  # such as +0100

    @property
    def time(self) -> datetime | None:
        with suppress(ValueError, OverflowError, OSError):  # git stores whatever it is given
            return datetime.fromtimestamp(int(self.seconds), UTC)
        return None


class Commit(NamedTuple):
    id: str
    author: Signature
    committer: Signature
    message: str

    def version(self, path: str | None = None) -> Version:
        """Without its text."""
        return Version("", self.id, self.author.time, self.author.name, self.message.strip(), path)


def _signature(name: str, mail: str, date: str) -> Signature:
    seconds, _, zone = date.partition(" ")
    return Signature(name, mail, seconds, zone)


def _lines(words: Iterable[str]) -> bytes:
    return "".join(f"{word}\n" for word in words).encode()


def range_of(git: Git, rev: str | None) -> tuple[str, list[str]]:
    """The commit to start from, and those to stop at, which are written as `^id`."""
    if rev is None:
        if (head := git.commit_named("HEAD")) is None:
            raise HistoryError(f"{git.name}: this branch has no commits yet")
        return head, []
    if not rev or rev.startswith("-"):
        raise HistoryError(f"--rev takes a commit or a range such as v1..v2, not {rev!r}")
    ends = [end for end in git.run("rev-parse", rev, "--").decode(errors="replace").split() if end != "--"]
    tips = [end for end in ends if not end.startswith("^")]
    if len(tips) != 1:
        raise HistoryError(f"--rev {rev} must end at one commit, as v1..v2 does")
    return tips[0], [end for end in ends if end.startswith("^")]


class CommitGraph:
    """A commit's *age* is its place in `ids`, where the newest is first and none comes after a parent of its own.

    A *chain* is a run of commits of which each is the first parent of the one before. Chain 0 is the first-parent line
    of the first tip. A parent that lies outside the range is a *boundary*, and has no age.
    """

    def __init__(self, git: Git, tips: Sequence[str], stops: Sequence[str]) -> None:
        self._git, self.stops = git, stops
        listing = git.run("rev-list", "--date-order", "--parents", "--stdin", input=_lines([*tips, *stops])).decode()
        self.parents = {row[0]: row[1:] for row in map(str.split, listing.splitlines())}
        self.ids = list(self.parents)
        self.ages = {commit: age for age, commit in enumerate(self.ids)}
        self.tips = [tip if tip in self.ages else git.commit_named(tip) or tip for tip in tips]  # one may be a tag
        self.chains: list[list[str]] = []
        self.chain_of: dict[str, int] = {}
        for commit in [self.tips[0], *self.ids]:
            chain = []
            while commit in self.ages and commit not in self.chain_of:
                self.chain_of[commit] = len(self.chains)
                chain.append(commit)
                commit = self.first_parent(commit)
            if chain or not self.chains:
                self.chains.append(chain)
        self._described: dict[str, Commit] = {}

    def first_parent(self, commit: str) -> str:
        """It is empty for a root."""
        return parents[0] if (parents := self.parents[commit]) else ""

    def age_of(self, commit: str) -> int:
        """A boundary counts as older than all."""
        return self.ages.get(commit, len(self.ids))

    @cached_property
    def landings(self) -> dict[str, int]:
        """For each commit, the age of the oldest on the first-parent line that is it or comes from it."""
        line = self.chains[0]
        on_line = [*line, self.first_parent(line[-1]) if line else self.tips[0]]
        landings = dict.fromkeys(self.tips, NOT_LANDED) | {commit: self.age_of(commit) for commit in on_line}
        for commit, parents in self.parents.items():
            for parent in parents:
                landings[parent] = max(landings.get(parent, NOT_LANDED), landings[commit])
        return landings

    @cached_property
    def landing_order(self) -> dict[str, int]:
        """Each commit's place. It comes after all that its first parent brings, and then all that the next does."""
        order: dict[str, int] = {}
        waiting = self.tips[::-1]
        while waiting:
            if unplaced := [parent for parent in self.parents.get(waiting[-1], ()) if parent not in order]:
                waiting += unplaced[::-1]
            else:
                order.setdefault(waiting.pop(), len(order))
        return order

    def merged_in(self, commit: str) -> str | None:
        """The merge that brought a commit to the first-parent line, unless it was made there."""
        landing = self.landings[commit]
        return None if landing in (NOT_LANDED, self.age_of(commit)) else self.ids[landing]

    def described(self, commits: Iterable[str]) -> list[Commit]:
        """Each call that meets new ones runs git, so ask for many at once."""
        commits = list(commits)
        if unknown := set(commits) - self._described.keys():
            layout = "--format=" + "".join(f"%x00{field}" for field in _FIELDS) + "%x00"
            flags = "--no-walk=unsorted", "--date=raw", "--encoding=UTF-8", layout, "--stdin"
            values = self._git.run("rev-list", *flags, input=_lines(unknown)).decode(errors="replace").split("\0")
            for at in range(1, len(values), len(_FIELDS) + 1):
                author, committer = _signature(*values[at + 1 : at + 4]), _signature(*values[at + 4 : at + 7])
                self._described[values[at]] = Commit(values[at], author, committer, values[at + 7])
        return [self._described[commit] for commit in commits]
