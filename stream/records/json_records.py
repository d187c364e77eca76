"""Find the records in JSON: one a line, in arrays, in the MediaWiki API's replies, or as pandas writes them."""

import json
import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, zip_longest
from typing import Any

from ..errors import HistoryError
from ..io.inputs import Input
from ..io.json_text import from_json
from ..io.scratch import ScratchSpan
from ..io.version_store import VersionStore
from ..options import Options, Selection
from .fields import MAX_RECORD_SIZE, Record, RecordFields, Value, is_text_name, no_clear_text, plain_name
from .json_scanner import CONTAINER_REFERENCE, MAX_DEPTH, JsonScanner, LargeContainer

# An object with no text of its own may hold records under one of these.
_API_LISTS = {"query", "pages", "allrevisions"}
_HISTORIES = {"revisions", "versions", "history", "edits"}
_LISTS = _API_LISTS | _HISTORIES | {"data", "rows", "records", "items", "results"}
_MOST_SHAPES = 256
_TOKEN = re.compile(r'"((?:[^"\\]++|\\.)*+)(?:"(\s*:)?|\\?\Z)|[][{}]')
_KINDS = {type(None): "null", bool: "true or false", int: "a number", float: "a number", dict: "an object"}
_ABSENT = object()

_PageFields = tuple[Value, Value]  # the title and the id of the page that some records are within


def _is_index(key: str) -> bool:
    return key.removeprefix("-").isdecimal()


def _revision_in(token: Value) -> int | None:
    """The API's rvcontinue is the time and the id of the next revision."""
    found = re.fullmatch(r"(?:[0-9]{14}\|)?([0-9]{1,18})", str(token))
    return int(found[1]) if found else None


def _keys(head: str) -> Iterator[list[str]]:
    """The path to each key, but for indexes, in JSON that may be cut anywhere."""
    path: list[str] = []
    for token in _TOKEN.finditer(head):
        if len(path) > MAX_DEPTH:
            return
        if token[0] in "[{":
            path.append("0")
        elif token[0] in "]}":
            del path[-1:]
        elif token[2] and path:
            path[-1] = token[1]
            yield [key for key in path if not _is_index(key)]


def is_api_reply(head: str) -> bool:
    return '"query"' in head and any(
        path[:2] in (["query", "pages"], ["query", "allrevisions"]) for path in _keys(head)
    )


def names_text(head: str) -> bool:
    """Whether the JSON that starts so has a text where a record would."""
    for path in _keys(head):
        while len(path) > 1 and plain_name(path[0]) in _LISTS:
            del path[0]
        if is_text_name(".".join(path)):
            return True
    return False


def is_one_record(line: str) -> bool:
    """Whether it is a whole object that holds no list of records."""
    try:
        value = json.loads(line)
    except (ValueError, RecursionError):
        return False
    return isinstance(value, dict) and not (
        is_api_reply(line)
        or any(isinstance(member, list) and plain_name(key) in _LISTS for key, member in value.items())
    )


def first_keys(head: str) -> list[str]:
    return list(dict.fromkeys(path[0] for path in _keys(head) if path))


class JsonRecords:
    advice = "if it is a document, add --git for its history, or name two files to compare"

    def __init__(self, store: VersionStore, selection: Selection, options: Options) -> None:
        self._store, self._chosen, self._options = store, selection.fields, options
        self._field = selection.fields.get("text")
        self._shapes: dict[tuple[str, ...], RecordFields] = {}
        self._text_name: str | None = None
        self.is_from_wiki = self._has_histories = False
        self.replies = 0  # of the API, so far
        self._continues: Value = None  # what the latest reply of the API says comes next
        self._has_last_reply = False
        self.announced: set[int] = set()  # the revisions that replies say come next

    def records(self, source: Input, first_line: int = 1) -> Iterator[Record]:
        self._name = source.name
        self._scanner = JsonScanner(source, self._store.texts, self._options.max_version_size, first_line)
        for line, value in self._scanner.values():
            self._line, self._count = line, 0
            yield from self._records_in(value, (None, None), is_listed=False)

    def finish(self, name: str) -> str | None:
        """Returns a warning if the history is cut."""
        # Files may be given in any order, so the reply that ends the history need not be the last.
        if self._continues is None or (self._has_last_reply and _revision_in(self._continues) is not None):
            return None
        advice = "fetch the rest with its rvcontinue, and join the replies"
        return f'the last reply in {name} says "continue", so the history is cut; {advice}'

    def _place(self, is_listed: bool) -> str:
        if not is_listed:
            return f"{self._name}, line {self._line}"
        return f"{self._name}, record {self._count + 1}" + f" of the value at line {self._line}" * (self._line > 1)

    def _members(self, value: Any) -> Iterator[Any] | None:
        """Those of an array, or of an object whose keys are indexes, as pandas and the API's pages have them."""
        value = self._scanner.resolved(value)
        if not isinstance(value, list | dict | LargeContainer):
            return None
        parts: Iterator[Any] = value.parts() if isinstance(value, LargeContainer) else iter([value])
        if isinstance(first := next(parts), list):
            return chain(first, chain.from_iterable(parts))
        if first and all(map(_is_index, first)) and self._field not in first:
            return chain(first.values(), chain.from_iterable(map(dict.values, parts)))
        return None

    def _object(self, value: Any, place: str) -> dict[str, Any] | None:
        value = self._scanner.resolved(value)
        if not isinstance(value, LargeContainer):
            return value if isinstance(value, dict) else None
        if value.size > MAX_RECORD_SIZE:
            raise HistoryError(
                f"{place}: a record is longer than the limit of {MAX_RECORD_SIZE:,} bytes besides its text"
            )
        return {key: member for part in value.parts() for key, member in part.items()}

    def _flattened(self, members: dict[str, Any], prefix: str = "") -> dict[str, Any]:
        """With a dotted name for each member of a member."""
        flat: dict[str, Any] = {}
        for key, member in members.items():
            if type(member) is str and member.startswith(CONTAINER_REFERENCE) and self._members(member) is None:
                member = self._object(member, self._place(False))
            if type(member) is dict and member and not _is_index(next(iter(member))):
                flat |= self._flattened(member, f"{prefix}{key}.")
            else:
                flat[prefix + key] = member
        return flat

    def _fields(self, names: tuple[str, ...]) -> RecordFields:
        if (fields := self._shapes.get(names)) is None:
            if len(self._shapes) == _MOST_SHAPES:
                self._shapes.clear()
            fields = self._shapes[names] = RecordFields(names, self._chosen)
        return fields

    def _records_in(self, value: Any, page: _PageFields, is_listed: bool) -> Iterator[Record]:
        place = self._place(is_listed)
        if (members := self._members(value)) is not None:
            for member in members:
                if isinstance(member, list):
                    raise HistoryError(f"{self._place(True)} is a list, but must be a string or an object")
                yield from self._records_in(member, page, is_listed=True)
        elif (record := self._object(value, place)) is None:
            self._count += 1
            yield Record(place, self._text(value, place), title=page[0], page_id=page[1])
        else:
            flat = self._flattened(record)
            fields, values = self._fields(tuple(flat)), list(flat.values())
            text = None if fields.text is None else values[fields.text]
            may_list = not is_listed and (self._has_histories or not self._text_name)
            lists = [key for key in record if plain_name(key) in _HISTORIES] if may_list else []
            if fields.text is not None and (lists := [key for key in lists if self._holds_records(record[key])]):
                own, self._has_histories = fields.record(place, b"", partial(self._value, place, values)), True
                page = own.title, own.id if own.page_id is None else own.page_id
                yield from self._records_in(record[lists[0]], page, is_listed=True)
                if text is not None:
                    yield Record(place, self._text(text, place), title=page[0], page_id=page[1], is_current=True)
            elif fields.text is None and not fields.deleted and not fields.missing:
                yield from self._records_within(record, fields, values, page, place)
            elif not is_listed and self._members(text) is not None and self._text_name is None:
                yield from self._rows_of_columns(fields, values, page)
            else:
                yield self._record(fields, values, page, place)

    def _holds_records(self, value: Any) -> bool:
        first = self._object(next(self._members(value) or iter(()), None), self._place(False))
        return first is not None and self._fields(tuple(self._flattened(first))).text is not None

    def _records_within(
        self, holder: dict[str, Any], fields: RecordFields, values: list[Any], page: _PageFields, place: str
    ) -> Iterator[Record]:
        if "error.info" in fields.names:
            info = self._value(place, values, fields.names.index("error.info"))
            raise HistoryError(f"{place} is an error from the API: {str(info)[:200]}")
        if isinstance(names := holder.get("columns"), list) and (rows := self._members(holder.get("data"))) is not None:
            fields = self._fields(tuple(map(str, names)))
            for row in rows:
                if not isinstance(row, list) or len(row) != len(names):
                    raise HistoryError(f"{self._place(True)} is not a list of {len(names)} values, one for each column")
                yield self._record(fields, row, page, self._place(True))
            return
        if is_reply := self._object(holder.get("query"), place) is not None:
            self.is_from_wiki, self.replies, self.advice = (
                True,
                self.replies + 1,
                "ask the API for more with rvlimit=max",
            )
            said = [k for k, name in enumerate(fields.names) if name.startswith(("continue", "query-continue"))]
            said.sort(key=lambda k: not fields.names[k].endswith("rvcontinue"))
            self._continues = self._value(place, values, said[0]) or "" if said else None
            self._has_last_reply |= self._continues is None
            self.announced.update(filter(None, [_revision_in(self._continues)]))
        own = fields.record(place, b"", partial(self._value, place, values))
        page = page if own.title is None and own.page_id is None else (own.title, own.page_id)
        for key, member in holder.items():
            if plain_name(key) in _LISTS and ((is_reply and key == "query") or self._members(member) is not None):
                yield from self._records_in(member, page, is_listed=True)
                return
        if self.is_from_wiki and "ns" in holder:  # a page whose revisions are in another reply, if it has any
            return
        advice = "; the API gives the text with rvprop=content" if self.is_from_wiki else ""
        raise no_clear_text(place, fields.names, self._field, advice)

    def _rows_of_columns(self, fields: RecordFields, values: list[Any], page: _PageFields) -> Iterator[Record]:
        """A member that is no column holds for every row."""
        columns = {k: column for k, value in enumerate(values) if (column := self._members(value)) is not None}
        for cells in zip_longest(*columns.values(), fillvalue=_ABSENT):
            row = list(values)
            for k, cell in zip(columns, cells, strict=True):
                if cell is _ABSENT:
                    raise HistoryError(f'{self._place(True)} has no "{fields.names[k][:40]}": that column is shorter')
                row[k] = cell
            yield self._record(fields, row, page, self._place(True))

    def _record(self, fields: RecordFields, values: list[Any], page: _PageFields, place: str) -> Record:
        self._count += 1
        text: bytes | ScratchSpan = b""
        flags = ("deleted", fields.deleted), ("missing", fields.missing)
        if not (lack := next((why for why, places in flags for k in places if values[k] not in (False, None)), "")):
            if fields.text is None:
                raise no_clear_text(place, fields.names, self._field)
            name = fields.names[fields.text]
            if (
                name != self._text_name
                and plain_name(name) != plain_name(self._text_name or name)
                and not self.is_from_wiki
            ):
                cause = f'has its text in "{name}", and an earlier record in "{self._text_name}"'
                raise HistoryError(f"{place} {cause}; name one of them with --field")
            self._text_name, text = name, self._text(values[fields.text], place)
        record = fields.record(place, text, partial(self._value, place, values))
        if lack or page != (None, None):
            return record._replace(lack=lack, title=page[0] or record.title, page_id=page[1] or record.page_id)
        return record

    def _text(self, value: Any, place: str) -> bytes | ScratchSpan:
        value = self._scanner.resolved(value)
        if isinstance(value, ScratchSpan):
            return value
        if not isinstance(value, str):
            raise HistoryError(f"{place} has {_KINDS.get(type(value), 'a list')} for its text, which must be a string")
        try:  # so that a byte that is not UTF-8 gets its warning
            return json.dumps(value, ensure_ascii=False).encode(errors="surrogateescape")
        except UnicodeEncodeError:
            return json.dumps(value).encode()

    def _value(self, place: str, values: Sequence[Any], k: int) -> Value:
        value = self._scanner.resolved(values[k])
        if isinstance(value, ScratchSpan):
            return str(from_json(self._store.texts.read(*value).decode(errors="surrogateescape"), place.__str__))
        return value if type(value) in (str, int, float) and value != "" and value == value else None
