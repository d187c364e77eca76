"""Read the times of records as databases, programs and spreadsheets write them. A time is read whole or not at all."""

import contextlib
import re
from datetime import datetime
from typing import NamedTuple

from ..io.version_store import microseconds_of

_ISO = re.compile(r"[0-9]{4}-?[0-9]{2}-?[0-9]{2}(?:[T ]|$)")
_NUMBER = re.compile(r"-?[0-9]{1,20}(?:\.[0-9]+)?")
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


def _of_digits(text: str) -> RecordTime:
    if len(text) in (8, 14) and text.startswith(("19", "20")):  # such as MediaWiki's 20100131235959
        with contextlib.suppress(ValueError):
            return _of_datetime(datetime.fromisoformat(f"{text[:8]}T{text[8:] or '00'}"))
    return _of_number(float(text) if "." in text else int(text))


def readings_of(value: str | float) -> tuple[RecordTime | None, RecordTime | None]:
    """With the day first, and with the month first. They differ only for a date such as 01/02/2010."""
    time = None
    with contextlib.suppress(ValueError, OverflowError):
        if not isinstance(value, str):
            time = _of_number(value)
        elif _NUMBER.fullmatch(value := value.strip()):
            time = _of_digits(value)
        elif _ISO.match(value):  # most are so, and are spared the loading of a parser
            time = _of_datetime(datetime.fromisoformat(value))
    if time is not None or not isinstance(value, str):
        return time, time
    from .written_times import written_readings

    day_first, month_first = (None if one is None else _of_datetime(one) for one in written_readings(value))
    return day_first, month_first
