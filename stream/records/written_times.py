"""Read a time that is written for people. dateutil parses it, and what that would guess at or pass over is refused."""

import re
from datetime import UTC, datetime

from dateutil import parser

_LONGEST = 100
# In hours east of UTC. A name with several meanings, such as IST, is left out, unless mail or a British clock uses it.
_ZONES = {
    **{"Z": 0, "UT": 0, "UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2},
    **{"EET": 2, "EEST": 3, "MSK": 3, "SAST": 2, "HKT": 8, "SGT": 8, "JST": 9, "KST": 9, "AWST": 8, "ACST": 9.5},
    **{"ACDT": 10.5, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13, "AST": -4, "ADT": -3, "EST": -5, "EDT": -4},
    **{"CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7, "AKST": -9, "AKDT": -8, "HST": -10},
}
_MONTHS = [names[0] for names in parser.parserinfo.MONTHS]
_NUMERIC_DATE = re.compile(r"(?<![\w:./+-])([0-9]{1,4})([./-])([0-9]{1,2})\2([0-9]{1,4})(?:T|(?![\w:./+-]))")
_CLOCK = re.compile(r"(?<![0-9:+-])[0-9]{1,2}:[0-9]{2}")
_EARLY_YEAR = re.compile(r"(?<![0-9:.+-])00[0-9]{2}\b")  # which dateutil would put in this century
# What dateutil would misread, each with a form that it reads.
_REWRITES = (
    (r"\s+", " "),
    (r"(?i)(?<![a-z])([ap])\.m\.?", r"\1m"),
    (r"(?:GMT|UTC) ?(?=[+-][0-9])", " "),  # it takes the sign as POSIX does, against JavaScript and everybody else
    (r"( [+-][0-9]{2}:?[0-9]{2}) (?:\([^()]*\)|[A-Z]{3,5})(?= [0-9]{4}$|$)", r"\1"),  # the zone's name, said again
    (r"\(([A-Z]{3,4})\)$", r"\1"),
)
# A part that the text lacks is taken from these, and so differs between them.
_DEFAULTS = datetime(2000, 1, 1), datetime(2004, 3, 3)


class _TimeWords(parser.parserinfo):
    """Only the words that say nothing are passed over."""

    JUMP = [" ", ".", ",", "-", "/", "at", "on", "t", "of", "st", "nd", "rd", "th"]  # noqa: RUF012

    def convertyear(self, year: int, century_specified: bool = False) -> int:
        """As POSIX has it. dateutil would go by today's date."""
        return year if year > 99 or century_specified else year + (1900 if year > 68 else 2000)


_WORDS = _TimeWords(dayfirst=True)


def _offset(name: str | None, seconds: int | None) -> int:
    if name is not None and (name not in _ZONES or seconds):
        raise ValueError(name)
    return (seconds or 0) if name is None else round(3600 * _ZONES[name])


def _parsed(text: str) -> datetime | None:
    """`text` names its month by a word."""
    words = re.findall(r"[^\W\d]+", text)
    if not any(map(_WORDS.month, words)) or len(_CLOCK.findall(text)) > 1 or _EARLY_YEAR.search(text):
        return None
    try:
        time, other = (parser.parse(text, _WORDS, default=default, tzinfos=_offset) for default in _DEFAULTS)
        weekdays = {_WORDS.weekday(word) for word in words} - {None}
        return time.astimezone(UTC) if time == other and weekdays <= {time.weekday()} else None
    except (ValueError, ArithmeticError):
        return None


def written_readings(text: str) -> tuple[datetime | None, datetime | None]:
    """With the day first, and with the month first."""
    if len(text) > _LONGEST:
        return None, None
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text)
    if not (date := _NUMERIC_DATE.search(text)):
        return (time := _parsed(text)), time
    first, sign, second, third = date.groups()

    def on(day: str, month: str, year: str) -> datetime | None:
        if not 1 <= int(month) <= len(_MONTHS):
            return None
        spelled = f"{int(day)} {_MONTHS[int(month) - 1]} {_WORDS.convertyear(int(year), len(year) > 2):04}"
        return _parsed(f"{text[: date.start()]}{spelled} {text[date.end() :]}")

    time = on(third, second, first) if len(first) > 2 else on(first, second, third)
    return time, time if len(first) > 2 or sign == "." else on(second, first, third)
