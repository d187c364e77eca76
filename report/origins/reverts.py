"""Find a history's reverts and blankings, from a digest of each version."""

from array import array
from functools import cached_property

import xxhash

from ...align.decode import raw_bytes
from ...align.symbols import Text

# A version is blanked if it is shorter than the one before divided by this. If smaller, cutting a section counts.
# If larger, replacing the page with a sentence does not.
_BLANKED_DIVISOR = 10


class RevertFinder:
    """It reads every version in order, and can then be asked."""

    def __init__(self) -> None:
        self.blankings: list[int] = []
        self._digests, self._length = array("Q"), 0

    def read(self, text: Text) -> None:
        if len(text) * _BLANKED_DIVISOR < self._length:
            self.blankings.append(len(self._digests))
        self._digests.append(xxhash.xxh3_64_intdigest(raw_bytes(text)))
        self._length = len(text)

    @cached_property
    def reverts(self) -> dict[int, int]:
        """Each version that undoes an edit exactly, with the last version before it that had the same text."""
        latest: dict[int, int] = {}
        reverts, blankings = {}, set(self.blankings)
        for number, digest in enumerate(self._digests):
            # Blanking a page for the second time is not a revert to the first blanking.
            if latest.get(digest, number) < number - 1 and number not in blankings:
                reverts[number] = latest[digest]
            latest[digest] = number
        return reverts

    def undone(self) -> dict[int, int]:
        """Each version that lies between a revert and what it restores, with the first such revert."""
        undone: dict[int, int] = {}
        standing: list[int] = []
        for number in range(len(self._digests)):
            while standing and standing[-1] > self.reverts.get(number, number):
                undone[standing.pop()] = number
            standing.append(number)
        return undone
