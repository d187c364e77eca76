"""Work out the order of records from their times and numbers, and refuse them where there are two."""

import shlex

from ..errors import HistoryError
from ..io.version_store import DAY_FIRST, MONTH_FIRST, NUMBER, UNKNOWN, Keys, Ordering, Trend, VersionDetails
from ..options import Selection
from .fields import Record, RecordFields, Value, as_id, as_number, as_text, listed
from .times import RecordTime, readings_of

_REMEMBERED = 1000  # values of a field, which is enough to see that they repeat
_LEAST_COUNTED = 3  # fewer numbers in a row are no sign of a counter
KEEP_ORDER = "to keep the order given, add --field order="

_Readings = tuple[RecordTime | None, RecordTime | None]


def _flag(role: str, name: str) -> str:
    return f"--field {role}={shlex.quote(name[:40])}"


def _order_readings(value: Value) -> _Readings:
    """A number is only that, however much it looks like a time."""
    if (number := as_number(value)) is None:
        return (None, None) if value is None else readings_of(value)
    # Millionths tell fractions apart, and larger numbers must still fit in 64 bits.
    key = round(number * 10**6) if abs(number) < 10**12 else int(number) + (10**18 if number > 0 else -(10**18))
    return RecordTime(key, is_date=False), RecordTime(key, is_date=False)


class _Column:
    """The times of the records, or the values of the field that was named for their order, by both readings."""

    def __init__(self, role: str) -> None:
        self._role, self.trends = role, (Trend(), Trend())
        self._unread: dict[int, tuple[str, Value]] = {}  # by the reading, the first value that it cannot read
        self._ambiguous: tuple[str, Value] | None = None
        self.has_values = False

    def note(self, place: str, value: Value, readings: _Readings) -> list[int]:
        """Returns the sign of this step by each reading."""
        self.has_values |= value is not None
        if readings[0] != readings[1]:
            self._ambiguous = self._ambiguous or (place, value)
        for reading in (DAY_FIRST, MONTH_FIRST):
            if readings[reading] is None:
                self._unread.setdefault(reading, (place, value))
        return [trend.note(time[:1]) if time else 0 for trend, time in zip(self.trends, readings, strict=True)]

    @property
    def possible(self) -> list[int]:
        return [reading for reading in (DAY_FIRST, MONTH_FIRST) if reading not in self._unread]

    def readings(self, newest_first: bool) -> list[int]:
        """One, or both if they give the same order."""
        if not self.possible:
            place, value = [*self._unread.values()][-1]
            cause = f"has no {self._role}" if value is None else f"has {str(value)[:40]!r} for its {self._role}"
            cause += ", unlike others" if value is None else ", which cannot be read as the others are, or at all"
            raise HistoryError(f"{place} {cause}, so the order is not known; {KEEP_ORDER}")
        if len(self.possible) == 1 or not self._ambiguous:
            return self.possible
        agreeing = [k for k in self.possible if not (self.trends[k].rises if newest_first else self.trends[k].falls)]
        if not agreeing and any(trend.turns for trend in self.trends):
            place, value = self._ambiguous
            cause = "and neither the other dates nor their order show if the day or the month is first"
            advice = (
                f"write them as 2010-01-31, or if the first record is the newest add --newest-first, or {KEEP_ORDER}"
            )
            raise HistoryError(f"{place} has the date {value!r}, {cause}; {advice}")
        return agreeing or self.possible


class _Label:
    """The values of a field that may count the versions, or name their documents."""

    def __init__(self) -> None:
        self.trend, self._times = Trend(), dict[Value, Value]()  # the time of each of the first values
        self._count, self._lowest, self._highest = 0, float("inf"), -float("inf")
        self.repeated_at = ""

    def note(self, value: Value, record: Record) -> int:
        if value in self._times and (record.time is None or record.time != self._times[value]):
            self.repeated_at = self.repeated_at or record.place
        elif value is not None and len(self._times) < _REMEMBERED:
            self._times[value] = record.time
        if (number := as_number(value)) is None:
            return 0
        self._count, self._lowest, self._highest = (
            self._count + 1,
            min(self._lowest, number),
            max(self._highest, number),
        )
        return self.trend.note((number,))

    @property
    def groups_records(self) -> bool:
        return bool(self.repeated_at) and len(self._times) > 1

    @property
    def has_numbers(self) -> bool:
        return self._count > 0

    @property
    def is_consecutive(self) -> bool:
        return not self.repeated_at and self._highest - self._lowest + 1 == self._count >= _LEAST_COUNTED


class RecordOrder:
    """It is shown the records in turn, and can say at any time how those are to be ordered."""

    def __init__(self, name: str, selection: Selection) -> None:
        self._name, self._selection, self._chosen = name, selection, selection.fields.get("order")
        self.is_from_wiki = False  # where ids give the order, even with no times
        self.clear()

    def clear(self) -> None:
        self._times = _Column("time")
        self._order = _Column("order") if self._chosen else self._times
        self._labels: dict[str, _Label] = {}
        self._fields: RecordFields | None = None  # of the first record
        self._lacking: set[str] = set()  # the roles whose fields no record has
        self._has_ids = self._has_pages = False
        self._against_time = ["", ""]  # by each reading, the first place where the id and the time go opposite ways

    def note(self, record: Record) -> tuple[VersionDetails, Keys]:
        fields, id = record.fields or RecordFields((), self._selection.fields), as_id(record.id)
        self._lacking = self._lacking & fields.lacks if self._fields else fields.lacks
        self._fields = self._fields or fields
        self._has_ids |= isinstance(id, int)
        self._has_pages |= record.title is not None or record.page_id is not None
        keys = times = (None, None) if record.time is None else readings_of(record.time)
        time_steps = self._times.note(record.place, record.time, times)
        if self._chosen:
            self._order.note(record.place, record.order, keys := _order_readings(record.order))
        for name, value in record.labels.items() if not self.is_from_wiki else ():
            label = self._labels.get(name) or self._labels.setdefault(name, _Label())
            step = label.note(value, record)
            for k in (k for k in (DAY_FIRST, MONTH_FIRST) if name == fields.id_name and step * time_steps[k] < 0):
                self._against_time[k] = self._against_time[k] or record.place
        number = id if isinstance(id, int) else as_id(record.labels.get(fields.counter_name or ""))
        shown = [time.microseconds if time and time.is_date else None for time in times]
        names = map(as_text, (record.author, record.comment, record.title))
        first, second = (key.microseconds if key else UNKNOWN for key in keys)
        details = VersionDetails(record.place, id, (shown[0], shown[1]), *names)
        return details, (first, second, number if isinstance(number, int) else UNKNOWN)

    def ordering(self, is_complete: bool) -> Ordering:
        """Unless they are complete, it refuses only what no later record could mend."""
        newest_first, readings = self._selection.newest_first, self._times.possible
        keys: tuple[int, ...] = ()
        if fields := self._fields:
            self._check_fields(fields, is_complete)
            if self._chosen or (self._chosen is None and self._times.has_values):
                found = self._order.readings(newest_first)
                keys, readings = ((found[0],), readings) if self._chosen else (self._by_time(found[0], fields), found)
            elif self._chosen is None:
                keys = self._with_no_times(fields, is_complete)
        return Ordering(keys, newest_first, readings[0] if len(readings) == 1 else None)

    def _check_fields(self, fields: RecordFields, is_complete: bool) -> None:
        chosen = self._selection.fields
        for role in sorted(self._lacking if is_complete else self._lacking & {"order", "page"}):
            advice = f"name one of {listed(fields.names) or 'its fields'} with --field {role}=NAME"
            raise HistoryError(f'{self._name} has no field named "{chosen[role]}"; {advice}')
        if self._selection.page == "*" or "page" in chosen:
            return
        ids = [] if self._chosen == fields.id_name else [fields.id_name]
        for name in filter(None, [*ids, *([] if self._has_pages else fields.key_names)]):
            if (label := self._labels.get(name)) and label.groups_records:
                advice = f"if that names a document, add {_flag('page', name)}, and if all are one history, --page '*'"
                raise HistoryError(f"{label.repeated_at} has the {name[:40]} of an earlier record; {advice}")

    def _by_time(self, reading: int, fields: RecordFields) -> tuple[int, ...]:
        trend, place = self._times.trends[reading], self._against_time[reading]
        # Rows that are in the order of their times know the order within a day better than such ids do.
        if not trend.turns and (place or (self._selection.newest_first and not trend.rises)):
            return (reading,)
        if place and fields.id_name and not self._labels[fields.id_name].trend.turns:
            advice = f"add {_flag('order', fields.time_name)} or {_flag('order', fields.id_name)}"
            raise HistoryError(f"{place}: the ids and the times disagree on the order; {advice}")
        return reading, NUMBER

    def _with_no_times(self, fields: RecordFields, is_complete: bool) -> tuple[int, ...]:
        newest_first, reverse = self._selection.newest_first, "if the first is the newest, add --newest-first"
        if self.is_from_wiki:
            if not (self._has_ids or newest_first):
                raise HistoryError(
                    f"{self._name} has no times and no ids; {reverse}, as the API has it, or {KEEP_ORDER}"
                )
            return (NUMBER,) if self._has_ids else ()
        names = list(filter(None, [fields.counter_name, fields.id_name]))
        names += [name for name, label in self._labels.items() if is_complete and label.is_consecutive]
        for name in [name for name in names if name in self._labels and self._labels[name].has_numbers][:1]:
            if (trend := self._labels[name].trend).turns or (trend.falls and not newest_first):
                advice = f"to go by it, add {_flag('order', name)}; {'' if trend.rises else reverse + '; '}{KEEP_ORDER}"
                raise HistoryError(f'{self._name} has no times, and is not in the order of its "{name[:40]}"; {advice}')
        return ()
