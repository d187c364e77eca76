"""Parse git's raw diff, which lists the files that differ."""

import os
from typing import NamedTuple

RAW_FORMAT = ("-z", "--raw", "--no-abbrev")


class RawEntry(NamedTuple):
    """Where a side has no such file, its mode and its id are all zeros. So is the id of a file in the working tree."""

    old_mode: str
    new_mode: str
    old_id: str
    new_id: str
    status: str  # a letter, and for a rename or a copy its likeness in percent
    old_path: str
    new_path: str


def parse_raw_diff(listing: bytes) -> list[list[RawEntry]]:
    """The entries before the first commit's id, and then those after each id."""
    found: list[list[RawEntry]] = [[]]
    words = map(os.fsdecode, listing.split(b"\0")[:-1])
    for word in words:
        if word.startswith(":"):
            fields, path = word[1:].split(), next(words)
            found[-1].append(RawEntry._make([*fields, path, next(words) if fields[-1][0] in "RC" else path]))
        else:
            found.append([])
    return found
