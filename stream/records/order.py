"""Work out the order of records from their times and ids, and whether it is in doubt."""

from ..errors import HistoryError
from ..io.version_store import UNKNOWN, VersionDetails, VersionStore
from .fields import Record, Value, as_id, as_text
from .times import RecordTime, readings_of

_REMEMBERED = 1000  # ids, which is enough to see that they repeat


class RecordOrder:
    """Adds records to a store, with what they are to be ordered by."""

    def __init__(self, store: VersionStore) -> None:
        self._store = store
        self.ids_give_order = False  # even where there are no times
        self.clear()

    def clear(self) -> None:
        self._store.clear()
        self._reading: int | None = None  # which of a time's two readings holds, once some date has shown that
        self._waiting: list[Record] = []  # for that
        self._untimed: Record | None = None  # the first one with no time that can be read
        self._has_times = self._ids_fall = False
        self._last_id: int | None = None
        self._last_time: int | None = None
        self._times_rise = self._times_fall = False  # from one record to the next, anywhere
        self._against_time: Record | None = None  # the first whose id and time say opposite things
        self._times_by_id: dict[int | str | None, Value] = {}  # of the first ones
        self._repeats: Record | None = None  # the first that has the id of another version, and not as all do

    def add(self, record: Record) -> None:
        readings = (None, None) if record.time is None else readings_of(record.time)
        if self._reading is None and (self._waiting or readings[0] != readings[1]):
            self._waiting.append(record)
            if readings.count(None) == 1:
                self._reading, waiting, self._waiting = 1 - readings.index(None), self._waiting, []
                for one in waiting:
                    self.add(one)
        else:
            self._put(record, readings[self._reading or 0])

    def _put(self, record: Record, time: RecordTime | None) -> None:
        if time is None:
            self._untimed = self._untimed or record
        self._has_times |= time is not None
        if self._has_times and self._untimed:
            place, value = self._untimed.place, self._untimed.time
            cause = "has no time" if value is None else f"has {str(value)[:40]!r} for its time"
            raise HistoryError(f"{place} {cause}, but other records have times, so their order is not known")
        id = as_id(record.id)
        number = id if isinstance(id, int) else None
        self._ids_fall |= number is not None and self._last_id is not None and number < self._last_id
        step = 0 if time is None or self._last_time is None else time.microseconds - self._last_time
        self._times_rise, self._times_fall = self._times_rise or step > 0, self._times_fall or step < 0
        if number is not None and self._last_id is not None and step * (number - self._last_id) < 0:
            self._against_time = self._against_time or record
        self._last_id, self._last_time = number, time and time.microseconds
        if id in self._times_by_id and len(self._times_by_id) > 1:
            if record.time is None or record.time != self._times_by_id[id]:
                self._repeats = self._repeats or record
        elif id is not None and len(self._times_by_id) < _REMEMBERED:
            self._times_by_id.setdefault(id, record.time)
        shown = time.microseconds if time and time.is_date else None
        details = VersionDetails(
            record.place, id, shown, as_text(record.author), as_text(record.comment), as_text(record.title)
        )
        if number is None or (time is None and not self.ids_give_order):
            number = UNKNOWN
        self._store.add(record.text, details, time.microseconds if time else UNKNOWN, number)

    def finish(self, newest_first: bool) -> str | None:
        """Returns why the order may be wrong, if it may."""
        # Rows that do come newest first know the order within a day better than their ids do.
        self._store.ties_go_by_arrival = newest_first and self._has_times and not self._times_rise
        if self._repeats and not self._waiting and not self.ids_give_order:
            advice = "if that names a document, call the field doc_id, and choose one with --page"
            return f"{self._repeats.place} has the id of an earlier record, but all are read as one history; {advice}"
        if waiting := self._waiting:
            if self._has_times:  # such as 01/01/2010, which came before the first one that is in doubt
                self._reading, self._waiting = 0, []
                for record in waiting:
                    self.add(record)
                return f"{waiting[0].place} has the date {waiting[0].time!r}, which is read with the day first"
            for record in waiting:
                self._put(record._replace(time=None), None)
            cause = f"{waiting[0].place} has the date {waiting[0].time!r}, and none shows if the day or month is first"
        elif self._untimed and self._untimed.time is not None:
            cause = f"{self._untimed.place} has the time {str(self._untimed.time)[:40]!r}, which bdiff cannot read"
        elif self._untimed and not newest_first and self._ids_fall and not self.ids_give_order:
            cause = f"from {self._untimed.place} on, the ids are not in order, and there are no times"
        elif self._untimed and not newest_first and self._last_id is None and self.ids_give_order:
            cause = (
                f"{self._untimed.place} has no time and no id, and the API gives the newest revision first by default"
            )
        elif self._against_time and not self.ids_give_order and not self._store.ties_go_by_arrival:
            advice = "; if the first record is the newest, add --newest-first" * (not self._times_rise)
            return f"{self._against_time.place}: the ids and the times disagree, so the order is by time{advice}"
        elif newest_first and self._times_rise and not self._times_fall:
            return "--newest-first is given, but the times say that the oldest comes first, so they decide"
        else:
            return None
        order = "newest first" if newest_first else "in the order given; if the first is the newest, add --newest-first"
        return f"{cause}, so the records are read {order}"
