"""Draw the log in a terminal, or as plain text: a row and a bar for each edit, and then each author's totals."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from math import log1p

from ....stream.history import Version
from ...origins.log.log_rows import EditLog
from ...origins.log.picked_edits import Occurrences, PickedRow
from ...origins.log.rows import LogRow
from ..layout.captions import author_of, counted, day_of, log_summary, short_id, subject_of
from ..layout.display_text import Segment, fitted, one_line, width_of
from . import colours
from .screen import Screen

_BAR_WIDTH, _WIDEST_NAME, _WIDEST_TOTALS_NAME, _LEAST_NOTE = 10, 16, 30, 16
_TOTALS = "edits", "reverted", "inserted", "deleted", "surviving"
# The counts of a row, each with its sign in the bar and its colour.
_COUNTS = (
    ("inserted", "+", colours.GREEN),
    ("restored", "^", colours.RESTORED),
    ("deleted", "-", colours.RED),
    ("moved", "~", colours.MOVED),
)
_HEADS = "version", "id", "date", "author", *(field for field, _, _ in _COUNTS), "surviving"
# A live table cannot wait for its widest row, nor for its largest edit.
_LIVE_WIDTHS, _LIVE_LARGEST = {"version": 7, "id": 10, "date": 10, "author": _WIDEST_NAME, "surviving": 0}, 10_000


def _size(row: LogRow) -> int:
    return row.inserted + row.restored + row.deleted + row.moved


def _bar(row: LogRow, largest: int) -> list[Segment]:
    """Its length is logarithmic, or one blanking would leave every other bar empty."""
    counts = [getattr(row, field) for field, _, _ in _COUNTS]
    shown = sum(map(bool, counts))
    length = max(round(_BAR_WIDTH * log1p(sum(counts)) / log1p(max(largest, 1))), shown)
    sizes = [count and 1 + (length - shown) * count // sum(counts) for count in counts]
    sizes[counts.index(max(counts))] += length - sum(sizes)
    parts = [Segment(sign * size, style) for (_, sign, style), size in zip(_COUNTS, sizes, strict=True)]
    return [*parts, Segment(" " * (_BAR_WIDTH - length))]


def _fate(row: LogRow, occurrences: Occurrences | None) -> str:
    notes = [f"found {occurrences.before:,} → {occurrences.after:,}"] if occurrences else []
    _, reverts_to_id, reverted_by_id, deletes_file = row.in_git
    fates = ("reverts to", row.reverts_to, reverts_to_id), ("reverted by", row.reverted_by, reverted_by_id)
    notes += (f"{words} {short_id(Version('', id)) or number}" for words, number, id in fates if number is not None)
    return ", ".join([*notes, "deletes the file"] if deletes_file else notes)


def _widths(table: Sequence[Sequence[str]], heads: Sequence[str]) -> list[int]:
    """0 for a column that is empty."""
    return [
        max(map(width_of, [head, *column])) * any(column)
        for head, column in zip(heads, zip(*table, strict=True), strict=True)
    ]


def _texts(row: LogRow) -> list[str]:
    return [
        str(row.version),
        *(label(row.details) for label in (short_id, day_of, author_of)),
        *(f"{getattr(row, field):,}" if getattr(row, field) else "" for field in _HEADS[4:]),
    ]


def _edits(
    rows: Iterable[tuple[PickedRow, list[str]]], wanted: Sequence[int], largest: int, screen: Screen
) -> Iterator[str]:
    """Each row comes with its texts. `wanted` are the widths of the columns, and `largest` gets the longest bar."""
    widths = dict(zip(_HEADS, wanted, strict=True))
    widths["author"] = min(widths["author"], _WIDEST_NAME)
    # On a narrow screen, the bar still shows the first two, and the others matter least.
    for head in "moved", "restored", "id", "date", "deleted", "inserted", "author":
        if (
            screen.wraps
            and sum(width + 1 for width in widths.values() if width) + _BAR_WIDTH + 1 + _LEAST_NOTE > screen.width
        ):
            widths[head] = 0
    room = screen.width - sum(width + 1 for width in widths.values() if width) - _BAR_WIDTH - 1

    def cells(texts: Sequence[str], styles: Sequence[str]) -> list[Segment]:
        return [
            Segment((fitted(text, width) if head in _HEADS[1:4] else text.rjust(width)) + " ", style)
            for text, (head, width), style in zip(texts, widths.items(), styles, strict=True)
            if width
        ]

    yield screen.row([Segment("".join(cell.text for cell in cells(_HEADS, _HEADS)).rstrip(), colours.GREY)])
    styles = ["", colours.GREY, colours.GREY, "", *(style for _, _, style in _COUNTS), colours.BOLD]
    for (row, occurrences), texts in rows:
        fate, subject = _fate(row, occurrences), subject_of(row.details)
        note = " · ".join(filter(None, (fate, subject)))
        note = fitted(note, max(room, 0)).rstrip() if screen.wraps else note
        ending = [Segment(" " + note[: len(fate)], colours.REVERT), Segment(note[len(fate) :], colours.GREY)]
        parts = [
            *cells(texts, styles if row.reverted_by is None else [colours.GREY] * len(styles)),
            *_bar(row, max(largest, _size(row))),
            *ending,
        ]
        while not parts[-1].text.strip():
            parts.pop()
        yield screen.row([*parts[:-1], Segment(parts[-1].text.rstrip(), parts[-1].style)])


def draw_live_log(rows: Iterator[PickedRow], screen: Screen) -> Iterator[str]:
    """The first row says which columns there are. A version that changes nothing has no row."""
    for first in islice(rows, 1):
        known = [bool(text) or head not in _HEADS[1:4] for head, text in zip(_HEADS, _texts(first.row), strict=True)]
        widths = [_LIVE_WIDTHS.get(head, 9) * is_known for head, is_known in zip(_HEADS, known, strict=True)]
        changes = ((picked, _texts(picked.row)) for picked in chain([first], rows) if _size(picked.row))
        yield from _edits(changes, widths, _LIVE_LARGEST, screen)


def _authors(log: EditLog, screen: Screen) -> Iterator[str]:
    columns = {head: [f"{getattr(own, head):,}" for own in log.authors] for head in _TOTALS}
    columns["share"] = [f"{own.surviving / max(len(log.final), 1):.1%}" for own in log.authors]
    widths = {head: max(map(len, [head, *cells])) + 1 for head, cells in columns.items()}
    names = ["author", *(one_line(own.author or log.nameless) for own in log.authors)]
    width = min(max(map(width_of, names)), _WIDEST_TOTALS_NAME)
    for head in "reverted", "deleted", "inserted", "surviving":
        if screen.wraps and min(width, _WIDEST_NAME) + sum(widths.values()) > screen.width:
            del widths[head]
    width = min(width, screen.width - sum(widths.values())) if screen.wraps else width
    for k, name in enumerate(names):
        cells = "".join((columns[head][k - 1] if k else head).rjust(size) for head, size in widths.items())
        yield screen.row([Segment(fitted(name, width) + cells, "" if k else colours.GREY)])


def _picking_note(log: EditLog, rows: Sequence[PickedRow], wanted: str | None, is_filtered: bool) -> str:
    noun, verb = "version" if log.commit_rows is None else "edit", "is" if len(rows) == 1 else "are"
    if wanted is not None:
        listed = f"Listed: {counted(len(rows), noun)} that" if rows else f"No {noun}"
        return f'{listed} changed how often "{one_line(wanted)}" occurs' + (
            ", of those asked for" if is_filtered else ""
        )
    if is_filtered:
        return f"{len(rows):,} of them {verb} listed"
    return f"The newest {len(rows):,} {verb} listed" if len(rows) < len(log.listed) else ""


def draw_log(
    log: EditLog, rows: Sequence[PickedRow], wanted: str | None, is_filtered: bool, title: str, screen: Screen
) -> Iterator[str]:
    """`rows` are those to list, and `wanted` is the text that picked them. Only a whole log has the authors' totals."""
    yield screen.paragraph(title, colours.BOLD)
    yield screen.paragraph(log_summary(log), colours.GREY)
    if note := _picking_note(log, rows, wanted, is_filtered):
        yield screen.paragraph(note, colours.GREY)
    if not rows:
        return
    key = [part for field, sign, style in _COUNTS for part in (Segment("  "), Segment(f"{sign} {field}", style))]
    yield from map(screen.row, screen.fit(key[1:]))
    yield "\n"
    table = [_texts(row) for row, _ in rows]
    yield from _edits(
        zip(rows, table, strict=True), _widths(table, _HEADS), max(map(_size, log.listed.values())), screen
    )
    if not note:
        yield "\n"
        yield from _authors(log, screen)
