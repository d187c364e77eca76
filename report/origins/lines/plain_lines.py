"""Step through the lines of a text that has LF for every line end. Unlike `Lines`, this indexes none of it."""

import re
from collections.abc import Iterator

from ...text.matches import Range

_LINE = re.compile(r".*\n|.+")


def line_at(text: str, place: int) -> Range:
    """With its line end."""
    return text.rfind("\n", 0, place) + 1, text.find("\n", place) + 1 or len(text)


def line_beside(text: str, line: Range, step: int) -> Range | None:
    """The next one, or with a step of -1 the one before."""
    place = line[1] if step > 0 else line[0] - 1
    return line_at(text, place) if 0 <= place < len(text) else None


def whole_lines(text: str, start: int, end: int) -> Range:
    """Those that a range, which is not empty, has a part in."""
    return line_at(text, start)[0], line_at(text, end - 1)[1]


def lines_in(text: str, start: int, end: int) -> Iterator[Range]:
    return map(re.Match.span, _LINE.finditer(text, start, end))


def stripped(text: str, line: Range) -> str:
    return text[line[0] : line[1]].strip()
