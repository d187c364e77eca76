"""A row of a table whose columns changed places. Word by word, each row would choose another column to mark."""

import re
from collections.abc import Sequence
from itertools import accumulate

from ...text.matches import Match

_SEPARATORS = ",;\t|"
_MOST_COLUMNS = 200


def _fields(row: str, separator: str) -> list[str]:
    sign = re.escape(separator)
    return re.findall(rf'((?:"[^"]*"|[^{sign}])*){sign}', row + separator)


def _unmoved(sources: Sequence[int]) -> list[int]:
    """The most new columns that are in their old order."""
    best: list[list[int]] = []
    for j, i in enumerate(sources):
        best.append([*max((row for row in best if sources[row[-1]] < i), key=len, default=[]), j])
    return max(reversed(best), key=len)


def kept_columns(old_row: str, new_row: str, place: int, column: int) -> list[Match] | None:
    """For two lines at these places, without their ends. None unless they have the same fields in another order."""
    separators = (sign for sign in _SEPARATORS if sorted(old_row.split(sign)) == sorted(new_row.split(sign)))
    for separator in separators if len(old_row) == len(new_row) else ():
        old, new = _fields(old_row, separator), _fields(new_row, separator)
        if len(old) <= _MOST_COLUMNS and sorted(old) == sorted(new):
            places = {field: iter([k for k, one in enumerate(old) if one == field]) for field in old}
            sources, last = [next(places[field]) for field in new], len(old) - 1
            old_starts = list(accumulate((len(field) + 1 for field in old), initial=place))
            starts = list(accumulate((len(field) + 1 for field in new), initial=column))
            # A column keeps the separator after it, if both versions have one.
            kept = (
                Match(old_starts[sources[j]], starts[j], len(new[j]) + (max(sources[j], j) < last))
                for j in _unmoved(sources)
            )
            return [*kept, Match(place + len(old_row), column + len(new_row), 1)]
    return None
