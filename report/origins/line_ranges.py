"""The part of a text that blame is asked about."""

from collections.abc import Iterable, Iterator, Sequence

from ...errors import BadInputError
from ..text.lines import Lines
from ..text.matches import Range, joined_ranges

LineRange = tuple[int, int | None]  # the first line and the last, counted from 1. None is the text's last


def check_ranges(ranges: Sequence[LineRange], lines: Lines) -> None:
    count = lines.count(0, len(lines.text))
    for first, last in ranges:
        if first < 1 or (last is not None and last < first):
            raise BadInputError(
                f"{first},{last or ''} is no range of lines: they count from 1, and the lower comes first"
            )
        if first > count:
            raise BadInputError(f"there is no line {first}: the text has {count} line{'s' * (count != 1)}")


def places_of(ranges: Sequence[LineRange], lines: Lines) -> list[Range]:
    """In order, and joined where they touch. With no ranges, it is the whole text. One may end past it, as in git."""
    check_ranges(ranges, lines)
    count = lines.count(0, len(lines.text))
    places = joined_ranges((lines.start_of(first), lines.start_of((last or count) + 1)) for first, last in ranges)
    return places or [(0, len(lines.text))]


def cut_to(places: Sequence[tuple[int, int]], spans: Iterable[tuple[int, int, int]]) -> Iterator[tuple[int, int, int]]:
    for start, end, origin in spans:
        for low, high in places:
            if low < end and start < high:
                yield max(start, low), min(end, high), origin
