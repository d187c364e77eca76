"""Decide from the whole of a table whether its quotes enclose cells, and notice backslashes that may be escapes.

Spreadsheets and pandas quote the cells of a TSV as of a CSV. sqlite3, mysql and PostgreSQL's COPY never do.
"""

import re
from collections.abc import Iterator

from ..errors import HistoryError
from ..io.inputs import Stored
from .table_rows import ESCAPES, TableDialect, TableRow, table_rows

UNQUOTING_SEPARATORS = b"\t", b"|"

_ENCLOSED = re.compile(r'"(?:[^"]++|"")*+"')
_ESCAPED = re.compile(rb"(?:[^\\]++|\\[%b])*+" % re.escape("".join(ESCAPES).encode()))


class _QuoteEvidence:
    """What the cells of a table say when it is read as it stands."""

    def __init__(self, rows: Iterator[TableRow], width: int) -> None:
        self.is_regular = True  # every line looks like a row
        self.enclosed = [0] * width  # how many of each column's cells are in quotes, as a CSV's would be
        self.rows = self.doubled = self.unclosed = self.inner = 0
        is_numbered = None
        for cells in (row.cells for row in rows if any(row.cells)):
            is_numbered = cells[0].isdigit() if is_numbered is None else is_numbered
            if len(cells) != width or (is_numbered and not cells[0].isdigit()):
                self.is_regular = False
                return
            self.rows += 1
            for k, cell in ((k, cell) for k, cell in enumerate(cells) if '"' in cell):
                if _ENCLOSED.fullmatch(cell):
                    self.enclosed[k] += 1
                    self.doubled += '""' in cell[1:-1]
                elif cell.startswith('"'):
                    self.unclosed += 1
                else:
                    self.inner += 1


def _has_quote_at_start(stored: Stored, dialect: TableDialect) -> bool:
    before = dialect.line_end[-1:]
    for chunk in stored.chunks():
        if dialect.separator + b'"' in (text := before + chunk) or dialect.line_end[-1:] + b'"' in text:
            return True
        before = chunk[-1:]
    return False


def _reads_as_quoted(stored: Stored, dialect: TableDialect, width: int, limit: int) -> bool:
    try:
        return all(len(row.cells) == width for row in table_rows(stored.chunks(), dialect, "", limit) if any(row.cells))
    except HistoryError:
        return False


def quoting_of(stored: Stored, dialect: TableDialect, width: int, limit: int) -> str | None:
    """`quoted` or `plain`, or None if both are possible."""
    if not _has_quote_at_start(stored, dialect):
        return "plain"
    seen = _QuoteEvidence(table_rows(stored.chunks(), dialect._replace(cells="plain"), "", limit), width)
    if not seen.is_regular:
        return "quoted"
    if seen.unclosed or seen.inner:  # a program that quotes cells would have written neither
        may_be_cut = any(seen.enclosed) and stored.read(stored.end - 1, stored.end) not in b"\r\n"
        return None if seen.doubled or may_be_cut or _reads_as_quoted(stored, dialect, width, limit) else "plain"
    return "quoted" if seen.doubled or max(seen.enclosed) == seen.rows else None


class EscapeEvidence:
    """A backslash in a text is also just a backslash, as in a path, so escapes are never undone unasked."""

    def __init__(self) -> None:
        self._has_backslash = self._has_other = False

    def note(self, text: bytes) -> None:
        if b"\\" in text:
            self._has_backslash, self._has_other = True, self._has_other or not _ESCAPED.fullmatch(text)

    @property
    def may_be_escaped(self) -> bool:
        """A program that escapes would have doubled the backslash of any other."""
        return self._has_backslash and not self._has_other
