"""The any-time search: passes of growing width, as far as time and memory allow."""

import math
import time
from collections.abc import Iterator

from bdiff.markup.answers import Answer
from bdiff.markup.language import Ints
from bdiff.markup.passes import Pass

MOST_MEMORY = 1400 << 20
_FIRST_WIDTH, _LEAST_WIDTH = 8, 4
_GROWTH, _SHRINKING = 1.5, 0.85
# A width is kept while a pass gains this share of what the first of that width did.
_WORTH_REPEATING = 1 / 3
# New cuts gain as well as wider ones, so a pass that proves nothing gets only this share of the time left.
_SHARE_OF_TIME = 1 / 4
# The rate of a short pass says little about that of a long one.
_ALWAYS_FITS_SECONDS = 0.2


class Search:
    """The clock only narrows or ends the passes. Until it does, they are the same in every run."""

    def __init__(self, needs: Ints, answer: Answer, bound: int) -> None:
        self._needs, self.answer, self.bound = needs, answer, bound
        self.cost, self._passes, self._seconds_per_work = answer.cost, 0, 0.0

    def _widest_that_fits(self, width: int, seconds_left: float) -> tuple[int, Pass]:
        if width * _GROWTH >= len(self._needs):
            width = max(len(self._needs), _LEAST_WIDTH)
        while True:
            planned = Pass(self._needs, self.answer, width, seed=self._passes)
            allowed = max(seconds_left * (1 if planned.is_exact else _SHARE_OF_TIME), _ALWAYS_FITS_SECONDS)
            fits = planned.memory <= MOST_MEMORY and planned.work * self._seconds_per_work <= allowed
            if fits or width == _LEAST_WIDTH:
                return width, planned
            width = max(int(width * _SHRINKING), _LEAST_WIDTH)

    def run(self, deadline: float) -> Iterator[None]:
        """Yields often, with a valid `answer`, so that the caller can stop. It ends only with a proof."""
        width, first_gain = _FIRST_WIDTH, 0
        while self.cost > self.bound:
            yield
            width, planned = self._widest_that_fits(width, deadline - time.monotonic())
            started = time.monotonic()
            yield from planned.run()
            self._passes, self._seconds_per_work = self._passes + 1, (time.monotonic() - started) / planned.work
            gain = self.cost - planned.answer.cost
            self.answer, self.cost = planned.answer, self.cost - gain
            if planned.is_exact:
                self.bound = self.cost
            first_gain = first_gain or gain
            if gain <= first_gain * _WORTH_REPEATING:
                width, first_gain = math.ceil(width * _GROWTH), 0
