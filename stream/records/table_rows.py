"""Split a CSV or TSV into rows of cells.

A cell's bytes are held as Latin-1, so that they come through `csv` unchanged, and are decoded later as any text is.
"""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..errors import HistoryError, too_large
from ..io.framing import whole_records
from .fields import MAX_RECORD_SIZE

_MOST_CELLS = 1 << 16
_LONGEST_CELL = 2**31 - 1  # the most that `csv` can be told on every system
# As PostgreSQL's COPY and mysql write them. \N is a null.
ESCAPES = {"\\": "\\", "t": "\t", "n": "\n", "r": "\r", "b": "\b", "f": "\f", "v": "\v", "0": "\0", "N": ""}
# By the start of the message of `csv`.
_CAUSES = {
    "unexpected end": "a quote is never closed, so the table may be truncated",
    "new-line": "a cell has a CR, but is not in quotes; if no cell is quoted, add --dialect plain",
    "": "a quoted cell goes on after its closing quote; within one, each quote must be doubled;"
    " if no cell is quoted, add --dialect plain",
}


class TableDialect(NamedTuple):
    separator: bytes
    line_end: bytes  # that of the first row. Only if it is a lone CR does one end a row
    cells: str = "quoted"  # where they need it; or "plain", as they stand; or "escaped", with backslashes
    is_spaced: bool = False  # a space follows each separator, as people type a table


class TableRow(NamedTuple):
    line: int
    cells: list[str]  # none for an empty line

    def cell(self, k: int) -> bytes:
        return self.cells[k].encode("latin-1")

    def texts(self) -> list[str]:
        return [self.cell(k).decode(errors="replace") for k in range(len(self.cells))]


def _unescaped(cell: str) -> str:
    return re.sub(r"\\(.)", lambda found: ESCAPES.get(found[1], found[1]), cell)


def table_rows(
    chunks: Iterable[bytes], dialect: TableDialect, name: str, max_text_size: int, line: int = 1
) -> Iterator[TableRow]:
    newline, separator = dialect.line_end[-1:], dialect.separator.decode()
    limit, first, count, size = max_text_size + MAX_RECORD_SIZE, line, 0, 0

    def lines() -> Iterator[str]:
        nonlocal count, size
        for block, start, end in whole_records(chunks, newline, limit, f"a row of {name}"):
            for text in io.TextIOWrapper(io.BytesIO(block[start:end]), "latin-1", newline=newline.decode()):
                count, size = count + 1, size + len(text)
                if size > limit:
                    raise too_large(
                        f"{name}, line {line}: a row, perhaps with a quote that is never closed,", max_text_size
                    )
                yield text

    csv.field_size_limit(_LONGEST_CELL)  # it is the whole process's, so bdiff's own limit is kept above
    bare = (text.rstrip("\r\n") for text in lines())
    plain = (text.split(separator) if text else [] for text in bare)
    quoted = csv.reader(lines(), delimiter=separator, skipinitialspace=dialect.is_spaced, strict=True)
    try:
        for cells in quoted if dialect.cells == "quoted" else plain:
            if len(cells) > _MOST_CELLS:
                raise HistoryError(f"{name}, line {line}: a row has more cells than the limit of {_MOST_CELLS:,}")
            yield TableRow(line, list(map(_unescaped, cells)) if dialect.cells == "escaped" else cells)
            line, size = first + count, 0
    except csv.Error as error:
        cause = next(cause for start, cause in _CAUSES.items() if str(error).startswith(start))
        raise HistoryError(f"{name}, line {line}: {cause}") from None
