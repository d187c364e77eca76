"""What a task is told: the flags, the folder, and its file or batch. None of it is text of a page."""

import os
from typing import NamedTuple

from ..stream.mediawiki.pages import ExportHeader
from ..stream.options import Options

MANIFEST, FAILURES, STATE, PAGE_LISTS = "manifest.json", "failures.json", "state", "pages"
# Each table's folder.
SCRIPTS, BLAME, EDITS, PASSAGES = "", "blame", "edits", "passages"


class Flags(NamedTuple):
    """All that decides the rows, named as on the command line."""

    B: int
    S: int
    fast: bool
    namespace: list[int] | None
    min_versions: int
    blame: bool
    format: str
    encoding: str | None
    max_version_size: int
    edits: bool = False
    best: bool = False
    passages: bool = False

    @property
    def effort(self) -> str:
        return "fast" if self.fast else "best" if self.best else "default"

    @property
    def options(self) -> Options:
        return Options(self.encoding, False, self.max_version_size)

    @property
    def tables(self) -> list[str]:
        return [SCRIPTS, *[BLAME] * self.blame, *[EDITS] * self.edits, *[PASSAGES] * self.passages]


# A page's id and title.
PageKey = tuple[int | None, str]


class DumpFile(NamedTuple):
    number: int  # its place in the manifest
    path: str  # absolute
    name: str
    wiki: str = ""  # pages of two wikis may have the same id and title
    first_page: PageKey | None = None


class PagePiece(NamedTuple):
    """The revisions that one file has of a split page."""

    file: DumpFile
    page: int  # its number in that file


class PageBatch(NamedTuple):
    """Consecutive pages of one file, or the pieces of one split page, which become one part of each table."""

    key: str
    digest: str  # of their XML
    file_bytes: int  # of the file's bytes
    header: ExportHeader
    pieces: tuple[PagePiece, ...] = ()

    @property
    def file_number(self) -> int:
        return int(self.key.partition("-")[0])


# What a run is given: files to split into batches, and the batches of split pages, which need no staging.
Work = DumpFile | PageBatch


def batch_key(file: DumpFile, number: int) -> str:
    return f"{file.number:04}-{number:05}"


class Job(NamedTuple):
    folder: str  # absolute
    flags: Flags
    allow_gaps: bool = False  # it decides only whether a page fails, so a later run may add it
    # The pages that other files have too, each with its file's number. Their batches pass over them.
    split_pages: frozenset[tuple[int, PageKey]] = frozenset()

    def part(self, table: str, key: str) -> str:
        return os.path.join(self.folder, table, f"part-{key}.{self.flags.format}")

    def state(self, name: str = "") -> str:
        return os.path.join(self.folder, STATE, name)

    def page_list(self, key: str) -> str:
        return os.path.join(self.state(PAGE_LISTS), f"{key}.list")

    def staged(self, key: str) -> str:
        return self.state(f"{key}.staged")
