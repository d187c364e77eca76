"""What the history report says, gathered in one pass with a few numbers for each version."""

from array import array
from functools import cached_property
from typing import NamedTuple

import numpy as np
import xxhash

from bdiff.align.parcel import spelled
from bdiff.report.captions import counted, listed
from bdiff.score import Tally
from bdiff.stream.history import Text, Version

MOST_STEPS = 5
# A version is blanked if it keeps less than this part of the text, by length.
_BLANKED_PART = 10


class Step(NamedTuple):
    """A version that came closer to the final one than any before it had."""

    gain: int
    number: int
    version: Version  # without its text


class Column(NamedTuple):
    """Consecutive versions, as one bar of a chart."""

    first: int
    last: int
    distance: int  # the median, so that a blanking does not hide the trend
    reverts: int
    blankings: int


class Overview:
    """Each past version is read, and later solved, in order. Then the final one finishes it."""

    def __init__(self, tally: Tally, B: int, S: int) -> None:
        self.tally, self.B, self.S = tally, B, S
        self.distances = array("q")
        self.blankings: list[int] = []
        self.first = self.final = Version("")
        self._digests = array("Q")
        self.steps: list[Step] = []  # the largest first
        self._closest = tally.final_length + S * bool(tally.final_length)  # the cost of inserts alone
        self._length = 0

    def read(self, text: Text) -> None:
        if len(text) * _BLANKED_PART < self._length:
            self.blankings.append(len(self._digests))
        self._digests.append(xxhash.xxh3_64_intdigest(spelled(text)))
        self._length = len(text)

    def solved(self, version: Version, cost: int) -> None:
        """`version` has no text."""
        number = len(self.distances)
        if not number:
            self.first = version
        if cost < self._closest:
            steps = [*self.steps, Step(self._closest - cost, number, version)]
            self.steps, self._closest = sorted(steps, key=lambda step: -step.gain)[:MOST_STEPS], cost
        self.distances.append(cost)

    def finish(self, final: Version) -> None:
        self.final = final._replace(text="")
        # Even from itself, the final version costs a block, and that last part is no edit's doing.
        own_cost = min(self.B, len(final.text)) + self.S * bool(final.text)
        self.read(final.text)
        self.solved(self.final, own_cost)
        self.distances[-1] = 0

    @cached_property
    def reverts(self) -> list[tuple[int, int]]:
        """Each version that undoes an edit exactly, with the last version before it that had the same text."""
        digests = np.frombuffer(self._digests, np.uint64)
        order = np.argsort(digests, kind="stable")
        again = (digests[order[1:]] == digests[order[:-1]]) & (order[1:] - order[:-1] > 1)
        # Blanking a page for the second time is not a revert to the first blanking.
        again &= ~np.isin(order[1:], self.blankings)
        return sorted(zip(order[1:][again].tolist(), order[:-1][again].tolist(), strict=True))

    def columns(self, most: int) -> list[Column]:
        count = len(self.distances)
        bounds = np.linspace(0, count, min(most, count) + 1).round().astype(np.int64)
        reverts, blankings = (
            np.histogram(numbers, bounds)[0].tolist()
            for numbers in ([number for number, _ in self.reverts], self.blankings)
        )
        return [
            Column(first, end - 1, sorted(self.distances[first:end])[(end - first - 1) // 2], *events)
            for first, end, *events in zip(bounds.tolist(), bounds[1:].tolist(), reverts, blankings, strict=False)
        ]

    def totals(self) -> list[tuple[str, str]]:
        tally = self.tally
        return [
            ("versions", f"{tally.pasts + 1:,}"),
            ("characters", f"{tally.characters:,}"),
            ("cost", f"{tally.cost:,}"),
            ("baseline", f"{tally.baseline:,}"),
            ("score (improvement)", f"{max(tally.improvement, 0):.4f}"),
        ]

    def events(self, most: int) -> list[str]:
        """A sentence on the reverts and one on the blankings, each naming the latest few."""
        reverts = [f"{number} (to {earlier})" for number, earlier in reversed(self.reverts)]
        return [
            f"{counted(len(items), noun)}: {listed(items, shown)}" if items else f"No {noun}s"
            for items, noun, shown in ((reverts, "revert", most), (self.blankings[::-1], "blanking", 2 * most))
        ]

    @property
    def worth_a_look(self) -> int:
        """A version whose edit is a good example."""
        return next((step.number for step in self.steps if step.number), len(self.distances) - 1)
