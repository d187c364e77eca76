"""Users' text as it is drawn: nothing in it may act on a terminal or a page, and it wraps by display width."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import NamedTuple

from ...text.characters import clusters_of

TAB_STOP = 4
ELLIPSIS = "…"

# Controls but the tab, line separators, bidi controls, invisible blanks, surrogates and non-characters.
_UNSAFE = (
    "[\0-\x08\n-\x1f\x7f-\x9f\xad\u061c\u200b\u200e\u200f\u2028-\u202e\u2060-\u206f\ud800-\udfff\ufeff\ufff9-\ufffb"
    "\ufffe\uffff]"
)
# Latin, its punctuation and the marks that reports draw, which are all that most output has. Their width needs no
# table.
_ONE_COLUMN_EACH = "[ -~\xa0-\xac\xae-\u02ff\u2010-\u2027→↵│┊⟦⟧]*"
_WORD_OR_BLANKS = re.compile(r"[^ ]+| +")
# A longer word is broken where the row ends, since moving it down whole would leave much of the row empty.
# If lower, ordinary words are broken too.
_WIDEST_UNBROKEN = 20


class Segment(NamedTuple):
    text: str
    style: str = ""


def _escape_character(found: re.Match[str]) -> str:
    stands_for_a_byte = "\udc80" <= found[0] <= "\udcff"
    return f"\\x{ord(found[0]) & 0xFF:02x}" if stands_for_a_byte else ascii(found[0])[1:-1]


def visible(text: str) -> str:
    return text if text.isprintable() else re.sub(_UNSAFE, _escape_character, text)


def one_line(text: str) -> str:
    """For a name, an author or a comment."""
    return visible(text).replace("\t", "\\t")


@cache
def _unicode_width() -> Callable[[str], int]:
    import regex
    from rich.cells import cell_len

    spacing_mark = regex.compile(r"\p{Mc}")

    def width(text: str) -> int:
        # Terminals give a column to each spacing mark, such as a vowel sign of Devanagari, and rich gives none.
        others, marks = spacing_mark.subn("", text)
        return cell_len(others) + marks

    return width


def width_of(text: str) -> int:
    if text.isascii():
        return len(text)
    return len(text) if re.fullmatch(_ONE_COLUMN_EACH, text) else _unicode_width()(text)


def fitted(text: str, width: int) -> str:
    """Exactly `width` columns: padded, or cut with an ellipsis."""
    if width_of(text) > width:
        head = ""
        for cluster in clusters_of(text):
            if width_of(head + cluster) >= width:
                break
            head += cluster
        text = head + ELLIPSIS * (width > 0)
    return text + " " * (width - width_of(text))


def without_tabs(segments: Iterable[Segment], stop: int) -> Iterator[Segment]:
    column = 0
    for text, style in segments:
        first, *others = text.split("\t")
        parts, column = [first], column + width_of(first)
        for part in others:
            parts.append(" " * (stop - column % stop) + part)
            column += width_of(parts[-1])
        yield Segment("".join(parts), style)


def _words(segments: Iterable[Segment]) -> Iterator[list[Segment]]:
    """What a row may end after: a run of blanks or a word, which may change its style on the way."""
    word: list[Segment] = []
    for text, style in segments:
        for part in _WORD_OR_BLANKS.findall(text):
            if word and (part[0] == " ") != (word[-1].text[0] == " "):
                yield word
                word = []
            word.append(Segment(part, style))
    if word:
        yield word


def wrapped(segments: list[Segment], width: int) -> list[list[Segment]]:
    """Rows of at most `width` columns. A single blank at a break is dropped, unless it is marked on its own."""
    if sum(width_of(segment.text) for segment in segments) <= width:
        return [segments]
    rows: list[list[Segment]] = [[]]
    blanks_alone = {segment for segment in segments if segment.text == " " and segment.style}
    room = width
    for word in _words(segments):
        size = sum(width_of(part.text) for part in word)
        if size > room and len(word) == 1 and word[0].text == " " and word[0] not in blanks_alone:
            continue
        if room < size <= min(width, _WIDEST_UNBROKEN):
            rows.append([])
            room = width
        if size <= room:
            rows[-1] += word
            room -= size
            continue
        for text, style in word:
            for cluster in clusters_of(text):
                if (size := width_of(cluster)) > room and rows[-1]:
                    rows.append([])
                    room = width
                rows[-1].append(Segment(cluster, style))
                room -= size
    return rows
