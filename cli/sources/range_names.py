"""The ways in which `-L` names lines, which are git's: by numbers, by regular expressions, or as a function."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ...errors import BadInputError
from ...report.origins.line_ranges import LineRange
from ...report.text.lines import Lines
from .basic_regex import basic_regex

_REGEX = r"/(?:[^/\\]|\\.)*/"
_FORMS = re.compile(
    rf"(?s)(?:(?P<top>\^(?=[/:]))?(?::(?P<function>(?:[^:\\]|\\.)+)"
    rf"|(?P<start>[0-9]{{1,18}}|{_REGEX})?(?:,(?P<end>[+-]?[0-9]{{1,18}}|{_REGEX})?)?))(?::(?P<path>.+))?"
)
_AT_MARGIN = re.compile(r"[A-Za-z_$]")  # git's rule for a line that starts a function

# Given a function's pattern and the line to look from, it gives its first and last line, if it knows them.
FunctionFinder = Callable[[str, int], tuple[int, int] | None]


class RangeName(NamedTuple):
    text: str  # as it was typed
    from_top: bool  # and not from the end of the range before it
    function: str | None
    start: str | None
    end: str | None
    path: str | None  # as `git log` takes it, after a colon


def parse_range(text: str) -> RangeName:
    found = _FORMS.fullmatch(text := text.lstrip(" "))  # editors pass "-L 3,+1" as one word
    if not text or not found or any(re.fullmatch("[+-]?0+", end or "") for end in (found["start"], found["end"])):
        forms = "40,60 or 40,+21, or /regex/,/regex/ or :function"
        raise BadInputError(f"expected lines counted from 1, such as {forms}, not {text!r}")
    return RangeName(text, bool(found["top"]), *found.group("function", "start", "end", "path"))


def _first_match(name: RangeName, regex: str, lines: Lines, first: int) -> int:
    if not (found := basic_regex(regex[1:-1]).search(lines.text, lines.start_of(first))):
        raise BadInputError(f"-L {name.text}: no line {f'from {first} on ' * (first > 1)}matches {regex}")
    return lines.number_at(found.start())


def _between_ends(name: RangeName, lines: Lines, anchor: int) -> LineRange:
    start, end = name.start or "1", name.end
    first = _first_match(name, start, lines, anchor) if start[0] == "/" else int(start)
    if end is None:
        return first, None
    if end[0] == "/":
        return first, _first_match(name, end, lines, first + bool(name.start))
    if end[0] == "+" and name.start is None:  # git counts these from line 0, and takes 0 for the last line
        return 1, int(end) - 1 or None
    other = first + int(end) - 1 if end[0] == "+" else max(first + int(end) + 1, 1) if end[0] == "-" else int(end)
    return min(first, other), max(first, other)


def _function(name: RangeName, lines: Lines, anchor: int) -> LineRange:
    """git's rule comes first. It finds no method, which is indented, nor the heading of a section."""
    from ...report.text.headings import Headings

    regex, texts = basic_regex(name.function or ""), lines.text.removesuffix("\n").split("\n")
    starts = [number for number, text in enumerate(texts, 1) if _AT_MARGIN.match(text)]
    for first, after in zip(starts, [*starts[1:], len(texts) + 1], strict=False):
        if first >= anchor and regex.search(texts[first - 1]):
            return first, after - 1
    headings = Headings(lines)
    for first in headings.numbers:
        if first >= anchor and regex.search(texts[first - 1]):
            return first, headings.last_under(first)
    raise BadInputError(f"-L {name.text}: no function {f'from line {anchor} on ' * (anchor > 1)}has that name")


def named_ranges(names: Sequence[RangeName], lines: Lines, find_function: FunctionFinder | None) -> list[LineRange]:
    """Each search starts after the range before it. `find_function` is asked before the rule here."""
    plain, ranges, after = Lines(lines.plain, lines.path), list[LineRange](), 1
    for name in names:
        anchor = 1 if name.from_top else after
        if name.function is None:
            ranges.append(_between_ends(name, plain, anchor))
        else:
            ranges.append((find_function and find_function(name.function, anchor)) or _function(name, plain, anchor))
        after = (ranges[-1][1] or plain.count(0, len(plain.text))) + 1
    return ranges
