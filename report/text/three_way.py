"""Two sides of a merge against their ancestor, without the changes that both have."""

from typing import NamedTuple

from .line_diff import changed_line_ranges


class Replacement(NamedTuple):
    """Of some lines of the ancestor, which are counted from 0."""

    start: int
    end: int
    lines: tuple[str, ...]


def _lines(text: str) -> list[str]:
    *whole, last = text.split("\n")
    return [f"{line}\n" for line in whole] + ([last] if last else [])


def _replacements(ancestor: str, side: str) -> list[Replacement]:
    lines = _lines(side)
    return [
        Replacement(start, end, tuple(lines[first:after]))
        for start, end, first, after in changed_line_ranges(ancestor, side)
    ]


class ThreeWay:
    """The sides are a merged file with its conflicts settled each way, so both have all that merged cleanly."""

    def __init__(self, ancestor: str, ours: str, theirs: str) -> None:
        self.ancestor, every = _lines(ancestor), [_replacements(ancestor, side) for side in (ours, theirs)]
        shared = set(every[0]).intersection(every[1])
        self._shared, self.own = sorted(shared), [[one for one in side if one not in shared] for side in every]

    def common_text(self) -> str:
        """The ancestor with the changes that both have."""
        lines, done = list[str](), 0
        for start, end, new in self._shared:
            lines += *self.ancestor[done:start], *new
            done = end
        return "".join(lines + self.ancestor[done:])

    def number_in_common(self, number: int) -> int:
        """Of a line of the ancestor, counted from 1."""
        return number + sum(len(new) - (end - start) for start, end, new in self._shared if end < number)
