"""The function or heading that a line stands under."""

import os
import re
from bisect import bisect_left
from functools import cache, cached_property

from .lines import Lines

_WIKI = r"={2,6}[^=\n].*={2,6}[ \t]*$"
_UNDERLINED = r"(?![-=~^]{3})\S.*(?=\n(?:={3,}|-{3,}|~{3,}|\^{3,})[ \t]*$)"
_PROSE = {
    **dict.fromkeys((".md", ".markdown", ".mdx"), rf"#{{1,6}} .*|{_UNDERLINED}"),
    **dict.fromkeys((".rst", ".txt"), f"{_UNDERLINED}|{_WIKI}"),
    **dict.fromkeys((".toml", ".ini", ".cfg", ".lock"), r"\[.*\][ \t]*$"),
    ".adoc": r"={1,6} .*",
    ".org": r"\*+ .*",
    ".tex": r"\\(?:chapter|(?:sub)*section)\b.*",
}
_KEYWORDS = "def|class|fn|func|function|fun|sub|impl|trait|interface|struct|enum|module|namespace"
_MODIFIERS = r"async|export|default|local|pub(?:\(\w+\))?|public|protected|private|internal|static|abstract|final"
# A definition with a keyword, a method with a modifier, or a function of C that starts at the margin.
_CODE = (
    rf"[ \t]*(?:(?:{_MODIFIERS}) ){{0,3}}(?:{_KEYWORDS}) +[\w(<].{{0,200}}(?<![;.])$"
    r"|[ \t]+(?:@\w+ )?(?:public|protected|private|internal) [^=;(\n]{1,200}\(.*(?<!;)$"
    r"|[A-Za-z_][\w:<>*&~ ]{0,200}\(.{0,200}[{),]$"
    rf"|{_WIKI}"
)
# Any line but a comment, a directive, a label or the rest of a signature. It is for those of up to so much indentation.
_STATEMENT = r"[ \t]{0,%d}(?![\s#/*({)\]>:,]|where\b|throws\b|\w+:\s*$)."
# So many definitions above a line are tried. If lower, a long class is not named for a line between its methods.
_TRIED = 200


@cache
def _pattern(source: str, start: str = "^") -> re.Pattern[str]:
    return re.compile(f"{start}(?:{source})", re.MULTILINE)


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip())


def _level(heading: str) -> int:
    return len(heading) - len(heading.lstrip("#=*"))


def _may_end(line: str, indent: int) -> bool:
    """Whether it can be the last of a definition with so much indentation. The comment of the next one cannot."""
    text = line.lstrip()
    is_inside = _indent(line) > indent + text.startswith("*")
    return bool(text) and (is_inside or (_indent(line) == indent and text.startswith(("}", ")", "]", "end"))))


class Headings:
    def __init__(self, lines: Lines) -> None:
        self._lines, self._texts = lines, lines.texts
        self._prose = _PROSE.get(os.path.splitext(lines.path or "")[1].lower())

    @cached_property
    def _found(self) -> list[tuple[int, bool]]:
        """The index of each one's line, and whether it is a heading of prose."""
        text, place, index, found = f"\n{self._lines.plain}", 0, 0, []
        # A search for a line end is several times as quick as one for the start of a line.
        for heading in _pattern(self._prose or _CODE, "\n").finditer(text):
            place, index = heading.start(), index + text.count("\n", place, heading.start())
            found.append((index, self._prose is not None or heading[0].startswith("\n=")))
        return found

    @property
    def numbers(self) -> list[int]:
        """Of their lines."""
        return [index + self._lines.first_number for index, _ in self._found]

    def last_under(self, number: int) -> int:
        """The last line of the section or the definition that starts in a line, without the blank ones after it."""
        index = number - self._lines.first_number
        if dict(self._found)[index]:
            level = _level(self._texts[index])
            later = (k for k, _ in self._found if k > index and _level(self._texts[k]) <= level)
            end = next(later, len(self._texts))
        else:
            statement = _pattern(_STATEMENT % (indent := _indent(self._texts[index])))
            end = next(
                (k for k in range(index + 1, len(self._texts)) if statement.match(self._texts[k])), len(self._texts)
            )
            end += end < len(self._texts) and re.match(r"(?:}|end\b)", self._texts[end][indent:]) is not None
            while end > index + 1 and not _may_end(self._texts[end - 1], indent):
                end -= 1
        while not self._texts[end - 1].strip():
            end -= 1
        return end - 1 + self._lines.first_number

    def _is_open(self, definition: int, indent: int, line: int) -> bool:
        """Whether no statement between two lines, given by their indexes, is indented as little as the first."""
        start, end = (self._lines.start_of(k + self._lines.first_number) for k in (definition + 1, line))
        return _pattern(_STATEMENT % indent).search(self._lines.text, start, end) is None

    def above(self, number: int) -> tuple[int, str] | None:
        """The one that a line stands under, with its number. All from a definition to there is indented more."""
        line = number - self._lines.first_number
        depth = next((_indent(text) for text in self._texts[line : line + 3] if text.strip()), 0)
        end = bisect_left(self._found, (line, False))
        for k, is_prose in reversed(self._found[max(end - _TRIED, 0) : end]):
            if is_prose or ((own := _indent(self._texts[k])) < depth and self._is_open(k, own, line)):
                return k + self._lines.first_number, self._texts[k].strip()
        return None
