"""Which parts of a line are keywords, strings and the like. Pygments reads only the lines near those drawn."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any

from ...compare.view import View
from ...text.headings import Headings
from ...text.kinds import LONGEST_CODE_LINE
from ...text.lines import Lines, with_lf
from .languages import lexer_for, named_language
from .marked_lines import Line, MarkedText
from .options import Layout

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
# For each comment that is opened and never closed, a lexer may search the rest of the text, though so much more quickly
# than it reads.
_COMMENTS, _QUICKER = (("/*", "*/"), ("(*", "*)"), ("<!--", "-->"), ("{-", "-}"), ("[[", "]]"), ("<?", "?>")), 300

Run = tuple[str, str]  # some text, and its class or ""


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
        unclosed = sum(text.count(start, max(text.rfind(end), 0)) for start, end in _COMMENTS)
        self.characters += (searched := unclosed * len(text) // _QUICKER)
        if searched > _MOST_CHARACTERS:
            return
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

    def __init__(self, parts: Sequence[Lines], characters: int, language: str | None = None) -> None:
        self._parts, self._firsts = parts, [part.first_number for part in parts]
        self._lexer = lexer_for(parts, language) if parts else None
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


def syntax_of(hunks: Sequence[View], layout: Layout, rows: int | None) -> tuple[Syntax, Syntax]:
    """Of the past and of the final version of a file with so many rows on a screen.

    Only code has any, and a file whose language the user names.
    """
    most = _MOST_ON_A_PAGE if rows is None else max(_MOST_CHARACTERS - _LESS_PER_ROW * rows, _LEAST_CHARACTERS)
    named = named_language(hunks[0].final_lines.path or hunks[0].past_lines.path, layout.languages) if hunks else None
    hunks = [view for view in hunks if layout.syntax and (named or view.kind == "code")]
    past, final = [view.past_lines for view in hunks], [view.final_lines for view in hunks]
    return Syntax(past, most, named), Syntax(final, most, named)
