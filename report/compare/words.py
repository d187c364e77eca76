"""Where an edit may start and end in a text, and how much a stretch of the text says."""

import re
from collections.abc import Iterator

from ...align.symbols import symbols_of
from ...native import I32, U8, entry_point, kernel, workspace
from ...native.vector import memmove
from ..text.characters import (
    BLANK,
    CLUSTERS,
    IDEOGRAPH,
    IDEOGRAPH_WEIGHT,
    LETTER,
    cluster_starts,
    known_classes,
)
from ..text.sentences import SENTENCE_EDGE

# A longer run of letters is a sequence or a compound, and marking all of it would hide the edit. If lower, long
# identifiers are marked letter by letter. A run with a digit is a number or a digest, which changes as a whole.
LONGEST_WORD, LONGEST_DIGEST = 40, 256

_EQUALS = ord("=")
_BEFORE_EQUALS = sum(1 << ord(sign) for sign in "!<>+*/-")  # so that != is one word
_STOP, _COLON, _DASH, _COMMA, _SPACE = map(ord, ".:-, ")
_APOSTROPHES, _CURRENCIES = (ord("'"), 0x2019), tuple(map(ord, "$£¥€"))
_BEFORE_AMOUNTS = (*_CURRENCIES, _SPACE, ord('"'))
_LONGEST_AMOUNT = 64  # of the digits and commas that are read on each side of a comma
_ID_GROUP = 4  # hexadecimal digits on each side of a dash in a UUID


@kernel
def is_digit(symbol: int) -> bool:
    return 48 <= symbol <= 57


@kernel
def _groups_thousands(symbols: I32, at: int) -> bool:
    """Whether a comma does, as must all those that are beside the same digits. Otherwise they part fields."""
    start, end = at, at + 1
    while start and at - start < _LONGEST_AMOUNT and (is_digit(symbols[start - 1]) or symbols[start - 1] == _COMMA):
        start -= 1
    while end < min(len(symbols), at + _LONGEST_AMOUNT) and (is_digit(symbols[end]) or symbols[end] == _COMMA):
        end += 1
    end -= symbols[end - 1] == _COMMA and (end == len(symbols) or symbols[end] <= _SPACE)
    for place in range(start, end):
        if (symbols[place] == _COMMA) != ((end - place) % 4 == 0):
            return False
    return at < end and start > 0 and symbols[start - 1] in _BEFORE_AMOUNTS and symbols[start] != _COMMA


@kernel
def _is_inside_word(symbols: I32, classes: U8, at: int) -> bool:
    """Whether a sign joins the parts of a contraction, an amount, a version, a time, a date or a UUID."""
    sign = symbols[at]
    if not (0 < at < len(symbols) - 1 and classes[symbols[at - 1]] & classes[symbols[at + 1]] & LETTER):
        return False
    if sign in _APOSTROPHES:  # before one or two letters, and not as the start of a string such as b'a'
        end = at + 2 + (at + 2 < len(symbols) and classes[symbols[at + 2]] & LETTER != 0)
        return end == len(symbols) or not (classes[symbols[end]] & LETTER or symbols[end] == sign)
    if sign != _STOP and sign != _COLON and sign != _DASH:
        return sign == _COMMA and _groups_thousands(symbols, at)
    if is_digit(symbols[at - 1]) and is_digit(symbols[at + 1]):
        return True
    hexadecimal = 0
    if sign == _DASH:
        for place in range(max(at - _ID_GROUP, 0), min(at + _ID_GROUP + 1, len(symbols))):
            hexadecimal += is_digit(symbols[place]) or 97 <= symbols[place] | 32 <= 102
    return hexadecimal == 2 * _ID_GROUP


@entry_point
def cut_words(symbols: I32, classes: U8, clusters: U8, cuts: U8, weight_before: I32, blanks: U8) -> int:
    """Fill in the last three, as `Words` describes them."""
    start, weight, longest = 0, 0, LONGEST_WORD
    cuts[0] = True
    for place in range(1, len(symbols) + 1):
        symbol = symbols[place - 1]
        kind = classes[symbol] & ~CLUSTERS
        weight += (kind != BLANK) + (IDEOGRAPH_WEIGHT - 1) * (kind == IDEOGRAPH)
        weight_before[place], blanks[place - 1] = weight, kind == BLANK
        joined = False
        if place < len(symbols):
            joined = kind & classes[symbols[place]] & LETTER != 0
            if symbols[place] == _EQUALS and symbol < 63 and _BEFORE_EQUALS >> symbol & 1:
                joined = True
            elif not joined and kind & LETTER:
                joined = _is_inside_word(symbols, classes, place)
            elif not joined and kind != BLANK and classes[symbols[place]] & LETTER:
                joined = _is_inside_word(symbols, classes, place - 1)
                joined |= symbol in _CURRENCIES and is_digit(symbols[place])
        cuts[place] = cut = clusters[place] & (not joined)
        longest = LONGEST_DIGEST if is_digit(symbol) else longest
        if cut:
            if place - start > longest:
                memmove(cuts, start, clusters, start, place - start)
            start, longest = place, LONGEST_WORD
    return 0


class Words:
    """A text cut into words. Each blank or sign, and each grapheme cluster of a script without spaces, is a word.

    A number such as 6.2.4, 12:30 or $1,500 is one word, and so is a contraction such as isn't.
    """

    def __init__(self, text: str) -> None:
        self.text, self.symbols = text, symbols_of(text)
        self.clusters = cluster_starts(text, self.symbols)
        self.cuts = bytearray(len(text) + 1)  # whether a word starts at each place
        self.weight_before, self.blanks = workspace(len(text) + 1, I32), bytearray(len(text))
        cut_words(self.symbols, known_classes(), self.clusters, self.cuts, self.weight_before, self.blanks)

    def weight(self, start: int, end: int) -> int:
        """About the number of letters in a stretch. Blanks weigh nothing."""
        return self.weight_before[end] - self.weight_before[start]

    def count(self, start: int, end: int) -> int:
        """Of the words in a stretch that are no blanks."""
        return self.cuts.count(1, start, end) - self.blanks.count(1, start, end)

    def edges(self, kind: re.Pattern[str], start: int, stop: int) -> Iterator[int]:
        """The edges of lines or of sentences from `start` to `stop`, both included, which may be backwards."""
        low, high = min(start, stop), min(max(start, stop), len(self.text))
        places = (found.start() for found in kind.finditer(self.text, low, high + 1))
        edges = (place for place in places if place <= high and self.cuts[place])
        return edges if start <= stop else reversed(list(edges))

    def is_edge(self, kind: re.Pattern[str], place: int) -> bool:
        return kind.match(self.text, place) is not None

    def boundary_score(self, place: int) -> int:
        """How natural it is for an edit to start or to end here, from 0 inside a phrase to 100 between paragraphs."""
        text = self.text
        if place in (0, len(text)):
            return 100
        before, after = text[place - 1], text[place]
        if before == "\n":
            return 62 if after == "\n" else 100 if text[max(place - 2, 0)] == "\n" else 80
        if after == "\n":
            return 55
        if self.is_edge(SENTENCE_EDGE, place):
            return 40 if after == " " else 50
        if before.isspace():
            return 25 if text[max(place - 2, 0)] in ",;:" else 20
        return 10 if after.isspace() or after in "<[{(" or before in ">]})" else 0
