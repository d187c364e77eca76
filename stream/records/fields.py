"""Find a record's text, and what else is known of its version, by the usual names of those fields."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..errors import HistoryError
from ..io.scratch import ScratchSpan

# For all of a record but its text. Real ones have a few hundred bytes.
MAX_RECORD_SIZE = 16 << 20
_MOST_LISTED = 12

# The names are as `plain_name` gives them. Where a record has several for one purpose, the first with a value counts.
_TEXT_NAMES = """text content contents body markdown wikitext * revtext revisiontext oldtext pagetext pagecontent
    postcontent contentbody slots.main.content slots.main.* revisioncontentslots.main.contentbody"""
_DETAIL_NAMES = {
    "id": "revid revisionid versionid editid id revision rev version commit sha",
    "time": """timestamp revtimestamp revisiontimestamp revisiondt editedat updatedat modifiedat savedat edited updated
        modified lastmodified postmodified committedat createdat created creationdate datetime date time ts""",
    "author": """author user username editor usertext revusertext authorname editedby updatedby modifiedby createdby
        contributor author.name author.login user.name user.login user.text editor.name contributor.username
        contributor.ip""",
    "comment": "comment summary editsummary message commitmessage revcomment revisioncomment commenttext",
    "title": "title pagetitle page document doc article page.title documentname slug path file filename",
    "page_id": "pageid revpage documentid docid articleid postid noteid page.id",
    # How the MediaWiki API says that a revision has no text.
    "deleted": "texthidden slots.main.texthidden",
    "missing": """textmissing slotsmissing nosuchsection slots.main.textmissing slots.main.missing
        slots.main.nosuchsection""",
}
_TEXT = frozenset(_TEXT_NAMES.split())
_DETAILS = {purpose: names.split() for purpose, names in _DETAIL_NAMES.items()}
_TIME_NAME = re.compile(
    r"(?!.*(?:up|candi|vali)date$).*(?:date|datum|timestamp|edat|edon)"
)  # for where there is no usual one
_KNOWN = _TEXT.union(*_DETAILS.values())

Value = str | int | float | None


class Record(NamedTuple):
    place: str
    text: bytes | ScratchSpan  # as it is stored
    id: Value
    time: Value
    author: Value
    comment: Value
    title: Value
    page_id: Value
    lack: str = ""  # why it has no text, if it has none


def as_text(value: Value) -> str | None:
    """pandas writes 7 as 7.0 in a column that has a gap."""
    return None if value is None else str(int(value) if isinstance(value, float) and value.is_integer() else value)


def as_id(value: Value) -> int | str | None:
    text = as_text(value)
    digits = (text or "").strip().removesuffix(".0")
    return int(digits) if digits.isascii() and digits.isdecimal() and len(digits) <= 18 else text


def plain_name(name: str) -> str:
    name = name.casefold().replace("_", "").replace("-", "").replace(" ", "").strip()
    return name.partition(".$")[0]  # MongoDB wraps a value so, as in {"$date": ...}


def is_text_name(name: str, chosen: str | None = None) -> bool:
    return plain_name(name) in _TEXT if chosen is None else plain_name(name) == plain_name(chosen)


def count_known(names: Sequence[str]) -> int:
    return len(_KNOWN.intersection(map(plain_name, names)))


def listed(names: Sequence[str]) -> str:
    return ", ".join(f'"{name[:40]}"' for name in names[:_MOST_LISTED]) + ", ..." * (len(names) > _MOST_LISTED)


def no_clear_text(place: str, names: Sequence[str], chosen: str | None, advice: str = "") -> HistoryError:
    count = sum(is_text_name(name, chosen) for name in names)
    if chosen is None:
        cause = "several fields that may be its text" if count else "no field that is known as a text"
    else:
        cause = f'{"several fields" if count else "no field"} named "{chosen}"'
    return HistoryError(f"{place} has {cause}; name one of {listed(names) or 'its fields'} with --field{advice}")


class RecordFields:
    """Where each thing is among the fields of a record. `text` is None unless just one field can be the text."""

    def __init__(self, names: Sequence[str], chosen: str | None) -> None:
        self.names = names
        texts = [k for k, name in enumerate(names) if name == chosen]
        texts = texts or [k for k, name in enumerate(names) if is_text_name(name, chosen)]
        self.text = texts[0] if len(texts) == 1 else None
        places = {plain_name(name): k for k, name in reversed(list(enumerate(names))) if k != self.text}
        found = {purpose: [places[name] for name in usual if name in places] for purpose, usual in _DETAILS.items()}
        self.deleted, self.missing = found.pop("deleted"), found.pop("missing")
        if not found["time"]:
            found["time"] = [k for name, k in places.items() if _TIME_NAME.fullmatch(name)][:1]
        self._details = list(found.values())
        self._date_and_time = (places["date"], places["time"]) if {"date", "time"} <= places.keys() else None

    def record(self, place: str, text: bytes | ScratchSpan, value_at: Callable[[int], Value]) -> Record:
        values: list[Value] = []
        for candidates in self._details:
            value = None
            for k in candidates:
                if (value := value_at(k)) is not None:
                    break
            values.append(value)
        id, time, author, comment, title, page_id = values
        record = Record(place, text, id, time, author, comment, title, page_id)
        if self._date_and_time:
            date, clock = map(value_at, self._date_and_time)
            if record.time == date and isinstance(clock, str) and ":" in clock[:3]:
                return record._replace(time=f"{date} {clock}")
        return record
