"""Seeded dumps of many pages, for the benchmark and the tests."""

import itertools
from collections.abc import Iterable, Iterator

from bench.export import HEAD, TAIL, page_xml, revision_xml
from bench.generated import Writer


def wiki_pages(count: int, first_id: int = 1) -> Iterator[tuple[int, str, list[str]]]:
    """Each page's id, title and versions. As on a real wiki, most are short and young, and every fifth is talk."""
    writer = Writer(first_id)
    for page_id in range(first_id, first_id + count):
        versions = writer.random.choices([1, 2, 4, 12, 60], [8, 5, 4, 2, 1])[0]
        length = writer.random.choices([40, 400, 2500, 9000], [3, 4, 3, 1])[0]
        yield page_id, "Talk:" * (page_id % 5 == 0) + f"Page {page_id}", list(writer.history(versions, length))


def wiki_xml(pages: Iterable[tuple[int, str, list[str]]]) -> Iterator[str]:
    yield HEAD
    for page_id, title, versions in pages:
        revisions = map(revision_xml, itertools.count(100 * page_id), versions)
        yield from page_xml(title, revisions, page_id, int(title.startswith("Talk:")))
    yield TAIL
