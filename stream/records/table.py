"""The rows of a CSV or TSV as records."""

import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from functools import partial

from ..errors import HistoryError
from ..io.encoding import SAMPLE_SIZE
from ..io.inputs import Input
from ..io.version_store import VersionStore
from ..options import Options, Selection
from .fields import Record, RecordFields, Value, count_known, no_clear_text, plain_name
from .table_dialect import UNQUOTING_SEPARATORS, EscapeEvidence, quoting_of
from .table_header import LONGEST_NAME, TableHeader, are_names, find_header, first_rows, guess_dialect
from .table_rows import TableDialect, TableRow, table_rows

# What a spreadsheet puts below its rows.
_FOOTER = re.compile(rb"(?:grand |sub)?total|sum|count", re.IGNORECASE)


def _value(row: TableRow, k: int) -> Value:
    return row.cell(k).decode(errors="surrogateescape") or None


def _columns(names: list[str], field: str | None) -> RecordFields:
    """A `field` that is no name may be the number of a column."""
    fields = RecordFields(names, field)
    if fields.text is None and field in [str(k + 1) for k in range(len(names))]:
        fields.text = int(field or 0) - 1
    return fields


def _header_in(row: TableRow, header: Sequence[str], field: str | None) -> RecordFields | None:
    """Where tables were joined, a header comes again, perhaps with other columns. A row may hold such words too."""
    if max(map(len, row.cells)) > LONGEST_NAME or any(map(bytes.isdigit, row.cells)):
        return None
    names = [cell.removeprefix("\ufeff").strip('"') for cell in row.texts()]
    if count_known(names) + (field in names) < 2 or (fields := _columns(names, field)).text is None:
        return None
    shared = set(map(plain_name, names)).intersection(map(plain_name, header))
    return fields if shared or len(names) != len(header) else None


class TableRecords:
    is_from_wiki, advice = False, ""

    def __init__(self, store: VersionStore, selection: Selection, options: Options) -> None:
        self._store, self._field, self._cells, self._options = store, selection.field, selection.dialect, options
        # A tool that converts a file's line ends converts those within its cells too.
        self._may_be_converted, self._has_cr = not options.as_bytes, False
        self._escapes, self._doubt = EscapeEvidence(), ""
        self._footer: str | None = None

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
            return find_header(sample, None) or TableHeader(dialect, cells, rows[0].line, 0), field
        if is_number or not sample.strip() or (field is None and len(cells) == 1 and not has_header):
            return numbered, field or "1"
        if has_header:
            advice = "; with no header, --field takes a column's number, and --from lines reads one version a line"
            raise no_clear_text(source.name, cells, field, advice)
        longest = max(range(len(cells)), key=lambda k: sum(len(row.cells[k]) for row in rows), default=0)
        for row in rows if dialect.separator == b"\t" and self._cells == "auto" else ():
            self._escapes.note(row.cells[longest])
        flags = f"--field {longest + 1}" + " --dialect escaped" * self._escapes.may_be_escaped
        advice = f"name the text by its column's number, as in {flags}, or add --from lines"
        if dialect.separator in UNQUOTING_SEPARATORS and len(first_rows(sample, dialect)) > len(rows) + 1:
            advice = "its cells also seem to have line breaks with no quotes, so export it as CSV or JSON"
        raise HistoryError(f"{source.name} has no header row that names its columns; {advice}")

    def _body(self, source: Input, header: TableHeader, resources: ExitStack) -> tuple[Iterator[bytes], TableDialect]:
        """What follows the header, and how its cells are written."""
        has_quoted_names, dialect = (
            b'"' in source.peek(header.end).rstrip().rpartition(b"\n")[2],
            header.dialect._replace(cells="quoted"),
        )
        source.skip(header.end)
        if self._cells != "auto":
            return source.chunks(), dialect._replace(cells=self._cells)
        if has_quoted_names or dialect.separator not in UNQUOTING_SEPARATORS or len(header.names) < 2:
            return source.chunks(), dialect
        stored = source.store(resources)
        cells, has_doubt = quoting_of(stored, dialect, len(header.names), self._options.max_version_size)
        if has_doubt:
            reading, other = ("are kept as text", "quoted") if cells == "plain" else ("are dropped", "plain")
            advice = f"add --dialect {cells} if that is meant, and otherwise --dialect {other}"
            self._doubt = f"{source.name} can be read in two ways, and the quotes around its cells {reading}; {advice}"
        return stored.chunks(), dialect._replace(cells=cells)

    def records(self, source: Input) -> Iterator[Record]:
        with ExitStack() as resources:
            yield from self._records(source, resources)

    def _records(self, source: Input, resources: ExitStack) -> Iterator[Record]:
        header, field = self._header(source)
        (chunks, dialect), names, blanks = self._body(source, header, resources), header.names, list[Record]()
        may_escape = self._cells == "auto" and dialect.separator == b"\t" and dialect.cells == "plain"
        self._may_be_converted &= dialect.line_end != b"\n"
        fields, first_line = _columns(names, field), header.line + 1 if header.end else 1
        rows = table_rows(chunks, dialect, source.name, self._options.max_version_size, first_line)
        for number, row in enumerate(rows, first_line):
            place = f"{source.name}, row {number}" + f" (line {row.line})" * (row.line != number)
            is_blank = not any(row.cells) and not row.quoted
            is_spacing = is_blank or (len(row.cells) == 1 and row.cells[0].isspace())
            if row.line <= header.line or (len(names) > 1 and is_spacing):
                continue
            if len(names) > 1 and header.line and (again := _header_in(row, names, field)):
                fields, names = again, list(again.names)
                continue
            if fields.text is None:
                raise no_clear_text(source.name, names, field)
            if len(row.cells) != len(names):
                found = f"{len(row.cells)} cell{'s' * (len(row.cells) > 1)}"
                found += f", but the {'header' if header.line else 'first row'} has {len(names)}"
                advice = "a cell with a line break or a separator must be in quotes"
                raise HistoryError(
                    f"{place} has {found}; {advice}"
                    + ", so export it as CSV or JSON" * (dialect.separator in UNQUOTING_SEPARATORS)
                )
            text = row.cell(fields.text)
            self._note_line_breaks(text, dialect.line_end)
            self._escapes.note(text if may_escape else b"")
            # With one column, an empty line is an empty version, unless only such lines follow.
            blanks.append(fields.record(place, text, partial(_value, row)))
            if not is_blank:
                self._footer = place if not text and _FOOTER.match(row.cells[0]) else None
                yield from blanks
                blanks.clear()

    def _note_line_breaks(self, text: bytes, line_end: bytes) -> None:
        if self._may_be_converted:
            count = text.count(line_end)
            self._may_be_converted = text.count(b"\r") + text.count(b"\n") == count * len(line_end)
            self._has_cr |= count > 0

    def finish(self, name: str) -> str | None:
        """Returns a warning, if one is due."""
        self._store.has_converted_line_ends = self._may_be_converted and self._has_cr
        if self._footer:
            return f"{self._footer} is read as an empty final version, but looks like a total; if it is one, delete it"
        if self._store.has_converted_line_ends:
            return f"{name} has no LF alone, so each CRLF or CR within a cell is read as an LF; --bytes keeps them"
        if self._escapes.may_be_escaped:
            advice = "if PostgreSQL's COPY or mysql wrote it, add --dialect escaped, and if not, --dialect plain"
            return f"{name} has no quotes, and an escape such as \\n is read as two characters; {advice}"
        return self._doubt or None
