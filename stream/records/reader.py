"""Make one history of records: pick their document, and put them in order."""

from collections.abc import Iterable
from contextlib import ExitStack

from ..errors import warn
from ..history import HistorySource
from ..io.inputs import Input
from ..io.version_store import VersionStore
from ..options import Options, Selection
from ..page_choice import PageChoice, PageName, normal_title
from .fields import Record, Value, as_id, as_text
from .json_records import JsonRecords
from .order import RecordOrder
from .table import TableRecords

_EVERY_PAGE = "*"
_REMEMBERED = 1000  # documents; a whole wiki has too many to keep


class DocumentChoice:
    """Which records are of the wanted document. An id says more than a title, which an edit may change."""

    def __init__(self, name: str, wanted: str | None, order: RecordOrder) -> None:
        self._takes_all = wanted == _EVERY_PAGE
        advice = f", or read them all as one with --page '{_EVERY_PAGE}'"
        self.pages = PageChoice(name, None if self._takes_all else wanted, order.clear, advice)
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


def read_records(
    sources: Iterable[Input], name: str, format: str, selection: Selection, options: Options, resources: ExitStack
) -> HistorySource:
    store = VersionStore(options, resources, "json" if format == "json" else "utf-8", selection.newest_first)
    order = RecordOrder(store)
    choice = DocumentChoice(name, selection.page, order)
    reader = (JsonRecords if format == "json" else TableRecords)(store, selection, options)
    for source in sources:
        for record in reader.records(source):
            if not choice.takes(record):
                continue
            if record.lack:
                store.skipped[record.lack] += 1
            else:
                order.ids_give_order = reader.is_from_wiki
                order.add(record)
    choice.pages.check()
    doubt = order.finish(selection.newest_first)
    messages = doubt, reader.finish(name)
    history = store.history(choice.pages.name, reader.advice)
    for message in filter(None, messages):
        warn(message)
    return history
