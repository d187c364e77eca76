"""Seeded histories in which the version that brought each character is known."""

import itertools
import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bench.generated import LETTERS, Writer

_EDITS = {"insert": 30, "add_words": 14, "reword": 10, "delete": 10, "drop_words": 8, "typo": 18, "move": 10}


class Authored(NamedTuple):
    text: str
    characters: list[tuple[int, int]]  # each one's version, and a number that no other character has

    @property
    def origins(self) -> list[int]:
        return [version for version, _ in self.characters]

    def cut(self, start: int, end: int) -> "Authored":
        return Authored(self.text[start:end], self.characters[start:end])

    def spliced(self, start: int, end: int, new: "Authored") -> "Authored":
        characters = self.characters[:start] + new.characters + self.characters[end:]
        return Authored(self.text[:start] + new.text + self.text[end:], characters)


_NOTHING = Authored("", [])


def true_totals(pages: Sequence[Authored]) -> Counter[str]:
    """The sums of the log's counts. What moved is the least that must have, to give the new order."""
    totals, places = Counter[str](), dict[tuple[int, int], int]()
    for number, page in enumerate(pages):
        carried, in_order = [places[one] for one in page.characters if one in places], list[int]()
        for place in carried:
            in_order[(at := bisect_left(in_order, place)) : at + 1] = [place]
        inserted = page.origins.count(number)
        totals.update(inserted=inserted, restored=len(page.text) - inserted - len(carried))
        totals.update(deleted=len(places) - len(carried), moved=len(carried) - len(in_order))
        places = {one: place for place, one in enumerate(page.characters)}
    return totals


class _Author:
    def __init__(self, seed: int, vocabulary: int, sentences_per_line: int) -> None:
        self._writer, self._sentences_per_line = Writer(seed, vocabulary=vocabulary), sentences_per_line
        self.random, self.number = self._writer.random, 0
        self._serials = itertools.count()

    def _new(self, text: str) -> Authored:
        return Authored(text, [(self.number, next(self._serials)) for _ in text])

    def _words(self, least: int, most: int) -> str:
        return " ".join(self._writer.words(self.random.randint(least, most)))

    def sentences(self, count: int) -> Authored:
        ends = [" " if self.random.randrange(self._sentences_per_line) else "\n" for _ in range(count)]
        return self._new("".join(f"{self._words(6, 20).capitalize()}.{end}" for end in ends))

    def _range(self, page: Authored, after: str, most: int) -> tuple[int, int]:
        """One to `most` units, each of which starts after the pattern."""
        starts = [0, *(found.end() for found in re.finditer(after, page.text))]
        first = self.random.randrange(len(starts))
        return starts[first], starts[min(first + self.random.randint(1, most), len(starts) - 1)]

    def edit(self, page: Authored) -> Authored:
        (kind,) = self.random.choices(list(_EDITS), list(_EDITS.values()))
        if kind == "typo":
            at = self.random.choice([found.start() for found in re.finditer("[a-z]", page.text)] or [0])
            letter = self.random.choice([other for other in LETTERS if other not in page.text[max(at - 1, 0) : at + 2]])
            return page.spliced(at, at + self.random.randint(0, 1), self._new(letter))
        if kind in ("add_words", "reword", "drop_words"):
            start, end = self._range(page, "[a-z] ", 4)
            new = _NOTHING if kind == "drop_words" else self._new(self._words(1, 4) + " ")
            return page.spliced(start, start if kind == "add_words" else end, new)
        start, end = self._range(page, r"\.\s", 3 if kind == "delete" else 6)
        if kind == "insert":
            return page.spliced(start, start, self.sentences(self.random.randint(1, 4)))
        rest = page.spliced(start, end, _NOTHING)
        to, _ = self._range(rest, r"\.\s", 1)
        return rest if kind == "delete" else rest.spliced(to, to, page.cut(start, end))

    def vandalise(self, page: Authored) -> Authored:
        start, end = self._range(page, r"\.\s", 30)
        return self.random.choice([_NOTHING, self.sentences(1), page.spliced(start, end, self.sentences(1))])


def authored_history(
    seed: int, versions: int, vocabulary: int, sentences_per_line: int, vandalised_part: float
) -> Iterator[Authored]:
    """A version makes one to three edits. Vandalism lasts a version or two, and half its reverts also edit."""
    author = _Author(seed, vocabulary, sentences_per_line)
    page, vandalised = author.sentences(20), False
    yield page
    for author.number in range(1, versions):
        chance = 0.3 if vandalised else vandalised_part
        was_vandalised, vandalised = vandalised, author.random.random() < chance and author.number < versions - 1
        if vandalised:
            yield author.vandalise(page)
            continue
        for _ in range(author.random.randint(0, 1) if was_vandalised else author.random.randint(1, 3)):
            page = author.edit(page)
        yield page
