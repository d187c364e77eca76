"""Make one history of records, stored or arriving: pick their document, and put them in order."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from itertools import chain, count

from ..errors import GapError, HistoryError, warn
from ..history import HistorySource, Version
from ..io.batches import RevisionBatches
from ..io.inputs import Input
from ..io.scratch import Scratch
from ..io.version_store import (
    DAY_FIRST,
    MONTH_FIRST,
    NUMBER,
    Keys,
    Ordering,
    Trend,
    VersionDetails,
    VersionStore,
    identity_of,
)
from ..options import Options, Selection
from ..page_choice import PageChoice, PageName, normal_title
from .fields import Record, Value, as_id, as_text
from .json_records import JsonRecords
from .order import KEEP_ORDER, RecordOrder
from .table import TableRecords

_EVERY_PAGE = "*"
_SORTED_BY: list[tuple[int, ...]] = [
    (DAY_FIRST,),
    (MONTH_FIRST,),
    (NUMBER,),
    (DAY_FIRST, NUMBER),
    (MONTH_FIRST, NUMBER),
]
_REMEMBERED = 1000  # documents; a whole wiki has too many to keep


class DocumentChoice:
    """Which records are of the wanted document. An id says more than a title, which an edit may change."""

    def __init__(self, name: str, selection: Selection, start_again: Callable[[], None]) -> None:
        wanted = selection.page
        self._takes_all = wanted == _EVERY_PAGE or selection.fields.get("page") == ""
        advice = f", or read them all as one with --page '{_EVERY_PAGE}'"
        self.pages = PageChoice(name, None if self._takes_all else wanted, start_again, advice)
        self._titles: dict[str, str] = {}  # the first one of each id
        self._last: tuple[tuple[Value, Value], bool] | None = None

    def takes(self, record: Record) -> bool:
        names = record.title, record.page_id
        if self._takes_all:
            return True
        if self._last is None or self._last[0] != names:
            title, id = normal_title(as_text(record.title) or ""), as_text(as_id(record.page_id))
            if id is not None and (id in self._titles or len(self._titles) < _REMEMBERED):
                title = self._titles.setdefault(id, title)
            self._last = names, self.pages.takes(PageName(title, id))
        return self._last[1]


class RecordHistory:
    """With `resources` the records are spooled, and can be put in order. With none, only the latest are held."""

    def __init__(
        self, name: str, format: str, selection: Selection, options: Options, resources: ExitStack | None
    ) -> None:
        self._name, self._selection = name, selection
        self._store = VersionStore(options, resources, "json" if format == "json" else "utf-8", Ordering())
        self._order, self._batches = RecordOrder(name, selection), RevisionBatches()
        self._choice = DocumentChoice(name, selection, self._start_again)
        self._reader = (JsonRecords if format == "json" else TableRecords)(self._store, selection, options)
        self._current: Record | None = None
        self._has_given = False

    def _start_again(self) -> None:
        if self._has_given:
            raise HistoryError(f'{self._name} has a page with the id "{self._selection.page}", and one with that title')
        self._store.clear()
        self._order.clear()
        self._batches, self._current = RevisionBatches(), None

    def _added(self, records: Iterable[Record]) -> Iterator[tuple[str, Keys]]:
        """Put the wanted ones in the store, and give the place and the keys of each."""
        for record in filter(self._choice.takes, records):
            self._order.is_from_wiki = self._reader.is_from_wiki
            if self._reader.is_from_wiki and isinstance(id := as_id(record.id), int):
                parent = parent if isinstance(parent := as_id(record.parent_id), int) else None
                self._batches.note(self._reader.replies, record.place, (0, id), parent, not record.lack)
            if record.lack:
                self._store.skipped[record.lack] += 1
            elif record.is_current:
                self._current = record
            else:
                details, keys = self._order.note(record)
                self._store.add(record.text, details, keys)
                yield record.place, keys

    def stored(self, sources: Iterable[Input]) -> HistorySource:
        store, reader = self._store, self._reader
        for source in sources:
            deque(self._added(reader.records(source)), maxlen=0)
        self._choice.pages.check()
        cut = reader.finish(self._name)
        store.ordering = self._order.ordering(is_complete=True)
        if not self._selection.allow_gaps and (cause := self._batches.gap(self._name, store, reader.announced)):
            raise GapError(cause)
        rows = store.in_order()
        if current := self._current:
            store.add(current.text, VersionDetails(current.place, name=as_text(current.title)))
            if not rows or store.version(rows[-1]).text != store.version(store.count - 1).text:
                rows = [*rows, store.count - 1]
        history = store.history(self._choice.pages.name, reader.advice, rows)
        if cut:
            warn(cut)
        return history._replace(follows=self._batches.follows)

    def arriving(self, groups: Iterable[Iterable[bytes]]) -> Iterator[Iterator[Version]]:
        """Of JSON Lines, in the groups that came together. They are refused as soon as storing would reorder them."""
        store, reader, trends = self._store, self._reader, {keys: Trend() for keys in _SORTED_BY}
        assert isinstance(reader, JsonRecords)
        tied, numbers = set[tuple[object, int]](), count(1)

        def versions_in(line: bytes) -> Iterator[Version]:
            store.clear()
            store.texts = Scratch(None)
            for place, keys in self._added(reader.records(Input(self._name, [line]), next(numbers))):
                store.ordering = ordering = self._order.ordering(is_complete=False)
                steps = {wanted: trend.note(tuple(keys[k] for k in wanted)) for wanted, trend in trends.items()}
                if ordering.keys and trends[ordering.keys].falls:
                    advice = f"save them to a file, or {KEEP_ORDER}"
                    raise HistoryError(
                        f"{place} goes back in time, and records cannot be sorted as they arrive; {advice}"
                    )
                if steps.get(ordering.keys) != 0:
                    tied.clear()
                version, self._has_given = store.version(store.count - 1), True
                if (identity := identity_of(version)) not in tied or version.id is None:
                    tied.add(identity)
                    yield version
            if store.skipped:
                warn(f"{self._name}: skipped a revision with {next(iter(store.skipped))} text")
            if self._selection.page is None:
                self._choice.pages.check()

        yield from (chain.from_iterable(map(versions_in, lines)) for lines in groups)
        self._choice.pages.check()
        self._order.ordering(is_complete=True)
