"""Lists of any hashable items, such as words, lines or a tokenizer's ids, as the texts that the engine takes."""

from collections.abc import Hashable, Sequence
from itertools import repeat
from math import isnan, nan
from typing import Any

from ..errors import BadInputError
from .symbols import Text, check_pair

Items = Sequence[Hashable]
_MOST_KINDS = 0x10FFFF  # each gets a code point, and one more is for all others


def is_text(value: object) -> bool:
    return isinstance(value, str | bytes)


def checked_items(value: Any) -> Items:
    """An array becomes a list."""
    if hasattr(value, "dtype") and getattr(value, "ndim", 1) != 1:
        raise TypeError(f"an array must have one dimension, not {value.ndim}")
    items = value.tolist() if hasattr(value, "dtype") else value
    if hasattr(value, "dtype") and value.dtype.kind == "f":
        items = [nan if isnan(item) else item for item in items]  # as one object, a missing value equals itself
    if not isinstance(items, list | tuple | range):
        what = "a missing value (NaN)" if isinstance(value, float) and isnan(value) else type(value).__name__
        raise TypeError(f"expected str, bytes, a list or an array, not {what}")
    try:
        hash(tuple(items))
    except TypeError as error:
        raise TypeError(f"the items of a list must be hashable, but it has an {error}") from None
    return items


def checked_alike(values: Sequence[Any]) -> Sequence[Text] | Sequence[Items]:
    """Texts of one type, or lists."""
    if all(map(is_text, values)):
        for text in values:
            check_pair(text, values[0])
        return values
    lists = [checked_items(value) for value in values if not is_text(value)]
    if len(lists) < len(values):
        raise TypeError("a text cannot be compared with a list; make it one, as with text.split()")
    return lists


class ItemCodes:
    """A character for each kind of item in a final version. The others can match nothing, and so share one."""

    def __init__(self, final: Items) -> None:
        if len(kinds := dict.fromkeys(final)) > _MOST_KINDS:
            raise BadInputError(f"a list of {len(kinds):,} different items is past the limit of {_MOST_KINDS:,}")
        self._codes = {item: chr(code) for code, item in enumerate(kinds, 1)}

    def __call__(self, items: Items) -> str:
        return "".join(map(self._codes.get, items, repeat("\0")))


def as_texts(past: Any, final: Any) -> tuple[Text, Text]:
    past, final = checked_alike([past, final])
    if is_text(final):
        return past, final
    return (codes := ItemCodes(final))(past), codes(final)
