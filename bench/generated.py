"""Seeded histories that behave like a wiki page's, for the benchmark and the tests."""

import itertools
import random
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

LETTERS = "etaoinshrdlcumwfgypbvkjxqz"


@cache
def _vocabulary(seed: int, letters: tuple[str, ...], size: int) -> tuple[list[str], list[float], tuple[Any, ...]]:
    """With the weights of its words, and the state of the generator after making it."""
    pick = random.Random(seed)
    by_rank = list(itertools.accumulate(1 / rank for rank in range(3, len(letters) + 3)))
    words = ["".join(pick.choices(letters, cum_weights=by_rank, k=pick.randint(2, 9))) for _ in range(size)]
    return words, list(itertools.accumulate(1 / rank for rank in range(1, size + 1))), pick.getstate()


class Writer:
    """Prose from a made-up vocabulary, whose letters and words have the skewed frequencies of real ones."""

    def __init__(self, seed: int, letters: Sequence[str] = LETTERS, vocabulary: int = 4000) -> None:
        self._words, self._weights, state = _vocabulary(seed, tuple(letters), vocabulary)
        self.random = random.Random()
        self.random.setstate(state)

    def words(self, count: int) -> list[str]:
        return self.random.choices(self._words, cum_weights=self._weights, k=count)

    def prose(self, length: int) -> str:
        return " ".join(self.words(length // 3 + 1))[:length]

    def edit(self, text: str) -> str:
        """A typo fix, an insertion, a deletion, a rewrite, a move or a copy."""
        pick = self.random
        start = pick.randint(0, len(text))
        end = start + pick.choice([10, 40, 150, 600])
        before, span, after = text[:start], text[start:end], text[end:]
        kind = pick.choices(["typo", "insert", "delete", "rewrite", "move", "copy"], [6, 4, 4, 4, 1, 1])[0]
        if kind == "typo":
            return before + self.prose(pick.randint(1, 3)) + text[start + 2 :]
        if kind in ("move", "copy"):
            rest = before + after if kind == "move" else text
            to = pick.randint(0, len(rest))
            return rest[:to] + span + rest[to:]
        new = "" if kind == "delete" else self.prose(end - start)
        return before + new + (span if kind == "insert" else "") + after

    def history(self, versions: int, length: int) -> Iterator[str]:
        """Now and then a version is blanked or defaced, and the next one reverts it. The last is neither."""
        text = self.prose(length)
        for number in range(versions):
            if number % 25 == 11 and number < versions - 1:
                yield self.random.choice(["", self.prose(60), text[: len(text) // 3]])
                continue
            if number % 25 != 12:
                text = self.edit(text)
            yield text
