"""The rows of a CSV or TSV as records."""

import re
from collections.abc import Iterator, Mapping, Sequence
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
_FOOTER = re.compile(r"(?:(?:grand |sub)?totals?|sum|count)\b", re.IGNORECASE)


def _value(row: TableRow, k: int) -> Value:
    return row.cell(k).decode(errors="surrogateescape") or None


def _header_in(row: TableRow, header: Sequence[str], chosen: Mapping[str, str]) -> RecordFields | None:
    """Where tables were joined, a header comes again, perhaps with other columns. A row may hold such words too."""
    if max(map(len, row.cells)) > LONGEST_NAME or any(map(str.isdecimal, row.cells)):
        return None
    names = [cell.removeprefix("\ufeff").strip('"') for cell in row.texts()]
    if (
        count_known(names) + (chosen.get("text") in names) < 2
        or (fields := RecordFields(names, chosen, by_number=True)).text is None
    ):
        return None
    shared = set(map(plain_name, names)).intersection(map(plain_name, header))
    return fields if shared or len(names) != len(header) else None


class TableRecords:
    is_from_wiki, replies, announced, advice = False, 0, frozenset[int](), ""

    def __init__(self, store: VersionStore, selection: Selection, options: Options) -> None:
        self._store, self._chosen, self._cells, self._options = store, selection.fields, selection.dialect, options
        # A tool that converts a file's line ends converts those within its cells too.
        self._may_be_converted, self._has_cr = not options.as_bytes, False
        self._escapes = EscapeEvidence()

    def _header(self, source: Input) -> tuple[TableHeader, str | None]:
        """With the name of the text's column. A table with no header gets the numbers of its columns for names."""
        sample, field = source.peek(SAMPLE_SIZE), self._chosen.get("text")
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
            self._escapes.note(row.cell(longest))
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
        cells = quoting_of(stored, dialect, len(header.names), self._options.max_version_size)
        if cells is None:
            advice = "if the quotes enclose cells, add --dialect quoted, and if they are text, --dialect plain"
            raise HistoryError(f"{source.name} can be read in two ways; {advice}")
        return stored.chunks(), dialect._replace(cells=cells)

    def records(self, source: Input) -> Iterator[Record]:
        with ExitStack() as resources:
            yield from self._records(source, resources)

    def _records(self, source: Input, resources: ExitStack) -> Iterator[Record]:
        header, field = self._header(source)
        (chunks, dialect), names = self._body(source, header, resources), header.names
        may_escape = self._cells == "auto" and dialect.separator == b"\t" and dialect.cells == "plain"
        self._may_be_converted &= dialect.line_end != b"\n"
        chosen = {**self._chosen, "text": field} if field is not None else self._chosen
        fields, first_line = RecordFields(names, chosen, by_number=True), header.line + 1 if header.end else 1
        rows = table_rows(chunks, dialect, source.name, self._options.max_version_size, first_line)
        held: list[Record] = []  # empty lines and totals, which are versions only if another row follows
        for number, row in enumerate(rows, first_line):
            place = f"{source.name}, row {number}" + (f" (line {row.line})" if row.line != number else "")
            is_spacing = not any(row.cells) or (len(row.cells) == 1 and row.cells[0].isspace())
            if row.line <= header.line or (len(names) > 1 and is_spacing):
                continue
            if len(names) > 1 and header.line and (again := _header_in(row, names, chosen)):
                fields, names = again, list(again.names)
                continue
            if fields.text is None:
                raise no_clear_text(source.name, names, field)
            is_blank, row = not row.cells, row._replace(cells=row.cells or [""])
            if len(row.cells) != len(names):
                found = f"{len(row.cells)} cell{'s' * (len(row.cells) > 1)}"
                found += f", but the {'header' if header.line else 'first row'} has {len(names)}"
                advice = "a cell with a line break or a separator must be in quotes"
                advice += ", so export it as CSV or JSON" if dialect.separator in UNQUOTING_SEPARATORS else ""
                raise HistoryError(f"{place} has {found}; {advice}")
            text = row.cell(fields.text)
            self._note_line_breaks(text, dialect.line_end)
            self._escapes.note(text if may_escape else b"")
            held.append(fields.record(place, text, partial(_value, row)))
            if not is_blank and (text or not _FOOTER.match(row.cells[0])):
                yield from held
                held.clear()

    def _note_line_breaks(self, text: bytes, line_end: bytes) -> None:
        if self._may_be_converted:
            count = text.count(line_end)
            self._may_be_converted = text.count(b"\r") + text.count(b"\n") == count * len(line_end)
            self._has_cr |= count > 0

    def finish(self, name: str) -> None:
        self._store.has_converted_line_ends = self._may_be_converted and self._has_cr
        if self._escapes.may_be_escaped:
            advice = "if PostgreSQL's COPY or mysql wrote it, add --dialect escaped, and if not, --dialect plain"
            raise HistoryError(f"{name} has no quotes, and has backslashes that may be escapes, such as \\n; {advice}")
