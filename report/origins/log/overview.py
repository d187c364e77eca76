"""What the history report says, gathered in one pass with a few numbers for each version."""

from array import array
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ....pipeline.score import Totals
from ....stream.history import Version
from .reverts import RevertFinder

MOST_CLOSER_VERSIONS = 5


class CloserVersion(NamedTuple):
    """A version that came closer to the final one than any before it had."""

    gain: int
    number: int
    version: Version  # without its text


class Bar(NamedTuple):
    """Consecutive versions, as one bar of a chart."""

    first: int
    last: int
    distance: int  # the median, so that a blanking does not hide the trend
    reverts: int
    blankings: int


class Overview:
    """Each past version is read, and later solved, in order. Then the final one finishes it."""

    def __init__(self, totals: Totals, B: int, S: int) -> None:
        self.totals, self.B, self.S = totals, B, S
        self.distances = array("q")
        self._reverts = RevertFinder()
        self.blankings = self._reverts.blankings
        self.first = self.final = Version("")
        self.closer_versions: list[CloserVersion] = []  # the largest first
        self._closest = totals.final_length + S * bool(totals.final_length)  # the cost of inserts alone

    def read(self, version: Version) -> Version:
        """Note a version's text on its way to the solver."""
        self._reverts.read(version.text)
        return version

    def solved(self, version: Version, cost: int) -> None:
        """`version` has no text."""
        number = len(self.distances)
        if not number:
            self.first = version
        if cost < self._closest:
            closer_versions = [*self.closer_versions, CloserVersion(self._closest - cost, number, version)]
            self.closer_versions, self._closest = (
                sorted(closer_versions, key=lambda closer: -closer.gain)[:MOST_CLOSER_VERSIONS],
                cost,
            )
        self.distances.append(cost)

    def finish(self, final: Version) -> None:
        self.final = final._replace(text="")
        # Even from itself, the final version costs a block, and that last part is no edit's doing.
        own_cost = min(self.B, len(final.text)) + self.S * bool(final.text)
        self.read(final)
        self.solved(self.final, own_cost)
        self.distances[-1] = 0

    @cached_property
    def reverts(self) -> list[tuple[int, int]]:
        """Each with the version that it restores."""
        return list(self._reverts.reverts.items())

    def bars(self, most: int) -> list[Bar]:
        count = len(self.distances)
        bounds = np.linspace(0, count, min(most, count) + 1).round().astype(np.int64)
        reverts, blankings = (
            np.histogram(numbers, bounds)[0].tolist()
            for numbers in ([number for number, _ in self.reverts], self.blankings)
        )
        return [
            Bar(first, end - 1, sorted(self.distances[first:end])[(end - first - 1) // 2], *events)
            for first, end, *events in zip(bounds.tolist(), bounds[1:].tolist(), reverts, blankings, strict=False)
        ]

    @property
    def example_version(self) -> int:
        """A version whose edit is a good example."""
        return next((closer.number for closer in self.closer_versions if closer.number), len(self.distances) - 1)
