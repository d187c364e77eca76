"""The rows of a CSV or TSV as records."""

import codecs
from collections.abc import Iterator
from functools import partial

from ..encoding import SAMPLE_SIZE
from ..errors import HistoryError
from ..inputs import Input
from ..options import Options
from ..version_store import VersionStore
from .fields import Record, RecordFields, Value, count_known, no_clear_text
from .table_header import TableHeader, are_names, find_header, guess_dialect
from .table_rows import TableRow, table_rows


def _value(row: TableRow, k: int) -> Value:
    return row.cell(k).decode(errors="surrogateescape") or None


class TableRecords:
    is_from_wiki, advice = False, ""

    def __init__(self, store: VersionStore, field: str | None, options: Options) -> None:
        self._store, self._field, self._options = store, field, options
        # A tool that converts a file's line ends converts those within its cells too.
        self._may_be_converted, self._has_cr = not options.as_bytes, False
        self._may_be_escaped, self._has_escape = True, False

    def _header(self, source: Input) -> tuple[TableHeader, str | None]:
        """With the name of the text's column. A table with no header gets the numbers of its columns for names."""
        sample, field = source.peek(SAMPLE_SIZE), self._field
        is_number = field is not None and field.isascii() and field.isdecimal()
        header = find_header(sample, field)
        if header is not None and not (is_number and (header.line > 1 or not are_names(header.names) or field != "0")):
            return header, field
        dialect, rows = guess_dialect(sample)
        cells = rows[0].texts() if rows else []
        has_header = bool(rows) and are_names(cells) and not any(cell.isdecimal() for cell in cells[:1])
        numbered = TableHeader(dialect, [str(k) for k in range(1, len(cells) + 1)], 0, 0)
        if is_number and has_header and count_known(cells):
            raise no_clear_text(source.name, cells, field)
        if is_number or not sample.strip() or (field is None and len(cells) == 1 and not has_header):
            return numbered, field or "1"
        if has_header:
            advice = "; with no header, --field takes a column's number, and --from lines reads one version a line"
            raise no_clear_text(source.name, cells, field, advice)
        longest = max(range(len(cells)), key=lambda k: sum(len(row.cells[k]) for row in rows), default=0)
        advice = f"name the text by its column's number, as in --field {longest + 1}, or add --from lines"
        raise HistoryError(f"{source.name} has no header row that names its columns; {advice}")

    def records(self, source: Input) -> Iterator[Record]:
        header, field = self._header(source)
        source.skip(header.end)
        dialect, fields, blanks = header.dialect, None, list[Record]()
        self._may_be_converted &= dialect.line_end != b"\n"
        self._may_be_escaped &= dialect.separator == b"\t"
        rows = table_rows(source.chunks(), dialect, source.name, self._options.max_version_size, header.line + 1)
        for number, row in enumerate(rows, header.line + 1):
            names = header.names or [str(k) for k in range(1, len(row.cells) + 1)]
            fields = fields or RecordFields(names, field)
            if fields.text is None:
                raise no_clear_text(source.name, names, field)
            place = f"{source.name}, row {number}" + f" (line {row.line})" * (row.line != number)
            is_blank = not any(row.cells) and not row.quoted
            if len(fields.names) > 1 and (is_blank or (len(row.cells) == 1 and row.cells[0].isspace())):
                continue
            if len(row.cells) != len(fields.names):
                cells = f"{len(row.cells)} cell{'s' * (len(row.cells) > 1)}"
                raise HistoryError(
                    f"{place} has {cells}, but the {'header' if header.line else 'first row'} has {len(fields.names)}"
                )
            text = row.cell(fields.text)
            if (
                len(text) < SAMPLE_SIZE
                and header.line
                and len(names) > 1
                and text.endswith(names[fields.text].encode())
                and self._is_header(row, names)
            ):
                continue
            self._note_line_breaks(text, bool(row.quoted), dialect.line_end)
            # With one column, an empty line is an empty version, unless only such lines follow.
            blanks.append(fields.record(place, text, partial(_value, row)))
            if not is_blank:
                yield from blanks
                blanks.clear()

    @staticmethod
    def _is_header(row: TableRow, names: list[str]) -> bool:
        """It comes again where tables were joined."""
        return [cell.removeprefix(codecs.BOM_UTF8.decode()) for cell in row.texts()] == names

    def _note_line_breaks(self, text: bytes, is_quoted: bool, line_end: bytes) -> None:
        if self._may_be_converted:
            count = text.count(line_end)
            self._may_be_converted = text.count(b"\r") + text.count(b"\n") == count * len(line_end)
            self._has_cr |= count > 0
        if self._may_be_escaped:
            self._may_be_escaped, self._has_escape = not is_quoted, self._has_escape or b"\\n" in text

    def finish(self, name: str) -> str | None:
        """Returns a warning, if one is due."""
        if self._may_be_converted and self._has_cr:
            self._store.has_converted_line_ends = True
            return f"{name} has no LF alone, so each CRLF or CR within a cell is read as an LF; --bytes keeps them"
        if self._may_be_escaped and self._has_escape:
            return f"{name} has no quotes, and \\n is read as two characters; for line breaks, export it as CSV or JSON"
        return None
