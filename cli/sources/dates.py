"""The dates that a user types, as git takes them: written out, in seconds, or counted back from now."""

import re
import warnings
from datetime import UTC, datetime

from ...errors import BadInputError

_UNIT = r"(second|minute|hour|day|week|month|year)s?"
_STEP = rf"([0-9]{{1,9}}|an?|last)[ ._]*{_UNIT}"
_NAMED = {"now": "0 seconds", "yesterday": "1 day"}


def _relative(text: str) -> datetime | None:
    from dateutil.relativedelta import relativedelta

    if not re.fullmatch(rf"(?:{_STEP}[ ._,]*)+(?:ago)?", text := _NAMED.get(text, text)):
        return None
    steps = {f"{unit}s": int(count) if count.isdigit() else 1 for count, unit in re.findall(_STEP, text)}
    return datetime.now().astimezone() - relativedelta(**steps)  # type: ignore[arg-type]


def _written(text: str, is_end: bool) -> datetime:
    from dateutil.parser import parse

    year = datetime.now().year
    default = datetime(year, 12, 31, 23, 59, 59) if is_end else datetime(year, 1, 1)
    with warnings.catch_warnings(action="error"):  # such as of a time zone that it does not know
        time, day_first = (
            parse(text, default=default),
            parse(text, default=default, dayfirst=not re.match("[0-9]{4}", text)),
        )
    if time != day_first or not re.search("[0-9]{4}", text):
        raise ValueError
    return time.astimezone()


def parse_date(text: str, is_end: bool) -> datetime:
    """With no zone, it is local time. A day, a month or a year stands for its start, or with `is_end` for its end."""
    text = datetime.now().date().isoformat() if text.strip().lower() == "today" else text.strip()
    try:
        if seconds := re.fullmatch(r"(?:@([0-9]+)|([0-9]{9,11}))(?: [+-][0-9]{4})?", text):
            return datetime.fromtimestamp(int(seconds[1] or seconds[2]), UTC)
        return _relative(text.lower()) or _written(text, is_end)
    except (ValueError, OverflowError, OSError, Warning):
        forms = "2024-01-31, '2024-01-31 14:00' or '2 weeks ago'"
        raise BadInputError(f"{text!r} is no date, or has several readings; write one such as {forms}") from None
