"""Find a history's reverts and blankings, from a digest of each version."""

from ....align.symbols import Text
from ..digests import digest_of

# A version is blanked if it is shorter than the one before divided by this. If smaller, cutting a section counts.
# If larger, replacing the page with a sentence does not.
_BLANKED_DIVISOR = 10


def is_blanking(old_length: int, length: int) -> bool:
    return length * _BLANKED_DIVISOR < old_length


class RevertFinder:
    """It is given every version in order."""

    def __init__(self) -> None:
        self.blankings: list[int] = []
        # Each version that undoes an edit exactly, with the last version before it that had the same text.
        self.reverts: dict[int, int] = {}
        self._latest: dict[int, int] = {}  # by digest
        self._count = self._length = 0

    def read(self, text: Text) -> None:
        self.add(digest_of(text), len(text))

    def add(self, digest: int, length: int) -> None:
        number = self._count
        # Blanking a page for the second time is not a revert to the first blanking.
        if is_blanking(self._length, length):
            self.blankings.append(number)
        elif self._latest.get(digest, number) < number - 1:
            self.reverts[number] = self._latest[digest]
        self._latest[digest], self._count, self._length = number, number + 1, length

    def undone(self) -> dict[int, int]:
        """Each version that lies between a revert and what it restores, with the first such revert."""
        undone: dict[int, int] = {}
        standing: list[int] = []
        for number in range(self._count):
            while standing and standing[-1] > self.reverts.get(number, number):
                undone[standing.pop()] = number
            standing.append(number)
        return undone
