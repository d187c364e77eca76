"""Put numbered files in the order of their numbers, where a shell has put v10.txt before v2.txt."""

import re
from collections.abc import Sequence

_LEAST_FILES = 3  # people name two in either order on purpose


def _letters_of(name: str) -> str:
    """Most locales pass over signs when they sort, so that v10.txt comes even before v1.txt."""
    return "".join(filter(str.isalnum, name))


def order_of(names: Sequence[str]) -> list[int]:
    """Their places among the given ones. Any order that no shell would choose is meant, and is kept."""
    parts, places = [re.split(r"([0-9]{1,18})", name) for name in names], list(range(len(names)))
    is_series = len(names) >= _LEAST_FILES and len({tuple(split[::2]) for split in parts}) == 1
    if is_series and list(names) in (sorted(names), sorted(names, key=_letters_of)):
        places.sort(key=lambda k: list(map(int, parts[k][1::2])))
    return places
