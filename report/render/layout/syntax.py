"""Which parts of a line are keywords, strings and the like. Pygments reads only the lines near those drawn."""

import os
import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from functools import cache
from typing import TYPE_CHECKING, Any

from ...compare.view import View
from ...text.headings import Headings
from ...text.kinds import LONGEST_CODE_LINE
from ...text.lines import Lines, with_lf
from .marked_lines import Line, MarkedText

if TYPE_CHECKING:
    from pygments.lexer import Lexer

# The classes that get a colour, each with the Pygments types that belong to it. The longest name that fits decides.
SYNTAX_CLASSES = {
    "keyword": ("Keyword", "Operator.Word", "Comment.Preproc"),
    "string": ("Literal.String", "Comment.PreprocFile"),
    "comment": ("Comment", "Literal.String.Doc"),
    "constant": ("Literal.Number", "Keyword.Constant", "Name.Constant"),
    "function": ("Name.Function", "Name.Decorator", "Name.Tag"),
    "type": ("Keyword.Type", "Name.Class", "Name.Builtin", "Name.Exception", "Name.Attribute"),
}
# So much of a file is read, and its later rows get no syntax colours. Pygments takes about 3 µs for each character.
# A file with very many rows has less time to spare, but its first screens still get them.
_MOST_CHARACTERS, _LESS_PER_ROW, _LEAST_CHARACTERS = 120_000, 12, 10_000
_MOST_ON_A_PAGE = 1_000_000
# To skip more lines than this, reading starts afresh. If lower, it more often starts inside a comment or a string.
_MOST_LINES_BEFORE = 60
_READ_AHEAD = 20_000  # characters, in which a comment or a string must end
_SCRIPT_LANGUAGE = re.compile(r"#!(?:\S*/env +(?:-\S+ +)*|\S*/)([a-z]+)")

Run = tuple[str, str]  # some text, and its class or ""


@cache
def _aliases_by_pattern() -> dict[str, list[str]]:
    """Pygments' own search by name compiles every pattern, which takes longer than drawing a commit."""
    from pygments.lexers import get_all_lexers

    found: dict[str, list[str]] = {}
    for _, aliases, patterns, _ in get_all_lexers(plugins=False):
        for pattern in patterns if aliases[:1] != ("text",) else ():
            found.setdefault(pattern, []).extend(aliases[:1])
    return found


@cache
def _lexer_named(*aliases: str) -> "Lexer | None":
    from pygments.lexers import find_lexer_class_by_name
    from pygments.util import ClassNotFound

    try:
        classes = [find_lexer_class_by_name(alias) for alias in aliases]
    except ClassNotFound:
        return None
    return max(classes, key=lambda lexer: lexer.priority)() if classes else None


@cache
def _aliases_for(name: str) -> list[str]:
    patterns, ending = _aliases_by_pattern(), os.path.splitext(name)[1]
    if found := patterns.get(name) or patterns.get(f"*{ending}") or patterns.get(f"*{ending.lower()}"):
        return found
    others = (pattern for pattern in patterns if "[" in pattern or "*" in pattern[1:])
    return next((patterns[pattern] for pattern in others if fnmatchcase(name, pattern)), [])


def _lexer_for(first: Lines) -> "Lexer | None":
    """By the file's name, or else by the program that its first line names."""
    if aliases := _aliases_for(os.path.basename(first.path or "")):
        return _lexer_named(*aliases)
    script = _SCRIPT_LANGUAGE.match(first.plain)
    return script and _lexer_named("javascript" if script[1] == "node" else script[1])


@cache
def _class_of(token_type: Any) -> str:
    name = ".".join(token_type) + "."
    fitting = [(len(one), own) for own, types in SYNTAX_CLASSES.items() for one in types if name.startswith(f"{one}.")]
    return max(fitting)[1] if fitting else ""


def _opening(text: str) -> str:
    """What must stand before a text that starts inside a comment or a docstring."""
    if (found := re.search(r'/\*|\*/(?=[ \t]*$)|"""', text, re.MULTILINE)) is None or found[0] == "/*":
        return ""
    if found[0] == "*/":
        return "/*"
    before, ends_line = text[: found.start()].rstrip(), text.startswith("\n", found.end())
    last_line = before.rpartition("\n")[2].lstrip()
    is_argument = before.endswith(("=", "(", ",", "[", "return", "\\")) or re.search(r"[ (=][rfb]{1,2}$", before)
    is_docstring = before.endswith(":") and (last_line.startswith(("def ", "async ", "class ")) or ")" in last_line)
    return '"""' * (ends_line and not is_argument and not is_docstring)


class _Reader:
    """Reads one text line by line, and on request starts again further on."""

    def __init__(self, lines: Lines, lexer: "Lexer") -> None:
        self._lines, self._lexer, self._headings = lines, lexer, Headings(lines)
        self._next, self._end, self._runs = 0, 0, iter(list[list[Run]]())
        self.characters, self._has_long_line = 0, lines.longest >= LONGEST_CODE_LINE

    def _read(self, number: int) -> Iterator[list[Run]]:
        start = self._lines.start_of(number)
        text = self._lines.text[start : start + _MOST_CHARACTERS + _READ_AHEAD]
        text = (with_lf(text) if self._lines.has_cr else text) + "\n"
        if self._has_long_line:  # some lexers take quadratic time on a long line
            text = re.sub(rf"(?m)^.{{{LONGEST_CODE_LINE},}}", "", text)
        opening = _opening(text[:_READ_AHEAD]) if number > 1 else ""
        runs: list[Run] = []
        held, held_class, skipped = "", "", len(opening)
        for _, token_type, value in self._lexer.get_tokens_unprocessed(opening + text):
            if skipped:
                value, skipped = value[skipped:], max(skipped - len(value), 0)
            if (own := _class_of(token_type)) != held_class and not value.isspace():
                runs.append((held, held_class))
                held, held_class = "", own
            if "\n" in value:
                *ended, value = value.split("\n")
                for rest in ended:
                    yield [*runs, (held + rest, held_class)]
                    runs, held = [], ""
            held += value

    def _start_for(self, number: int) -> int:
        """A definition is seldom inside a comment or a string."""
        if number - self._lines.first_number <= _MOST_LINES_BEFORE:
            return self._lines.first_number
        above = self._headings.above(number)
        return above[0] if above and number - above[0] <= _MOST_LINES_BEFORE else number

    def runs_of(self, number: int) -> list[Run]:
        is_near = self._next and 0 <= number - self._next <= _MOST_LINES_BEFORE
        if not is_near or self._lines.start_of(number + 1) > self._end:
            self._next = self._start_for(number)
            self._end = self._lines.start_of(self._next) + _MOST_CHARACTERS
            self._runs = self._read(self._next)
        self.characters += self._lines.start_of(number + 1) - self._lines.start_of(self._next)
        runs: list[Run] = []
        while self._next <= number:
            self._next, runs = self._next + 1, next(self._runs, [])
        return runs


class Syntax:
    """Of one version of a file. It is quickest if lines are asked for in their order."""

    def __init__(self, parts: Sequence[Lines], characters: int) -> None:
        self._parts, self._firsts = parts, [part.first_number for part in parts]
        self._lexer = _lexer_for(parts[0]) if parts else None
        self._readers: dict[int, _Reader] = {}
        self._left = characters if self._lexer else 0

    @property
    def has_more(self) -> bool:
        return self._left > 0

    def _runs_of(self, number: int) -> list[Run]:
        assert self._lexer is not None
        if (reader := self._readers.get(k := bisect_right(self._firsts, number) - 1)) is None:
            reader = self._readers[k] = _Reader(self._parts[k], self._lexer)
        runs = reader.runs_of(number)
        self._left, reader.characters = self._left - reader.characters, 0
        return runs

    def runs_in(self, line: Line, number: int | None) -> list[list[Run]] | None:
        """For each piece of a row that is this whole line, with any deleted text and labels."""
        if not number or self._left <= 0 or not (runs := self._runs_of(number)):
            return None
        text = "".join([run[0] for run in runs])
        if len(line.pieces) == 1:
            return [runs] if line.pieces[0].text == text else None
        if "".join([piece.text for piece in line.pieces if _is_own(piece)]) != text:
            return None
        runs.reverse()
        return [_taken(runs, len(piece.text)) if _is_own(piece) else [(piece.text, "")] for piece in line.pieces]


def _is_own(piece: MarkedText) -> bool:
    return piece.role != "deleted" and piece.role != "label"


def _taken(runs: list[Run], length: int) -> list[Run]:
    """So many characters off the end of runs that are in reverse order."""
    taken = []
    while length:
        text, own = runs.pop()
        if len(text) > length:
            runs.append((text[length:], own))
        taken.append((text[:length], own))
        length -= len(taken[-1][0])
    return taken


def syntax_of(hunks: Sequence[View], is_wanted: bool, rows: int | None) -> tuple[Syntax, Syntax]:
    """Of the past and of the final version of a file with so many rows on a screen. Only code has any."""
    most = _MOST_ON_A_PAGE if rows is None else max(_MOST_CHARACTERS - _LESS_PER_ROW * rows, _LEAST_CHARACTERS)
    hunks = [view for view in hunks if is_wanted and view.kind == "code"]
    return Syntax([view.past_lines for view in hunks], most), Syntax([view.final_lines for view in hunks], most)
