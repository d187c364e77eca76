"""Cut a MediaWiki export into pages without parsing it, so that they can be parsed apart and fail apart."""

import itertools
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from bdiff.stream.encoding import head_of, to_utf8
from bdiff.stream.export import Page, Revision, Site, parse_export, unfinished
from bdiff.stream.faults import HistoryError
from bdiff.stream.inputs import Input
from bdiff.stream.options import Options
from bdiff.stream.prolog import check_no_dtd, export_prolog

_CLOSERS = {b"<!--": b"-->", b"<![CDATA[": b"]]>", b"<?": b"?>"}
# A mark is looked at only when this much follows it, which holds a page's title and id.
_LOOKAHEAD = 1 << 12
_NAMING = re.compile(rb"[<:](?:title|ns|id)>([^<]*)</")


class Piece(NamedTuple):
    """Some bytes of a page. They run up to the next page, and the first piece starts with its tag."""

    line: int  # where the page starts, which is the same for all its pieces
    page: int  # counts from 1. What comes before the first page is 0, and what comes after the last is -1
    data: bytes


class Frame(NamedTuple):
    """What a page's bytes need around them, and beside them, to be read."""

    name: str
    root_tag: bytes
    namespaces: dict[str, int]


def _prefix(root_tag: bytes) -> bytes:
    return root_tag[1 : root_tag.index(b"mediawiki")]


def _end_tag(root_tag: bytes) -> bytes:
    return b"</" + _prefix(root_tag) + b"mediawiki>"


def _ended(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """With an empty chunk last, even before a fault, so that what was held back is given."""
    try:
        yield from chunks
    except HistoryError:
        yield b""
        raise
    yield b""


def _pieces(chunks: Iterable[bytes], prefix: bytes, name: str) -> Iterator[Piece]:
    """Neighbours with the same title and id are one page, as when batches from Special:Export are joined."""
    marks = re.compile(rb"<(?:%bpage[\s/>]|/%bmediawiki[\s>]|!--|!\[CDATA\[|\?)" % (prefix, prefix))
    data, at, closer = b"", 0, b""
    line = page_line = 1
    page, naming = 0, None
    for chunk in _ended(chunks):
        data += chunk
        given, end = 0, len(data) - _LOOKAHEAD * bool(chunk)
        while at < end and page >= 0:
            if closer:
                found = data.find(closer, at)
                at, closer = (end, closer) if found < 0 else (found + len(closer), b"")
            elif not (mark := marks.search(data, at)) or mark.start() >= end:
                at = end
            else:
                at, start, closer = mark.end(), mark.start(), _CLOSERS.get(mark[0], b"")
                if closer:
                    continue
                is_page = mark[0][1] != ord("/")
                head = data[start : start + _LOOKAHEAD].partition(b"<%brevision" % prefix)[0]
                before, naming = naming, _NAMING.findall(head.partition(b"</%bpage" % prefix)[0]) if is_page else None
                if not naming or naming != before:
                    yield Piece(page_line, page, data[given:start])
                    page_line = line = line + data.count(b"\n", given, start)
                    given, page = start, page + 1 if is_page else -1
        end = max(given, end)
        yield Piece(page_line, page, data[given:end])
        line += data.count(b"\n", given, end)
        data, at = data[end:], max(at - end, 0)
    if closer and page >= 0:
        cause = f"the page at line {page_line} has markup that no {closer.decode()} closes"
        raise HistoryError(f"{name} is truncated, or {cause}")


class CutExport:
    """An export whose start has been read."""

    def __init__(self, source: Input, options: Options) -> None:
        prolog = export_prolog(head_of(source, options.encoding))
        if prolog is None:
            raise HistoryError(f"{source.name} is not a MediaWiki export: it does not start with <mediawiki>")
        check_no_dtd(prolog, source.name)
        root_tag, site = " ".join(prolog.root_tag.split()).encode(), Site()
        chunks = to_utf8(source, options.encoding, declared=prolog.encoding).chunks()
        self._parts = itertools.groupby(_pieces(chunks, _prefix(root_tag), source.name), lambda piece: piece.page)
        self._options, self._is_empty = options, root_tag.endswith(b"/>")
        self.frame = Frame(source.name, root_tag, site.namespaces)
        start = (piece.data for piece in next(self._parts)[1])
        self._check(itertools.chain(start, [] if self._is_empty else [_end_tag(root_tag)]), 1, site)

    def _check(self, chunks: Iterable[bytes], line: int, site: Site) -> None:
        for _ in parse_export(Input(self.frame.name, chunks), self._options.max_version_size, site, line):
            pass

    def pages(self) -> Iterator[Iterator[Piece]]:
        for page, pieces in self._parts:
            if page > 0:
                yield pieces
            else:
                first = next(pieces)
                rest = (piece.data for piece in pieces)
                self._check(itertools.chain([self.frame.root_tag, first.data], rest), first.line, Site())
                return
        if not self._is_empty:
            raise unfinished(self.frame.name)


def parse_page(frame: Frame, pieces: Iterator[Piece], options: Options) -> Iterator[Page | Revision]:
    first = next(pieces)
    chunks = itertools.chain([frame.root_tag, first.data], (piece.data for piece in pieces), [_end_tag(frame.root_tag)])
    return parse_export(Input(frame.name, chunks), options.max_version_size, Site(frame.namespaces), first.line)
