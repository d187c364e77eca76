"""Where lines and sentences end."""

import re

from ...native import kernel

# A stop ends a sentence when a blank follows, and a wide stop always does.
_STOPS, _WIDE_STOPS = ".!?\u0964\u061f", "\u3002\uff01\uff1f"
_STOP_SYMBOLS, _WIDE_STOP_SYMBOLS = tuple(map(ord, _STOPS)), tuple(map(ord, _WIDE_STOPS))

# Both sides of a line end are edges of a line, and both sides of the blank after a full stop are edges of a sentence.
LINE_EDGE = re.compile(r"(?<![^\n])|(?![^\n])")
SENTENCE_EDGE = re.compile(rf"{LINE_EDGE.pattern}|(?<=[{_STOPS}])(?= )|(?<=[{_STOPS}] )|(?<=[{_WIDE_STOPS}])")


@kernel
def is_stop(symbol: int) -> bool:
    return symbol in _STOP_SYMBOLS


@kernel
def is_wide_stop(symbol: int) -> bool:
    return symbol in _WIDE_STOP_SYMBOLS


# Between two sentences. A line end or a stop before a small letter is none, as in wrapped text or "e.g. a".
SENTENCE_BREAK = rf"""(?<=[{_STOPS}])["')\]]*+(?:\s++(?![a-z])|(?=<))|(?<=[{_WIDE_STOPS}])|\n(?![ \t]*[a-z])"""
