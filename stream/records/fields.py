"""Find a record's text, and what else is known of its version, by the usual names of those fields."""

import re
from collections.abc import Callable, Mapping, Sequence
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
    "page_id": "pageid revpage documentid docid articleid postid noteid promptid page.id",
    "order": "",  # only by --field
    "parent_id": "parentid",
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
_COUNTER_NAME = re.compile(
    r"(?:.*(?:step|seq|sequence|iteration|epoch|checkpoint)|order|turn|round|draft|attempt|version|revision)"
    r"(?:no|num|number|index|idx)?"
)
# Such as essay_id or taskId, but not the id of a person or of another version.
_KEY_NAME = re.compile(
    r"(?!(?i:.*(?:user|author|editor|actor|contributor|owner|by|parent|prev))).+(?:[ _-](?i:id)|[a-z]I[dD])"
)
_NUMBER = re.compile(r"-?[0-9]{1,18}(\.[0-9]+)?")

Value = str | int | float | None


class Record(NamedTuple):
    place: str
    text: bytes | ScratchSpan  # as it is stored
    id: Value = None
    time: Value = None
    author: Value = None
    comment: Value = None
    title: Value = None
    page_id: Value = None
    order: Value = None
    parent_id: Value = None
    lack: str = ""  # why it has no text, if it has none
    is_current: bool = False  # it is a document's own text, beside the list of its versions
    fields: "RecordFields | None" = None
    labels: Mapping[str, Value] = {}  # by their names, the fields that may count the versions or name their documents


def as_text(value: Value) -> str | None:
    """pandas writes 7 as 7.0 in a column that has a gap."""
    return None if value is None else str(int(value) if isinstance(value, float) and value.is_integer() else value)


def as_id(value: Value) -> int | str | None:
    text = as_text(value)
    digits = (text or "").strip().removesuffix(".0")
    return int(digits) if digits.isascii() and digits.isdecimal() and len(digits) <= 18 else text


def as_number(value: Value) -> int | float | None:
    found = _NUMBER.fullmatch(str(value).strip())
    return None if not found else float(found[0]) if found[1] else int(found[0])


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


def _places_of(names: Sequence[str], chosen: str | None, by_number: bool) -> list[int]:
    """With none chosen, those of the usual names for a text."""
    places = [k for k, name in enumerate(names) if name == chosen]
    places = places or [k for k, name in enumerate(names) if is_text_name(name, chosen)]
    return places or [k for k in range(len(names)) if by_number and chosen == str(k + 1)]


class RecordFields:
    """Where each thing is among the fields of a record. `text` is None unless just one field can be the text."""

    def __init__(self, names: Sequence[str], chosen: Mapping[str, str], by_number: bool = False) -> None:
        """`chosen` has the names that --field gives. `by_number`, one that no field has may be a field's number."""
        self.names, texts = names, _places_of(names, chosen.get("text"), by_number)
        self.text = texts[0] if len(texts) == 1 else None
        places = {plain_name(name): k for k, name in reversed(list(enumerate(names))) if k != self.text}
        found = {purpose: [places[name] for name in usual if name in places] for purpose, usual in _DETAILS.items()}
        self.deleted, self.missing = found.pop("deleted"), found.pop("missing")
        found["time"] = found["time"] or [k for name, k in places.items() if _TIME_NAME.fullmatch(name)][:1]
        named = {role: _places_of(names, name, by_number)[:1] if name else [] for role, name in chosen.items()}
        self.lacks = {role for role, name in chosen.items() if name and not named[role]} - {"text"}
        # A field that was given a role no longer tells by its name what a record is a version of, or which.
        for purpose, own in ("id", "id"), ("title", "page"), ("page_id", "page"):
            taken = {k for role in named.keys() - {own, "order"} for k in named[role]}
            found[purpose] = [k for k in found[purpose] if k not in taken]
        found |= {role.replace("page", "page_id"): own for role, own in named.items() if role != "text"}
        self._details = list(found.values())
        self._date_and_time = (places["date"], places["time"]) if {"date", "time"} <= places.keys() else None
        self._unknown = [k for name, k in places.items() if name and not any(k in own for own in self._details)][::-1]
        self._labels: list[int] | None = None
        self._id, self.id_name = found["id"][:1], next((names[k] for k in found["id"]), None)
        self.time_name = next((names[k] for k in found["time"]), "")
        self.counter_name = next(
            (names[k] for k in self._unknown if _COUNTER_NAME.fullmatch(plain_name(names[k]))), None
        )
        self.key_names = [names[k] for k in self._unknown if _KEY_NAME.fullmatch(names[k])]

    def record(self, place: str, text: bytes | ScratchSpan, value_at: Callable[[int], Value]) -> Record:
        values: list[Value] = []
        for candidates in self._details:
            value = None
            for k in candidates:
                if (value := value_at(k)) is not None:
                    break
            values.append(value)
        if self._labels is None:  # by the first record, so that long fields are not decoded again
            others = (k for k in self._unknown if self.names[k] in self.key_names or as_number(value_at(k)) is not None)
            self._labels = [*self._id, *others]
        id, time, author, comment, title, page_id, order, parent_id = values
        if self._date_and_time:
            date, clock = map(value_at, self._date_and_time)
            if time is not None and time == date and isinstance(clock, str) and ":" in clock[:3]:
                time = f"{date} {clock}"
        labels = {self.names[k]: value_at(k) for k in self._labels}
        return Record(
            place, text, id, time, author, comment, title, page_id, order, parent_id, fields=self, labels=labels
        )
