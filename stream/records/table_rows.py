"""Split a CSV or TSV into rows of cells, as RFC 4180 quotes them.

Python's csv module would take longer than the solving, and its limit on a cell is shared by the whole process.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..errors import HistoryError, too_large
from .fields import MAX_RECORD_SIZE

_QUOTED = rb'"((?:[^"]++|"")*+)"'
_MOST_CELLS = 1 << 16
# As PostgreSQL's COPY and mysql write them. \N is a null.
ESCAPES = {
    b"\\": b"\\",
    b"t": b"\t",
    b"n": b"\n",
    b"r": b"\r",
    b"b": b"\b",
    b"f": b"\f",
    b"v": b"\v",
    b"0": b"\0",
    b"N": b"",
}


class TableDialect(NamedTuple):
    separator: bytes
    line_end: bytes  # that of the first row. Only if it is a lone CR does one end a row
    cells: str = "quoted"  # where they need it; or "plain", as they stand; or "escaped", with backslashes


class TableRow(NamedTuple):
    line: int
    cells: list[bytes]  # with their quotes still doubled
    quoted: list[int]  # which of them were in quotes

    def cell(self, k: int) -> bytes:
        return self.cells[k].replace(b'""', b'"') if k in self.quoted else self.cells[k]

    def texts(self) -> list[str]:
        return [self.cell(k).decode(errors="replace") for k in range(len(self.cells))]


def _unescaped(cell: bytes) -> bytes:
    return re.sub(rb"\\(.)", lambda found: ESCAPES.get(found[1], found[1]), cell)


def table_rows(
    chunks: Iterator[bytes], dialect: TableDialect, name: str, max_text_size: int, line: int = 1
) -> Iterator[TableRow]:
    separator, newline = re.escape(dialect.separator), dialect.line_end[-1:]
    ending = rb"\r\n?" if newline == b"\r" else rb"\r*+\n"
    in_quotes = _QUOTED + rb'|(?!")' if dialect.cells == "quoted" else rb"(?!)()|"
    cell = re.compile(rb"(?:%b([^%b%b]*+))(?:(%b)|%b|\Z)" % (in_quotes, separator, newline, separator, ending))
    data, start, has_ended = b"", 0, False
    while start < len(data) or not has_ended:
        row, at = TableRow(line, [], []), start
        while (found := cell.match(data, at)) and ((at := found.end()) < len(data) or has_ended):
            quoted, plain, more = found.groups()
            if quoted is not None:
                row.quoted.append(len(row.cells))
            row.cells.append(quoted if quoted is not None else plain if more else plain.rstrip(b"\r"))
            if not more:
                yield row._replace(cells=list(map(_unescaped, row.cells))) if dialect.cells == "escaped" else row
                line, start = line + data.count(newline, start, at), at
                break
            if len(row.cells) > _MOST_CELLS:
                raise HistoryError(f"{name}, line {line}: a row has more cells than the limit of {_MOST_CELLS:,}")
        else:
            closed = None if found else re.compile(_QUOTED).match(data, at)
            if closed and (has_ended or data[closed.end() : closed.end() + 3].strip(b"\r")):
                cause = "a quoted cell goes on after its closing quote; within one, each quote must be doubled"
                raise HistoryError(f"{name}, line {line}: {cause}; if no cell is quoted, add --dialect plain")
            if has_ended:
                raise HistoryError(f"{name}, line {line}: a quote is never closed, so the table may be truncated")
            if len(data) - start > max_text_size + MAX_RECORD_SIZE:
                raise too_large(
                    f"{name}, line {line}: a row, perhaps with a quote that is never closed,", max_text_size
                )
            # A long row is matched again each time, so the data must grow by a factor.
            parts, wanted = [data[start:]], min(len(data) - start, max_text_size + MAX_RECORD_SIZE - len(data) + start)
            while wanted >= 0 and not has_ended:
                parts.append(next(chunks, b""))
                wanted, has_ended = wanted - len(parts[-1]), not parts[-1]
            data, start = b"".join(parts), 0
