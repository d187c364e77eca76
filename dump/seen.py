"""Know the pages that a run has seen, so that none is solved twice.

The task that splits a file lists each batch's pages in the folder. Before a batch is solved, the run enters that list
into an index on disk, so memory does not grow with the number of pages.
"""

import html
import json
import re
import sqlite3
import threading
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from typing import NamedTuple

from ..stream.io.replacing import publish
from .errors import DumpError
from .job import DumpFile, Job, PageBatch
from .storage import draft_for, load

PAGE_HEAD_SIZE = 1 << 12

_TITLE, _ID, _REVISION = (
    re.compile(rb"<(?:\w+:)?%b" % tag) for tag in (rb"title>([^<]*)", rb"id>\s*([0-9]+)", rb"revision[\s>]")
)


class ListedPage(NamedTuple):
    """These fields are saved in their order."""

    title: str
    id: str
    first_revision: str
    line: int
    is_at_end: bool = False  # of its file, where it may be a piece of a split page


def listed_page(head: bytes, line: int) -> ListedPage:
    """From the start of its XML."""
    own, *revisions = _REVISION.split(head, 1)
    found = _TITLE.search(own), _ID.search(own), _ID.search(b"".join(revisions))
    title, id, revision = (html.unescape(one[1].decode(errors="replace")) if one else "" for one in found)
    return ListedPage(title, id, revision, line)


def save_page_list(job: Job, key: str, pages: Sequence[ListedPage]) -> None:
    with draft_for(job) as file:
        file.write(json.dumps(pages).encode())
        publish(file, job.page_list(key))


class SeenPages:
    def __init__(self, job: Job, files: Sequence[DumpFile], index: sqlite3.Connection) -> None:
        self._job, self._files, self._index = job, {file.number: file for file in files}, index
        self._entered, self._lock = set[str](), threading.Lock()
        index.execute("CREATE TABLE pages (name PRIMARY KEY, file, title, line, is_at_end, first) WITHOUT ROWID")

    def _enter(self, file: DumpFile, page: ListedPage, name: str) -> None:
        row = f"{file.wiki} {page.id} {name}", file.number, page.title, page.line, page.is_at_end, page.first_revision
        if self._index.execute("INSERT OR IGNORE INTO pages VALUES (?, ?, ?, ?, ?, ?)", row).rowcount:
            return
        _, number, title, line, is_at_end, first_revision = self._index.execute(
            "SELECT * FROM pages WHERE name = ?", row[:1]
        ).fetchone()
        if number != file.number and is_at_end and page.is_at_end and title == page.title:
            return  # the pieces of a split page, which are joined
        places = (
            f"{self._files[k].name} (line {at:,})" for k, at in sorted([(number, line), (file.number, page.line)])
        )
        advice = "give only the newer of two dumps that overlap, with another --out"
        if first_revision != page.first_revision:
            cause = "its revisions lie apart, as in a dump that is in the order of revisions and not of pages"
            advice = f"{cause}; export the wiki page by page, or read one page with bdiff FILE --page TITLE"
        raise DumpError(f'the page "{page.title}" comes twice, in {" and in ".join(places)}; {advice}')

    def check(self, batch: PageBatch) -> None:
        """Raises DumpError for a page that another place has too. One that was renamed is known by its revision."""
        with self._lock:
            if batch.pieces or batch.key in self._entered:
                return
            self._entered.add(batch.key)
            for page in map(ListedPage._make, load(self._job.page_list(batch.key)) or ()):
                for name in [f"t{page.title}"] * bool(page.title) + [f"r{page.first_revision}"] * bool(
                    page.id and page.first_revision
                ):
                    self._enter(self._files[batch.file_number], page, name)


@contextmanager
def seen_pages(job: Job, files: Sequence[DumpFile]) -> Iterator[SeenPages]:
    try:
        # With no name, the database is a temporary file that is gone however the run ends.
        with closing(sqlite3.connect("", check_same_thread=False)) as index:
            yield SeenPages(job, files, index)
    except sqlite3.OperationalError as error:
        raise OSError(None, str(error), "the temporary index of pages") from None
