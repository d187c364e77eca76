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


# What a reader takes for the end of a sentence. A stop is none after an initial or a title, or before a small letter.
_ABBREVIATED = r"(?<!\b[A-Z]\.)(?<!\.[a-z]\.)(?<!\b(?:Dr|Jr|Mr|Ms|St|cf|vs)\.)(?<!\bMrs\.)(?<!\bProf\.)"
_AFTER_STOP = rf"""(?<=[{_STOPS}]){_ABBREVIATED}["')\]]*+(?:\s++(?![a-z])|(?=<))|(?<=[{_WIDE_STOPS}])"""
# Text may be wrapped, so a line end is one only at a blank line, or beside a heading, a list's item or other markup.
_BETWEEN_BLOCKS = r"(?m:^#+ .*\n)|(?<=[=;{}|>])\n|\n(?=[ \t]*(?:[\n#=|{}:;<]|[-*+]+[ \n\[]|```|[0-9]+\. )|\*|\[\[\w+:)"
SENTENCE_BREAK = f"{_AFTER_STOP}|{_BETWEEN_BLOCKS}"
