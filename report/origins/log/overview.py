"""What the history report says, gathered in one pass with a few numbers for each version."""

from array import array
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ....align.script import Script
from ....pipeline.score import Totals
from ....stream.history import Text, Version
from .reverts import RevertFinder

MOST_CHEAPER_VERSIONS = 5
# The scripts of a history are drawn if it has at most so many versions, of at most so many characters.
MOST_DRAWN_VERSIONS, LONGEST_DRAWN_VERSION = 6, 240


class CheaperVersion(NamedTuple):
    """A version whose script costs less than that of any before it."""

    saving: int
    number: int
    version: Version  # without its text


class Bar(NamedTuple):
    """Consecutive versions, as one bar of a chart."""

    first: int
    last: int
    cost: int  # the median, so that a blanking does not hide the trend
    reverts: int
    blankings: int


class Overview:
    """Each past version is read, and later solved, in order. Then the final one finishes it."""

    def __init__(self, totals: Totals, B: int, S: int) -> None:
        self.totals, self.B, self.S = totals, B, S
        self.costs = array("q")
        self._reverts = RevertFinder()
        self._texts: list[Text] = []  # these and their scripts are kept only while they may be drawn
        self._scripts: list[Script] = []
        self._is_drawn = True
        self.blankings = self._reverts.blankings
        self.first = self.final = Version("")
        self.cheaper_versions: list[CheaperVersion] = []  # the largest first
        self._least_cost = totals.final_length + S * bool(totals.final_length)  # the cost of inserts alone

    def read(self, version: Version) -> Version:
        """Note a version's text on its way to the solver."""
        self._reverts.read(version.text)
        self._is_drawn &= len(self._texts) < MOST_DRAWN_VERSIONS and len(version.text) <= LONGEST_DRAWN_VERSION
        if self._is_drawn:
            self._texts.append(version.text)
        return version

    def solved(self, version: Version, script: Script) -> None:
        """`version` has no text."""
        if self._is_drawn:
            self._scripts.append(script)
        self._add_cost(version, script.cost)

    def _add_cost(self, version: Version, cost: int) -> None:
        number = len(self.costs)
        if not number:
            self.first = version
        if cost < self._least_cost:
            cheaper_versions = [*self.cheaper_versions, CheaperVersion(self._least_cost - cost, number, version)]
            self.cheaper_versions, self._least_cost = (
                sorted(cheaper_versions, key=lambda cheaper: -cheaper.saving)[:MOST_CHEAPER_VERSIONS],
                cost,
            )
        self.costs.append(cost)

    def finish(self, final: Version) -> None:
        self.final = final._replace(text="")
        # Even from itself, the final version costs a block.
        own_cost = min(self.B, len(final.text)) + self.S * bool(final.text)
        self.read(final)
        self._add_cost(self.final, own_cost)

    @property
    def drawn_scripts(self) -> list[tuple[Script, Text, Text]]:
        """Each with its past version and the final one."""
        pairs = zip(self._scripts, self._texts, strict=False) if self._is_drawn else ()
        return [(script, past, self._texts[-1]) for script, past in pairs]

    @cached_property
    def reverts(self) -> list[tuple[int, int]]:
        """Each with the version that it restores."""
        return list(self._reverts.reverts.items())

    def bars(self, most: int) -> list[Bar]:
        count = len(self.costs)
        bounds = np.linspace(0, count, min(most, count) + 1).round().astype(np.int64)
        reverts, blankings = (
            np.histogram(numbers, bounds)[0].tolist()
            for numbers in ([number for number, _ in self.reverts], self.blankings)
        )
        return [
            Bar(first, end - 1, sorted(self.costs[first:end])[(end - first - 1) // 2], *events)
            for first, end, *events in zip(bounds.tolist(), bounds[1:].tolist(), reverts, blankings, strict=False)
        ]

    @property
    def example_version(self) -> int:
        """A version whose edit is a good example."""
        return next((cheaper.number for cheaper in self.cheaper_versions if cheaper.number), len(self.costs) - 1)
