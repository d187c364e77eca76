"""A document's meaning: reading it, naming the errors in one that has none, and comparing two."""

import codecs
import re
from typing import NamedTuple

import numpy as np

from ..errors import BadInputError
from ..native import I32, U8, workspace
from . import language, parse
from .language import STYLE_MASK, STYLES, TAGS, TT_BIT, Bytes, Ints, colour_of, is_blank, size_of
from .parse import Parsed

MAX_SIZE = 32 << 20
_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)


class MarkupError(BadInputError):
    """Not a document of SML/NG. `line` and `column` count from 1."""

    def __init__(self, name: str, line: int, column: int, cause: str) -> None:
        super().__init__(name, line, column, cause)
        self.name, self.line, self.column, self.cause = name, line, column, cause

    def __str__(self) -> str:
        return f"{self.name}: line {self.line}, column {self.column}: {self.cause}"


class Decorated(NamedTuple):
    """A character of a meaning, and where its document has it. Past the last one, `character` is None."""

    character: str | None
    decoration: str
    line: int
    column: int


class Difference(NamedTuple):
    position: int  # in the meanings, from 0
    a: Decorated
    b: Decorated


def _line_and_column(document: bytes, place: int) -> tuple[int, int]:
    line_end = b"\n" if b"\n" in document else b"\r"
    return document.count(line_end, 0, place) + 1, place - document.rfind(line_end, 0, place)


def _bad_byte(document: bytes, place: int) -> str:
    cause = f"the byte 0x{document[place]:02x} is outside the language"
    if place == 0 and document.startswith(_MARKS):
        return f"{cause}: it starts a byte-order mark, so save the file as plain ASCII"
    return cause + ", which is ASCII" * (document[place] > 0x7F) + "; is it UTF-16?" * (document[place] == 0)


def _describe_error(document: bytes, parsed: Parsed, error: int) -> tuple[int, str]:
    place = parsed.place
    if error == parse.BAD_BYTE:
        return place, _bad_byte(document, place)
    if error == parse.LONE_CLOSER:
        return place, "a lone >"
    if bad := re.compile(rb"<[!-;=?-~]*([^ -~\t\n\r])").match(document, place):
        return bad.start(1), _bad_byte(document, bad.start(1))
    written = re.compile(rb"<[ -;=?-~]{0,40}>").match(document, place)
    if error in (parse.LONE_OPENER, parse.UNKNOWN_TAG):
        unknown = "an unknown tag" if error == parse.UNKNOWN_TAG else "a lone <"
        return place, unknown if written is None else f"an unknown tag, {written[0].decode()}"
    shown = "" if written is None else written[0].decode()
    if error == parse.NEVER_OPENED:
        return place, f"{shown} closes nothing"
    opening, opened_at = f"<{TAGS[parsed.tags[parsed.innermost]]}>", parsed.opened_at[parsed.innermost]
    if error == parse.UNCLOSED:
        return opened_at, f"{opening} is never closed"
    line, column = _line_and_column(document, opened_at)
    return place, f"{shown} crosses the {opening} at line {line}, column {column}"


def _decoration(need: int) -> str:
    style, size, colour = need & STYLE_MASK, size_of(need), colour_of(need)
    if is_blank(need):
        style = (style - STYLES) * TT_BIT
    flags = {"B": 1 << language.B, "EM": language.EM_BIT, "I": 1 << language.ITALIC, "S": language.S_BIT, "TT": TT_BIT}
    words = [name for name, bit in flags.items() if style & bit]
    if underline := (style & language.UNDERLINE_BITS) // language.ONE_UNDERLINE:
        words.append(f"underline {underline}")
    words.append(f"size {size - 1}" if size else "root size")
    if colour != language.ANY_COLOUR:
        words.append(f"colour {TAGS[language.FIRST_COLOUR + colour - 1]}" if colour else "root colour")
    return ", ".join(words)


class Meaning:
    def __init__(self, document: str | bytes, name: str) -> None:
        if not isinstance(document, str | bytes | bytearray | memoryview):
            raise TypeError(f"{name} must be str or bytes, not {type(document).__name__}")
        self.document = data = document.encode(errors="surrogatepass") if isinstance(document, str) else bytes(document)
        if len(data) > MAX_SIZE:
            raise BadInputError(f"{name} is past the limit of {MAX_SIZE >> 20} MiB")
        elements = len(data) // 3
        self.parsed = parsed = Parsed(
            text=workspace(len(data), U8),
            tags=workspace(elements, U8),
            needs=workspace(len(data), I32),
            places=workspace(len(data), I32),
            starts=workspace(elements, I32),
            ends=workspace(elements, I32),
            opened_at=workspace(elements, I32),
            parents=workspace(elements, I32),
            outer_states=workspace(elements, I32),
        )
        if error := parse.parse(memoryview(data), parse.NAMES, parsed):
            place, cause = _describe_error(data, parsed, error)
            raise MarkupError(name, *_line_and_column(data, place), cause)
        self.text: Bytes = np.asarray(parsed.text[: parsed.length])
        self.needs: Ints = np.asarray(parsed.needs[: parsed.length])

    def characters(self) -> Bytes:
        merged = is_blank(self.needs) & (self.needs & 1 == 0)  # the even classes have no TT
        return np.where(merged, np.uint8(parse.SPACE), self.text)

    def decorated(self, position: int) -> Decorated:
        if position == len(self.text):
            return Decorated(None, "", *_line_and_column(self.document, len(self.document)))
        where = _line_and_column(self.document, self.parsed.places[position])
        return Decorated(chr(self.characters()[position]), _decoration(int(self.needs[position])), *where)

    def difference(self, other: "Meaning") -> Difference | None:
        shared = min(len(self.text), len(other.text))
        differs = self.characters()[:shared] != other.characters()[:shared]
        differs |= self.needs[:shared] != other.needs[:shared]
        position = int(np.append(differs, True).argmax())
        if position == len(self.text) == len(other.text):
            return None
        return Difference(position, self.decorated(position), other.decorated(position))


def first_difference(a: str | bytes, b: str | bytes, *, names: tuple[str, str] = ("A", "B")) -> Difference | None:
    """None if the two mean the same. `names` are for the message of a MarkupError."""
    return Meaning(a, names[0]).difference(Meaning(b, names[1]))
