"""Split a MediaWiki export into pages without parsing it, so that they can be parsed apart and fail apart."""

import itertools
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..errors import HistoryError
from ..io.encoding import head_of, to_utf8
from ..io.inputs import Input
from ..io.prolog import checked_prolog
from ..options import Options
from .export import Page, Revision, Site, parse_export, unfinished
from .joined_exports import as_one_export
from .scanner import LOOKAHEAD, scan_xml

_NAMING = re.compile(rb"[<:](?:title|ns|id)>([^<]*)</")


class PageFragment(NamedTuple):
    """Some bytes of a page. They run up to the next page, and the first fragment starts with its tag."""

    line: int  # where the page starts, which is the same for all its fragments
    page: int  # counts from 1. What comes before the first page is 0, and what comes after the last is -1
    data: bytes


class ExportHeader(NamedTuple):
    """What a page's bytes need around them, and beside them, to be read."""

    name: str
    root_tag: bytes
    namespaces: dict[str, int]


def _prefix(root_tag: bytes) -> bytes:
    return root_tag[1 : root_tag.index(b"mediawiki")]


def _end_tag(root_tag: bytes) -> bytes:
    return b"</" + _prefix(root_tag) + b"mediawiki>"


def _fragments(chunks: Iterable[bytes], prefix: bytes, name: str) -> Iterator[PageFragment]:
    """Neighbours with the same title and id are one page, as when batches from Special:Export are joined."""
    line = page_line = 1
    page, naming, closer = 0, None, b""
    for data, ahead, closer in scan_xml(chunks, rb"%bpage[\s/>]|/%bmediawiki[\s>]" % (prefix, prefix)):  # noqa: B007
        yield PageFragment(page_line, page, data)
        line += data.count(b"\n")
        if ahead and page >= 0:
            is_page, head = ahead[1] != ord("/"), bytes(ahead[:LOOKAHEAD]).partition(b"<%brevision" % prefix)[0]
            before, naming = naming, _NAMING.findall(head.partition(b"</%bpage" % prefix)[0]) if is_page else None
            if not naming or naming != before:
                page_line, page = line, page + 1 if is_page else -1
    if closer and page >= 0:
        cause = f"the page at line {page_line} has markup that no {closer.decode()} closes"
        raise HistoryError(f"{name} is truncated, or {cause}")


class SplitExport:
    """An export whose start has been read."""

    def __init__(self, source: Input, options: Options) -> None:
        prolog = checked_prolog(head_of(source, options.encoding), source.name, options.encoding)
        root_tag, site = " ".join(prolog.root_tag.split()).encode(), Site()
        chunks = as_one_export(to_utf8(source, options.encoding, declared=prolog.encoding)).chunks()
        self._parts = itertools.groupby(
            _fragments(chunks, _prefix(root_tag), source.name), lambda fragment: fragment.page
        )
        self._options, self._is_empty = options, root_tag.endswith(b"/>")
        self.header = ExportHeader(source.name, root_tag, site.namespaces)
        start = (fragment.data for fragment in next(self._parts)[1])
        self._check(itertools.chain(start, [] if self._is_empty else [_end_tag(root_tag)]), 1, site)
        self.wiki = site.name

    def _check(self, chunks: Iterable[bytes], line: int, site: Site) -> None:
        for _ in parse_export(Input(self.header.name, chunks), self._options.max_version_size, site, line):
            pass

    def pages(self) -> Iterator[Iterator[PageFragment]]:
        for page, fragments in self._parts:
            if page > 0:
                yield fragments
            else:
                first = next(fragments)
                rest = (fragment.data for fragment in fragments)
                self._check(itertools.chain([self.header.root_tag, first.data], rest), first.line, Site())
                return
        if not self._is_empty:
            raise unfinished(self.header.name)


def parse_page(header: ExportHeader, fragments: Iterator[PageFragment], options: Options) -> Iterator[Page | Revision]:
    first = next(fragments)
    chunks = itertools.chain(
        [header.root_tag, first.data], (fragment.data for fragment in fragments), [_end_tag(header.root_tag)]
    )
    return parse_export(Input(header.name, chunks), options.max_version_size, Site(header.namespaces), first.line)
