"""Lay a blame out for reading: its lines, the age of each edit, and who wrote how much."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from ....stream.history import Version
from ...origins.blame import Blame, Credit
from ...text.lines import Lines
from .captions import author_in_git, author_of, counted, day_of, described, short_id, subject_of
from .display_text import one_line

AGES = 8


class BlamedText(NamedTuple):
    text: str
    edit: int  # a key of `BlameLayout.edits`
    is_older: bool = False  # by last change: the line had it before that edit


class BlamedLine(NamedTuple):
    number: int
    parts: list[BlamedText]  # an empty line has one empty part, from the edit that brought its line end

    @property
    def is_partly_older(self) -> bool:
        return any(part.is_older for part in self.parts)

    @property
    def only_lost_text(self) -> bool:
        """Whether its last change wrote nothing in it."""
        return all(part.is_older for part in self.parts)

    @property
    def main_edit(self) -> int:
        """The one with most of its letters, or in a line with none, most of its other characters."""
        if len(self.parts) == 1:
            return self.parts[0].edit
        sizes: dict[int, tuple[int, ...]] = {}
        for text, edit, _ in self.parts:
            own = sum(map(str.isalnum, text)), len(text.strip()), len(text)
            sizes[edit] = tuple(map(sum, zip(own, sizes.get(edit, (0, 0, 0)), strict=True)))
        return max(sizes, key=sizes.__getitem__)


def _without_range(credit: Credit) -> tuple[int, Version, str | None]:
    return credit.version, credit.edit, credit.merged_in


def _age_order(credit: Credit) -> tuple[bool, float, int]:
    """The working copy has no time, and is the newest."""
    return credit.edit.time is None, credit.edit.time.timestamp() if credit.edit.time else 0, credit.version


class BlameLayout:
    """`edits` has a credit of each edit, oldest first. Outside git an edit is a version, and its key is that number."""

    def __init__(self, blame: Blame, long_ids: bool = False, raw_times: bool = False) -> None:
        """The last two are what `-l` and `-t` ask of `git blame`."""
        self.long_ids, self.raw_times = long_ids, raw_times
        self.blame, self.by_last_change = blame, blame.written is not None
        samples = {_without_range(credit): credit for credit in blame.credits}.values()
        if blame.is_from_git:
            self.edits = dict(enumerate(sorted(samples, key=_age_order)))
        else:
            self.edits = {credit.version: credit for credit in sorted(samples, key=lambda credit: credit.version)}
        # From 0 to AGES - 1, by rank, so that every age is used.
        last = max(len(self.edits) - 1, 1)
        self.ages = {key: round(rank * (AGES - 1) / last) for rank, key in enumerate(self.edits)}

    def _stretches(self) -> Iterator[tuple[Credit, int, int, bool]]:
        """The credits, cut where the text that their edits wrote starts and ends."""
        edges = [edge for written in self.blame.written or () for edge in written]
        for credit in self.blame.credits:
            first = bisect_right(edges, credit.start)
            bounds = [credit.start, *edges[first : bisect_left(edges, credit.end)], credit.end]
            for k, (start, end) in enumerate(pairwise(bounds), first):
                yield credit, start, end, self.by_last_change and k % 2 == 0

    def lines(self) -> Iterator[BlamedLine]:
        lines, keys = Lines(self.blame.final), {_without_range(credit): key for key, credit in self.edits.items()}
        parts: list[BlamedText] = []
        number, done = 1, 0
        for credit, start, end, is_older in self._stretches():
            number = number if start == done else lines.number_at(start)
            edit, done = keys[_without_range(credit)], end
            *ended, last = lines.split(start, end)
            for fragment in ended:
                part = BlamedText(fragment, edit, is_older)
                yield BlamedLine(number, [*parts, part] if fragment or not parts else parts)
                parts, number = [], number + 1
            if last:
                parts.append(BlamedText(last, edit, is_older))
        if parts:
            yield BlamedLine(number, parts)

    def label(self, key: int) -> tuple[str, ...]:
        """The columns of its gutter."""
        version, edit = self.edits[key].version, self.edits[key].edit
        name = one_line(str(edit.id)) if self.long_ids and isinstance(edit.id, str) else short_id(edit)
        time = f"{int(edit.time.timestamp())} +0000" if self.raw_times and edit.time else day_of(edit)
        if not self.blame.is_from_git:
            return f"v{version}", name, time, author_of(edit)
        return name or "0" * (40 if self.long_ids else 8), author_in_git(edit), time

    def subject(self, key: int) -> str:
        return subject_of(self.edits[key].edit) if self.edits[key].edit.comment else ""

    def description(self, key: int, with_subject: bool = True) -> str:
        _, _, version, edit, merged_in = self.edits[key]
        notes = [described(version, edit if with_subject else edit._replace(comment=None))]
        if merged_in:
            notes.append(f"merged in {short_id(Version('', merged_in))}")
        if edit.name != self.blame.versions[version].name:
            notes.append(f"from {one_line(edit.name or '')}")
        return " · ".join(notes)

    def author_shares(self) -> list[tuple[str, float]]:
        """The largest first. It is empty if no author is known."""
        lengths: Counter[str] = Counter()
        lines = Lines(self.blame.final)
        for start, end, _, edit, _ in self.blame.credits:
            size = lines.count(start, end) if self.by_last_change else end - start
            lengths[author_in_git(edit) if self.blame.is_from_git else author_of(edit)] += size
        if not any(lengths):
            return []
        return [(author or "(unknown)", length / lengths.total()) for author, length in lengths.most_common()]

    def summary(self) -> str:
        blame = self.blame
        length = sum(end - start for start, end, _ in blame.spans)
        size = counted(length, "byte" if isinstance(blame.final, bytes) else "character")
        source = "from"
        if self.by_last_change:
            lines = Lines(blame.final)
            size, source = (
                counted(sum(lines.count(start, end) for start, end, _ in blame.spans), "line"),
                "last changed by",
            )
        if blame.is_from_git:
            commits = {credit.edit.id for credit in self.edits.values()}
            sources = [counted(len(commits - {None}), "commit"), *["the working copy"] * (None in commits)]
            return f"{size}, {source} {' and '.join(sources)}"
        return f"{size}, {source} {len(blame.versions):,} of {counted(blame.count, 'version')}"
