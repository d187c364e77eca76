"""Lay out who owns the files of some folders: a tree, with the authors and the age of the text under each name."""

import posixpath
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from ....stream.git.tracked_files import covering
from ...origins.folder_blame import BlamedFile
from .captions import author_in_git, counted


@dataclass
class OwnedPath:
    """A file or a folder. Its text is counted in the unit of its blame."""

    name: str
    authors: Counter[str] = field(default_factory=Counter)
    years: Counter[int | None] = field(default_factory=Counter)  # None is for text with no date, as in a working copy
    children: "dict[str, OwnedPath]" = field(default_factory=dict)

    @property
    def size(self) -> int:
        return self.authors.total()

    @property
    def label(self) -> str:
        return f"{self.name}/" if self.children else self.name

    @property
    def ranked(self) -> list[tuple[str, int]]:
        return sorted(self.authors.items(), key=lambda own: (-own[1], own[0]))

    @property
    def rows(self) -> "list[OwnedPath]":
        """Its folders, and then its files. A folder that is all it holds would say nothing new, so that is opened."""
        rows = sorted(self.children.values(), key=lambda child: (not child.children, child.name))
        if len(rows) == 1 and rows[0].children:
            return [replace(row, name=rows[0].label + row.name) for row in rows[0].rows]
        return rows


class Owners:
    """The rows of its `root` are what one folder holds, or else the paths that were named."""

    def __init__(self, named: Sequence[str], unit: str) -> None:
        self.root, self.unit, self._named = OwnedPath(""), unit, set(named)
        self._files, self._left_out = 0, Counter[str]()

    def add(self, file: BlamedFile) -> None:
        if file.left_out:
            self._left_out[file.left_out] += 1
            return
        authors, years, self._files = Counter[str](), Counter[int | None](), self._files + 1
        for credit, size in zip(file.credits, file.sizes, strict=True):
            authors[author_in_git(credit.edit)] += size
            years[credit.edit.time.year if credit.edit.time else None] += size
        *_, top = covering(file.path, self._named)
        names = [top] if len(self._named) > 1 or top == file.path else []
        names += posixpath.relpath(f"/{file.path}", f"/{top}").split("/") if top != file.path else []
        nodes = [self.root]
        for name in names:
            nodes.append(nodes[-1].children.setdefault(name, OwnedPath(name)))
        for node in nodes:
            node.authors.update(authors)
            node.years.update(years)

    def summary(self) -> str:
        verb = "last changed by" if self.unit == "line" else "written by"
        size, authors = counted(self.root.size, self.unit), counted(len(self.root.authors), "author")
        return f"{size} in {counted(self._files, 'file')}, {verb} {authors}"

    def left_out_note(self) -> str:
        """It is empty if none were."""
        reasons = ", ".join(f"{count:,} {reason}" for reason, count in sorted(self._left_out.items()))
        return reasons and f"Left out: {counted(self._left_out.total(), 'file')} ({reasons})"


def main_owners(owned: OwnedPath, most: int) -> Iterable[str]:
    return (f"{author} {size / owned.size:.0%}" for author, size in owned.ranked[:most])
