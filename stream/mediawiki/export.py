"""Parse a MediaWiki export as a stream of pages and revisions, in flat memory."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from lxml import etree

from ..errors import HistoryError, too_large
from ..io.inputs import Input

MAX_DEPTH = 64
# For a tag with its attributes, and for anything else between two tags that is not a revision's text.
MAX_MARKUP_SIZE = 1 << 20
# Limits are checked between feeds.
_FEED_SIZE = 1 << 15

# What an element is to the reader, by what its parent is and by its own tag. Any other element is ignored.
_ROLES = {
    "document": {"mediawiki": "export"},
    "export": {"siteinfo": "site", "page": "page", "next-export": "next export"},
    "site": {"namespaces": "namespaces", "sitename": "site name", "dbname": "site name"},
    "namespaces": {"namespace": "namespace"},
    "page": {"title": "title", "id": "page id", "ns": "page ns", "revision": "revision"},
    "revision": {
        "id": "id",
        "parentid": "parent_id",
        "timestamp": "timestamp",
        "comment": "comment",
        "contributor": "user",
        "text": "text",
    },
    "user": {"username": "author", "ip": "author"},
}
NEXT_EXPORT = b"<next-export/>"  # stands where exports were joined
_REVISION_FIELDS = frozenset(("id", "parent_id", "timestamp", "comment", "author"))
_LARGE_ELEMENTS = ("text", "contents")  # the second is an uploaded file


@dataclass(slots=True)
class Site:
    namespaces: dict[str, int] = field(default_factory=dict)
    name: str = field(default="", compare=False)  # its database's, or else the one for people


@dataclass(slots=True)
class Page:
    """The revisions that follow are this page's. It is given at its title, and is complete by the first of them."""

    site: Site
    title: str = ""
    id: str | None = None
    ns: str | None = None


@dataclass(slots=True)
class Revision:
    line: int
    id: str | None = None
    timestamp: str | None = None
    author: str | None = None
    comment: str | None = None
    text: bytes | None = None  # in UTF-8; None if it is deleted, lost or elsewhere
    deleted: bool = False
    elsewhere: bool = False  # as in a stub dump, which only points at its texts
    parent_id: str | None = None
    export: int = 0  # its number among those that were joined


def _read_text(revision: Revision, element: Any) -> None:
    """An empty element is a blanked page, unless it says that there should be more."""
    revision.deleted = element.get("deleted") is not None
    if revision.deleted:
        return
    revision.text = etree.tostring(element, method="text", encoding="utf-8", with_tail=False)
    if not revision.text:
        points, size = "id" in element.attrib or "location" in element.attrib, element.get("bytes")
        if size != "0" and (size is not None or points):
            revision.text, revision.elsewhere = None, points


def _tag(element: Any) -> str:
    return str(element.tag.rpartition("}")[2])


class _EventHandler:
    """Follows the parser's events."""

    def __init__(self, name: str, site: Site, first_line: int) -> None:
        self._name, self._first_line, self._page, self._revision = name, first_line, Page(site), Revision(0)
        self._roles, self._open = ["document"], list[Any]()
        self._last_started: Any = None
        self._export = 0

    @property
    def place(self) -> str:
        return f"{self._name}, line {self._line(self._last_started)}"

    @property
    def is_in_large_element(self) -> bool:
        return bool(self._open) and _tag(self._open[-1]) in _LARGE_ELEMENTS

    def _line(self, element: Any) -> int:
        return self._first_line if element is None else int(element.sourceline) + self._first_line - 1

    def handle(self, events: list[tuple[str, Any]]) -> Iterator[Page | Revision]:
        roles, opened = self._roles, self._open
        for event, element in events:
            if event == "start":
                self._last_started, parent = element, roles[-1]
                role = _ROLES[parent].get(element.tag.rpartition("}")[2], "") if parent in _ROLES else ""
                if parent == "text":
                    raise HistoryError(f"{self.place}: <text> holds the element <{_tag(element)[:40]}>, not only text")
                if len(roles) > MAX_DEPTH:
                    raise HistoryError(f"{self.place}: XML nesting is deeper than the limit of {MAX_DEPTH}")
                roles.append(role)
                opened.append(element)
                if role == "revision":
                    self._revision = Revision(self._line(element), export=self._export)
                elif role == "page":
                    self._page = Page(self._page.site)
                continue
            opened.pop()
            if (role := roles.pop()) in _REVISION_FIELDS:
                setattr(self._revision, role, element.text)
            elif role == "text":
                _read_text(self._revision, element)
                element.text = None
            elif role == "revision":
                yield self._revision
            elif role == "title":
                self._page.title = element.text or ""
                yield self._page
            elif role in ("page id", "page ns"):
                setattr(self._page, role.removeprefix("page "), element.text)
            elif role == "next export":
                self._export += 1
            elif role == "site name":
                self._page.site.name = element.text or ""
            elif role == "namespace" and re.fullmatch("-?[0-9]{1,9}", element.get("key", "")):
                self._page.site.namespaces[element.text or ""] = int(element.get("key"))
        # The parser may still add to each open element's last child, or to the text after that.
        events.clear()
        for element in opened:
            del element[:-1]


def unfinished(name: str) -> HistoryError:
    return HistoryError(f"{name} is truncated: it ends before the export does")


def _parsed(source: Input, handler: _EventHandler, max_text_size: int) -> Iterator[Page | Revision]:
    parser = etree.XMLPullParser(
        ("start", "end"),
        encoding="utf-8",
        huge_tree=True,  # its limits are replaced by those here
        resolve_entities="internal",  # with False, an undefined entity would pass in silence
        remove_comments=True,
        remove_pis=True,
        collect_ids=False,
    )
    since_event = 0  # bytes since the last tag ended
    for chunk in source.chunks():
        for at in range(0, len(chunk), _FEED_SIZE):
            piece = chunk[at : at + _FEED_SIZE]
            since_event += len(piece)
            try:
                parser.feed(piece)
            except etree.XMLSyntaxError:
                yield from handler.handle(list(parser.read_events()))  # an earlier error is the one to name
                raise
            if events := list(parser.read_events()):
                since_event = 0
                yield from handler.handle(events)
            elif handler.is_in_large_element:
                if since_event > max_text_size:
                    raise too_large(f"{handler.place}: a text", max_text_size)
            elif since_event > MAX_MARKUP_SIZE:
                cause = f"a tag, attribute or field is longer than {MAX_MARKUP_SIZE:,} bytes"
                raise HistoryError(f"{handler.place}: {cause}")
    try:
        parser.close()
    except etree.XMLSyntaxError:
        raise unfinished(source.name) from None
    yield from handler.handle(list(parser.read_events()))


def parse_export(
    source: Input, max_text_size: int, site: Site | None = None, first_line: int = 1
) -> Iterator[Page | Revision]:
    """`source` must be in UTF-8, and known to have no DTD. What it says of its wiki is added to `site`."""
    handler = _EventHandler(source.name, site or Site(), first_line)
    try:
        yield from _parsed(source, handler, max_text_size)
    except etree.XMLSyntaxError as error:
        cause = " ".join(error.msg.partition(", line ")[0].split())
        cause = re.sub(r"(?<= line )[0-9]+", lambda line: str(int(line[0]) + first_line - 1), cause)
        advice = "; if it is not in UTF-8, add --encoding" if "encoding" in cause.lower() else ""
        raise HistoryError(
            f"{source.name}, line {error.lineno + first_line - 1}: broken XML: {cause}{advice}"
        ) from None
