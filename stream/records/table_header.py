"""Find a table's separator and its header, which may have a title and empty rows above it."""

import contextlib
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from ..errors import HistoryError
from .fields import count_known, is_text_name
from .table_dialect import UNQUOTING_SEPARATORS
from .table_rows import TableDialect, TableRow, table_rows

_SEPARATORS = b",", b";", b"\t", b"|"
_MOST_LINES_ABOVE, _JUDGED_ROWS = 30, 10
LONGEST_NAME = 64
_LINE = re.compile(rb"([^\r\n]*+)(\r*+\n|\r|\Z)")


class TableHeader(NamedTuple):
    dialect: TableDialect
    names: list[str]
    line: int
    end: int  # in bytes, with its line end


def first_rows(sample: bytes, dialect: TableDialect) -> list[TableRow]:
    """Those that are not empty, up to any error, such as the end of the sample."""
    rows = []
    with contextlib.suppress(HistoryError):
        for row in islice(
            (row for row in table_rows([sample], dialect, "", len(sample)) if any(row.cells)), _JUDGED_ROWS
        ):
            rows.append(row)
    return rows


def are_names(cells: list[str]) -> bool:
    return all(len(cell) <= LONGEST_NAME and "\n" not in cell and "\r" not in cell for cell in cells)


def _candidates(sample: bytes, field: str | None) -> Iterator[TableHeader]:
    for number, line in enumerate(islice(_LINE.finditer(sample), _MOST_LINES_ABOVE), 1):
        for separator in _SEPARATORS:
            is_spaced = 0 < line[1].count(separator) == line[1].count(separator + b" ")
            dialect = TableDialect(separator, line[2] or b"\n", is_spaced=is_spaced)
            for row in first_rows(line[1], dialect):
                if any(is_text_name(name, field) for name in row.texts()):
                    yield TableHeader(dialect, row.texts(), number, line.end())
        if line[1].count(b'"') % 2 and re.search(rb'(?:^|[,;\t|])"', line[1]):
            return  # the lines that follow are within a cell


def find_header(sample: bytes, field: str | None) -> TableHeader | None:
    """The first line with the most names that are known, among those that name the text."""
    found = _candidates(sample, field)
    return max(found, key=lambda header: (count_known(header.names), len(header.names) > 1, -header.line), default=None)


def guess_dialect(sample: bytes) -> tuple[TableDialect, list[TableRow]]:
    """For a table whose header, if it has one, does not help. Also returns the first rows that have the usual width."""
    line_end = b"\r" if b"\r" in sample and b"\n" not in sample else b"\n"
    readings = []
    for dialect in (
        TableDialect(separator, line_end, cells) for cells in ("quoted", "plain") for separator in _SEPARATORS
    ):
        if dialect.cells == "plain" and not (dialect.separator in UNQUOTING_SEPARATORS and dialect.separator in sample):
            continue
        rows = first_rows(sample, dialect)
        widths = Counter(len(row.cells) for row in rows)
        usual = max(widths, key=lambda width: (widths[width], width), default=0)
        # A text may be full of commas or bars. An id before the first separator says more, and so do regular tabs.
        has_id = bool(rows) and len(rows[0].cells) > 1 and rows[0].cells[0].isdigit()
        rows = [row for row in rows if len(row.cells) == (len(rows[0].cells) if has_id else usual)]
        has_regular_tabs = dialect.separator == b"\t" and len(widths) == 1 and usual > 1
        readings.append(((has_id, has_regular_tabs, sum(len(row.cells) for row in rows)), dialect, rows))
    return max(readings, key=lambda reading: reading[0])[1:]


def starts_table(head: str) -> bool:
    """Whether input that nothing else marks as a table has a header that names its text.

    A line of prose may have "body" between two commas. But then the next version most often has it there too.
    """
    sample = head.encode()
    if (header := find_header(sample, None)) is None or not are_names(header.names):
        return False
    rows = first_rows(sample[header.end :], header.dialect)
    if len(header.names) == 1:
        return header.line == 1 and re.search(rb'[\r\n]"', sample[header.end - 1 :]) is not None
    if rows and any(name and name == cell for name, cell in zip(header.names, rows[0].texts(), strict=False)):
        return False
    above = first_rows(sample[: header.end], header.dialect)[:-1]
    if any(sum(map(bool, row.cells)) >= len(header.names) for row in above):
        return False
    return count_known(header.names) > 1 or all(len(row.cells) == len(header.names) for row in rows[:1])
