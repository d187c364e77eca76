"""The pass for a table whose columns changed places. Word by word, each row would choose another one to mark."""

import re
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from ...text.matches import Extent, Match, gaps, joined
from ..pairing import Comparison, Pairing, Stretch

_SEPARATORS = ",;\t|"
_MOST_COLUMNS = 200


class _ColumnOrder(NamedTuple):
    separator: str
    sources: list[int]  # for each new column, the old one


def _fields(row: str, separator: str) -> list[str]:
    if '"' not in row:
        return row.split(separator)
    sign = re.escape(separator)
    return re.findall(rf'((?:"[^"]*"|[^{sign}])*){sign}', row + separator)


def _order_of(old_row: str, new_row: str) -> _ColumnOrder | None:
    for separator in _SEPARATORS if len(old_row) == len(new_row) and old_row != new_row else "":
        old, new = _fields(old_row, separator), _fields(new_row, separator)
        if len(old) <= _MOST_COLUMNS and sorted(old) == sorted(new):
            places = {field: deque(k for k, one in enumerate(old) if one == field) for field in old}
            return _ColumnOrder(separator, [places[field].popleft() for field in new])
    return None


def _unmoved(sources: Sequence[int]) -> list[int]:
    """The most new columns that are in their old order."""
    best: list[list[int]] = []
    for j, i in enumerate(sources):
        best.append([*max((row for row in best if sources[row[-1]] < i), key=len, default=[]), j])
    return max(reversed(best), key=len)


def _rows(text: str, start: int, end: int) -> Iterator[tuple[int, str]]:
    rows = text[start:end].split("\n")
    return zip(accumulate((len(row) + 1 for row in rows), initial=start), rows, strict=False)


def _row_matches(
    place: int, old: Sequence[str], column: int, order: _ColumnOrder, unmoved: Sequence[int]
) -> list[Match]:
    """Each column that stays, with the separator after it if both versions have one."""
    old_starts = list(accumulate((len(field) + 1 for field in old), initial=place))
    new_starts = list(accumulate((len(old[i]) + 1 for i in order.sources), initial=column))
    matches, last = [], len(old) - 1
    for j in unmoved:
        i = order.sources[j]
        matches.append(Match(old_starts[i], new_starts[j], len(old[i]) + (i < last and j < last)))
    return matches


def _reordered_rows(past: str, final: str, extent: Extent, order: _ColumnOrder) -> Iterator[tuple[Extent, list[Match]]]:
    columns, reached, unmoved = defaultdict[str, deque[int]](deque), extent.final_start, _unmoved(order.sources)
    for column, row in _rows(final, extent.final_start, extent.final_end):
        columns[row].append(column)
    for place, row in _rows(past, extent.past_start, extent.past_end):
        if len(old := _fields(row, order.separator)) != len(order.sources):
            continue
        found = columns.get(new_row := order.separator.join([old[i] for i in order.sources]), deque())
        while found and found[0] < reached:
            found.popleft()
        if found and new_row != row:
            column = found.popleft()
            has_end = int(place + len(row) < extent.past_end and column + len(row) < extent.final_end)
            matches = [
                *_row_matches(place, old, column, order, unmoved),
                Match(place + len(row), column + len(row), has_end),
            ]
            reached = column + len(row) + has_end
            yield Extent(place, place + len(row) + has_end, column, reached), joined(matches)


def _first_row(text: str, start: int, end: int) -> str:
    return text[start : text.find("\n", start, end) % (end + 1)]


def keep_columns(comparison: Comparison, pairing: Pairing) -> Pairing:
    past, final = comparison.past.text, comparison.final.text
    settled, stretches = list(pairing.settled), []
    for stretch in pairing.stretches:
        extent, changed = stretch.extent, list(gaps(comparison.line_diff(stretch.extent).matches, stretch.extent))
        orders = (_order_of(_first_row(past, *gap[:2]), _first_row(final, *gap[2:])) for gap in changed)
        order = next(filter(None, orders), None)
        rows = list(_reordered_rows(past, final, extent, order)) if order else []
        # A few rows in a long change may be chance, and would decide how all the others are paired.
        if len(rows) < 2 or 2 * sum(row.final_end - row.final_start for row, _ in rows) < sum(
            gap.final_end - gap.final_start for gap in changed
        ):
            stretches.append(stretch)
            continue
        settled += (match for _, matches in rows for match in matches)
        whole_rows = [Match(row.past_start, row.final_start, row.final_end - row.final_start) for row, _ in rows]
        stretches += (Stretch(gap, []) for gap in gaps(whole_rows, extent) if gap[0] < gap[1] or gap[2] < gap[3])
    return pairing._replace(stretches=stretches, settled=settled)
