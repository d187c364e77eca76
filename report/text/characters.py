"""What kind of character each symbol is, and where grapheme clusters end.

`regex` knows Unicode's properties. Importing it takes longer than comparing two short texts, so Latin does without.
"""

import re
from collections.abc import Callable, Iterator
from functools import cache
from itertools import accumulate, pairwise

from ...native import I32, U8, entry_point, workspace

UNKNOWN, BLANK, IDEOGRAPH, SIGN, LETTER = range(5)
CLUSTERS = 8  # a flag: the character may share a grapheme cluster with a neighbour
IDEOGRAPH_WEIGHT = 3  # it says about as much as three letters
# Characters this close are checked for grapheme clusters in one call. It changes only the speed.
_CLUSTER_RANGE_GAP = 64

_FLAG = "[\U0001f1e6-\U0001f1ff]{2}"
_SPACELESS = "".join(
    rf"\p{{Script={name}}}" for name in ("Hiragana", "Katakana", "Thai", "Lao", "Khmer", "Myanmar", "Tibetan", "Yi")
)
# The groups are numbered as the classes are. A lone surrogate stands for an undecodable byte, most often a letter.
_CLASS = rf"(?s)(\p{{White_Space}})|(\p{{Han}})|([{_SPACELESS}\u30fc\p{{Variation_Selector}}]|[^\w\p{{Cs}}])|(.)"
_STANDS_ALONE = r"[\p{GCB=Other}\p{GCB=Control}\p{GCB=LF}]"
_CLASSIFIED_AT_ONCE = 1024


def cluster_ends(text: str) -> list[int]:
    if text.isascii() and "\r" not in text:
        return list(range(1, len(text) + 1))
    import regex

    # regex takes quadratic time on a run of flags. A letter with an accent is a cluster of the same length.
    return list(accumulate(map(len, regex.findall(r"\X", re.sub(_FLAG, "e\u0301", text)))))


def clusters_of(text: str) -> Iterator[str]:
    return (text[start:end] for start, end in pairwise([0, *cluster_ends(text)]))


@cache
def unicode_classifier() -> Callable[[str], int]:
    import regex

    classes, stands_alone = regex.compile(_CLASS), regex.compile(_STANDS_ALONE)

    def class_of(character: str) -> int:
        found = classes.match(character)
        assert found
        assert found.lastindex
        return found.lastindex | (0 if stands_alone.match(character) else CLUSTERS)

    return class_of


def _class_of(character: str) -> int:
    if not (character < "\u0300" or "\u2010" <= character <= "\u2027"):  # Latin, and dashes and quotes
        return unicode_classifier()(character)
    if character in " \t\n\v\f\r\x85\xa0":
        return BLANK
    return LETTER if character.isalpha() or character in "0123456789_" else SIGN


@cache
def known_classes() -> memoryview:
    """The table that `classes_for` fills in."""
    classes = workspace(0x110000, U8)
    for symbol in range(128):
        classes[symbol] = _class_of(chr(symbol))
    classes[ord("\r")] |= CLUSTERS
    return classes


@entry_point
def _list_unknown(symbols: I32, start: int, classes: U8, places: I32) -> int:
    count = 0
    for place in range(start, len(symbols)):
        if classes[symbols[place]] == UNKNOWN:
            places[count] = place
            count += 1
            if count == len(places):
                break
    return count


def classes_for(symbols: I32) -> U8:
    """A table by symbol, which has the class of all of these."""
    classes, places, start = known_classes(), workspace(min(len(symbols), _CLASSIFIED_AT_ONCE), I32), 0
    while count := _list_unknown(symbols, start, classes, places):
        for symbol in {symbols[place] for place in places[:count]}:
            classes[symbol] = _class_of(chr(symbol))
        start = places[count - 1] + 1
    return classes


@entry_point
def find_cluster_ranges(symbols: I32, classes: U8, bounds: I32) -> int:
    """Ranges that start a grapheme cluster, and together hold every cluster of several characters.

    Their starts and ends go into `bounds` in turn. Returns how many numbers that is.
    """
    count = last = 0
    for place in range(len(symbols)):
        if classes[symbols[place]] & CLUSTERS:
            if count == 0 or place - last > _CLUSTER_RANGE_GAP:
                bounds[count] = max(place - 1, 0)
                count += 2
            bounds[count - 1], last = min(place + 2, len(symbols)), place
    return count


def cluster_starts(text: str, symbols: I32) -> bytearray:
    """Whether a grapheme cluster starts at each place, or the text ends there."""
    starts, bounds = bytearray(b"\1") * (len(text) + 1), workspace(2 * (len(text) // _CLUSTER_RANGE_GAP + 1), I32)
    for k in range(0, find_cluster_ranges(symbols, classes_for(symbols), bounds), 2):
        start, end = bounds[k], bounds[k + 1]
        starts[start + 1 : end] = bytes(end - start - 1)
        for length in cluster_ends(text[start:end]):
            starts[start + length] = True
    return starts
