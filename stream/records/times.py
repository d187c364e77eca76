"""Read the times of records as databases, programs and spreadsheets write them."""

import contextlib
import re
from datetime import datetime
from typing import NamedTuple

from ..io.version_store import microseconds_of

_NUMERIC_DATE = re.compile(r"([0-9]{1,4})([./-])([0-9]{1,2})\2([0-9]{1,4})(?:[ ,T]+(.*))?")
_CLOCK = re.compile(r"([0-9]{1,2}):([0-9]{2})(?::([0-9]{2}(?:\.[0-9]+)?))?\s*(?:([AP])M)?", re.IGNORECASE)
_NUMBER = re.compile(r"-?[0-9]{1,20}(?:\.[0-9]+)?")
_SPELLED_DATES = "%d %B %Y", "%d %b %Y", "%B %d, %Y", "%b %d, %Y", "%d-%b-%Y", "%d-%b-%y", "%H:%M, %d %B %Y"
# As seconds, a lower number is before 1973, and is more likely a counter or a spreadsheet's count of days. A number
# from a thousand times this is in milliseconds, and so on.
_LEAST_SECONDS = 10**8


class RecordTime(NamedTuple):
    microseconds: int
    is_date: bool = True  # if not, it gives only an order


def _of_datetime(time: datetime) -> RecordTime:
    return RecordTime(microseconds_of(time))


def _of_number(number: float) -> RecordTime:
    if abs(number) < _LEAST_SECONDS:
        return RecordTime(round(number * 10**6), is_date=False)
    for per_second in 1, 10**3, 10**6, 10**9:
        if 0 < number < 1000 * _LEAST_SECONDS * per_second:
            return RecordTime(int(number * 10**6 // per_second))
    raise ValueError


def _on_day(year: int, month: int, day: int, clock: str | None) -> RecordTime:
    if not (found := _CLOCK.fullmatch(clock or "0:00")):
        raise ValueError
    hour = int(found[1]) % 12 + 12 * (found[4] in "Pp") if found[4] else int(found[1])
    year += 0 if year > 99 else 1900 if year > 68 else 2000
    minute = _of_datetime(datetime(year, month, day, hour, int(found[2])))
    return RecordTime(minute.microseconds + round(float(found[3] or 0) * 10**6))


def _of_text(text: str) -> RecordTime:
    if _NUMBER.fullmatch(text):
        if len(text) in (8, 14) and text.startswith(("19", "20")):  # such as MediaWiki's 20100131235959
            with contextlib.suppress(ValueError):
                return _of_datetime(datetime.fromisoformat(f"{text[:8]}T{text[8:] or '00'}"))
        return _of_number(float(text) if "." in text else int(text))
    with contextlib.suppress(ValueError):
        return _of_datetime(datetime.fromisoformat(re.sub(r" (?=[+-][0-9:]+$)| UTC$", "", text)))
    for form in _SPELLED_DATES:
        with contextlib.suppress(ValueError):
            return _of_datetime(datetime.strptime(text, form))
    from email.utils import parsedate_to_datetime  # the form of mail, of HTTP and of git log

    return _of_datetime(parsedate_to_datetime(text))


def _attempt(*numbers: int, clock: str | None) -> RecordTime | None:
    try:
        year, month, day = numbers
        return _on_day(year, month, day, clock)
    except ValueError:
        return None


def readings_of(value: str | float) -> tuple[RecordTime | None, RecordTime | None]:
    """With the day first, and with the month first. They differ only for a date such as 01/02/2010."""
    time = None
    if isinstance(value, str) and value[4:5] == "-":
        try:  # most are so, and are spared the patterns
            time = _of_datetime(datetime.fromisoformat(value))
            return time, time
        except (ValueError, OverflowError):
            pass
    if isinstance(value, str) and (date := _NUMERIC_DATE.fullmatch(value := value.strip())):
        first, second, third = int(date[1]), int(date[3]), int(date[4])
        if len(date[1]) <= 2:
            day_first = _attempt(third, second, first, clock=date[5])
            return day_first, day_first if date[2] == "." else _attempt(third, first, second, clock=date[5])
        time = _attempt(first, second, third, clock=date[5])
    if time is None:
        with contextlib.suppress(ValueError, OverflowError, IndexError):
            time = _of_text(value) if isinstance(value, str) else _of_number(value)
    return time, time
