"""One page of MediaWiki exports as a history."""

import os
import re
from collections.abc import Iterable
from contextlib import ExitStack
from datetime import datetime

from ..errors import GapError, HistoryError, warn
from ..history import HistorySource
from ..io.batches import RevisionBatches
from ..io.inputs import Input
from ..io.version_store import DAY_FIRST, NUMBER, UNKNOWN, Ordering, VersionDetails, VersionStore, microseconds_of
from ..options import Options, Selection
from ..page_choice import PageChoice, PageName, normal_title
from .export import NEXT_EXPORT, Page, Revision, parse_export
from .joined_exports import as_one_export


def stub_dump(name: str) -> HistoryError:
    return HistoryError(f"{name} is a stub dump: its revisions have no text")


def is_named_as_piece(name: str) -> bool:
    """Wikimedia names a file that has only some revisions of one page as in `enwiki-2026-03-01-p12r1r900.xml.bz2`."""
    return re.search(r"p[0-9]+r[0-9]+r[0-9]+\.", os.path.basename(name)) is not None


def _time_of(revision: Revision, place: str) -> int | None:
    if revision.timestamp is None:
        return None
    try:
        return microseconds_of(datetime.fromisoformat(revision.timestamp.strip())) // 10**6 * 10**6  # whole seconds
    except (ValueError, OverflowError):
        raise HistoryError(f"{place}: {revision.timestamp[:40]!r} is not a time") from None


def _id_of(revision: Revision, place: str) -> int | None:
    if revision.id is not None and (not revision.id.strip().isdecimal() or len(revision.id.strip()) > 18):
        raise HistoryError(f"{place}: {revision.id[:40]!r} is not a revision's id")
    return None if revision.id is None else int(revision.id)


class Revisions:
    """Checks a page's revisions, and puts them in a store."""

    def __init__(self, options: Options, resources: ExitStack, newest_first: bool = False) -> None:
        self.store = VersionStore(options, resources, "utf-8", Ordering((DAY_FIRST, NUMBER), newest_first))
        self.clear()

    def clear(self) -> None:
        self.store.clear()
        self._has_text, self._timed, self.batches = False, 0, RevisionBatches()

    def add(self, revision: Revision, name: str, title: str | None = None) -> None:
        if revision.elsewhere:
            raise stub_dump(name)
        place = f"{name}, line {revision.line}"
        id, time = _id_of(revision, place), _time_of(revision, place)
        order = UNKNOWN if time is None else time, UNKNOWN if id is None else id
        parent = (revision.parent_id or "").strip()[:18]
        self.batches.note(
            (name, revision.export),
            place,
            order,
            int(parent) if parent.isdecimal() else None,
            revision.text is not None,
        )
        if revision.text is None:
            self.store.skipped["deleted" if revision.deleted else "missing"] += 1
            return
        details = VersionDetails(place, id, (time, time), revision.author, revision.comment, title)
        self.store.add(revision.text, details, (order[0], *order))
        self._has_text |= bool(revision.text)
        self._timed += time is not None

    def check(self, name: str) -> None:
        """Once all are added."""
        if "missing" in self.store.skipped and not self._has_text:
            raise stub_dump(name)
        if 0 < self._timed < self.store.count:
            raise HistoryError(f"{name}: some revisions have no <timestamp>, so their order is not known")


def _name_of(page: Page) -> PageName:
    return PageName(normal_title(page.title), page.id and page.id.strip())


def read_mediawiki(
    sources: Iterable[Input], name: str, selection: Selection, options: Options, resources: ExitStack
) -> HistorySource:
    """A page may come in several parts, in one export or in many. `name` is for all the sources together."""
    revisions = Revisions(options, resources, selection.newest_first)
    choice = PageChoice(name, selection.page, revisions.clear)
    names = []
    for source in sources:
        names.append(source.name)
        page: Page | None = None  # while it waits for its id, which follows its title
        title, is_taken = "", selection.page is None
        for part in parse_export(as_one_export(source, NEXT_EXPORT), options.max_version_size):
            if page is not None:
                page_name = _name_of(page)
                title, is_taken = page_name.title, choice.takes(page_name)
            page = part if isinstance(part, Page) else None
            if isinstance(part, Revision) and is_taken:
                revisions.add(part, source.name, title or None)
        if page is not None:
            choice.takes(_name_of(page))
    choice.check()
    revisions.check(name)
    if not selection.allow_gaps and (cause := revisions.batches.gap(choice.name, revisions.store)):
        raise GapError(cause)
    history = revisions.store.history(choice.name, "was it exported with its history?")
    if len(names) == 1 and is_named_as_piece(name):
        warn(f"by its name, {name} has only a part of its page; give all the parts")
    return history._replace(follows=revisions.batches.follows)
