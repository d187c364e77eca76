"""Pages whose revisions are split over several files, as Wikimedia does with the largest.

Such a page is the first or the last of each file that has a piece of it. The batches of those files pass over it, and
it then gets a batch of its own, whose key puts its rows where its first piece is.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..stream.mediawiki.pages import ExportHeader
from .job import DumpFile, Job, PageBatch, PageKey, PagePiece
from .records import Failure, batch_record_of, file_record_of


class JoinedPages(NamedTuple):
    batches: list[PageBatch]
    failures: list[Failure]  # of the pages that lack a piece


def _end_pages(job: Job, file: DumpFile) -> Iterator[PageKey]:
    """As far as they are known yet."""
    if file.first_page is not None:
        yield file.first_page
    if (file_record := file_record_of(job, file)) is not None:
        for key in file_record.keys(file)[-1:]:
            if record := batch_record_of(job, key):
                yield from ((id, title) for id, title in record.ends[-1:])


def _pieces_in(job: Job, file: DumpFile) -> Iterator[tuple[PageKey, str, PagePiece]]:
    """Each with the key of its batch."""
    if (file_record := file_record_of(job, file)) is not None and not file_record.damaged:
        for key in file_record.keys(file):
            if record := batch_record_of(job, key):
                yield from (((id, title), key, PagePiece(file, number)) for id, title, number in record.pieces)


def find_split_pages(job: Job, files: Sequence[DumpFile]) -> frozenset[tuple[int, PageKey]]:
    holders: dict[tuple[str, PageKey], set[int]] = defaultdict(set)
    found: set[tuple[int, PageKey]] = set()
    for file in files if len(files) > 1 else ():
        found.update((file.number, page) for page, _, _ in _pieces_in(job, file))
        for page in _end_pages(job, file):
            holders[file.wiki, page].add(file.number)
    return frozenset(found).union(
        (number, page) for (_, page), numbers in holders.items() if len(numbers) > 1 for number in numbers
    )


def join_split_pages(job: Job, files: Sequence[DumpFile]) -> JoinedPages:
    keys: dict[tuple[str, PageKey], str] = {}
    pieces: dict[tuple[str, PageKey], list[PagePiece]] = defaultdict(list)
    lacking: dict[tuple[str, PageKey], DumpFile] = {}
    for file in files:
        expected = {page for number, page in job.split_pages if number == file.number}
        for page, key, piece in _pieces_in(job, file) if expected else ():
            keys.setdefault((file.wiki, page), f"{key}_{piece.page:09}")
            pieces[file.wiki, page].append(piece)
            expected.discard(page)
        lacking |= {(file.wiki, page): file for page in sorted(expected, key=str)}
    batches = [
        PageBatch(keys[page], _digest(own), 0, ExportHeader(own[0].file.name, b"", {}), tuple(own))
        for page, own in pieces.items()
        if page not in lacking
    ]
    failures = [
        Failure(file.name, f"its revisions in {file.name} could not be read", None, *page)
        for (_, page), file in lacking.items()
    ]
    return JoinedPages(batches, failures)


def _digest(pieces: list[PagePiece]) -> str:
    return " ".join(f"{piece.file.number}:{piece.page}" for piece in pieces)
