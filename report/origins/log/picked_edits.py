"""The edits that `log` picks among, and each as a change to draw."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from itertools import chain, islice
from typing import NamedTuple

from ....stream.change import FileChange, Hunk
from ....stream.git import git_file_of
from ....stream.history import History, Text, Version, source_of
from ....stream.io.encoding import encoding_notes
from ...text.lines import as_str, with_lf
from ..spooled_texts import SpooledTexts
from .rows import LogRow


class ListedEdit(NamedTuple):
    version: int | None  # the first that has it, if it is of one document
    details: Version  # without its text
    merged_in: str | None
    files: list[FileChange]  # its own first, and then any that it took lines out of
    note: str = ""  # what it did to a text that was searched for


class Occurrences(NamedTuple):
    """How often a text occurs on each side of an edit."""

    before: int
    after: int


class PickedRow(NamedTuple):
    row: LogRow
    occurrences: Occurrences | None  # of the text that was searched for


def as_sought(wanted: str, text: Text) -> str:
    """As `as_str` would give it, if it were a part of the text."""
    return as_str(wanted.encode(errors="surrogateescape")) if isinstance(text, bytes) else wanted


def count_in(text: Text, wanted: str) -> int:
    """As in git, occurrences do not overlap. An LF stands for any line end, unless the wanted text has a CR."""
    return (as_str(text) if "\r" in wanted else with_lf(as_str(text))).count(as_sought(wanted, text))


def changed_occurrences(texts: Iterable[Text], wanted: str, base: Text = "") -> Iterator[tuple[int, Occurrences]]:
    """The number of each version that changed how often a text occurs. The first was made from `base`."""
    before = count_in(base, wanted)
    for number, text in enumerate(texts):
        if (after := count_in(text, wanted)) != before:
            yield number, Occurrences(before, after)
        before = after


def rows_that_change(arriving: Iterable[tuple[LogRow, Text]], wanted: str | None) -> Iterator[PickedRow]:
    """The same for rows that come one by one with their texts. With no text wanted, it is all of them."""
    if wanted is None:
        return (PickedRow(row, None) for row, _ in arriving)
    latest: list[LogRow] = []

    def texts() -> Iterator[Text]:
        for row, text in arriving:
            latest[:] = [row]
            yield text

    return (PickedRow(latest[0], occurrences) for _, occurrences in changed_occurrences(texts(), wanted))


def occurrences_in(edit: ListedEdit, wanted: str) -> Occurrences:
    hunks = [hunk for file in edit.files for hunk in file.hunks]
    return Occurrences(
        sum(count_in(hunk.past, wanted) for hunk in hunks), sum(count_in(hunk.final, wanted) for hunk in hunks)
    )


class EditList(ABC):
    """The edits that a log has rows for."""

    @property
    @abstractmethod
    def numbers(self) -> Sequence[int]:
        """One for each, oldest first."""

    @abstractmethod
    def details(self, numbers: Sequence[int]) -> list[Version]:
        """Without their texts."""

    @abstractmethod
    def occurrences(self, wanted: str) -> dict[int, Occurrences]:
        """Of those that changed how often a text occurs, oldest first."""

    @abstractmethod
    def edits(self, numbers: Sequence[int], resources: ExitStack) -> Iterator[ListedEdit]:
        """Whole, and in the order of `numbers`."""


def first_edit(versions: object) -> int:
    """The number of the first version that has a row. Of a range that does not change its file, version 0 has none."""
    file = git_file_of(versions) if isinstance(versions, History) else None
    return int(bool(file and file.line and file.line[0].is_boundary))


class VersionEdits(EditList):
    """An edit's number is that of the version that it made."""

    def __init__(self, history: History, name: str | None) -> None:
        """With no `name` for their file, each version has its own."""
        self._history, self._name = history, name

    @property
    def _base(self) -> Version | None:
        return file.before_range() if (file := git_file_of(self._history)) else None

    @property
    def numbers(self) -> range:
        return range(first_edit(self._history), len(self._history))

    def details(self, numbers: Sequence[int]) -> list[Version]:
        every = [version._replace(text="") for version in self._history.versions()]
        return [every[number] for number in numbers]

    def occurrences(self, wanted: str) -> dict[int, Occurrences]:
        return dict(changed_occurrences(self._history, wanted, base.text if (base := self._base) else ""))

    def edits(self, numbers: Sequence[int], resources: ExitStack) -> Iterator[ListedEdit]:
        """The versions are read before this returns."""
        needed, texts = {*numbers, *(number - 1 for number in numbers)}, SpooledTexts(resources)
        versions = chain([self._base], islice(self._history.versions(), max(numbers, default=-1) + 1))
        held = {
            number: (texts.add(version.text), version._replace(text=""))
            for number, version in enumerate(versions, -1)
            if version and number in needed
        }
        mark_of, name = source_of(self._history).mark_of, self._name

        def edit(number: int) -> ListedEdit:
            (key, details), old = held[number], held.get(number - 1)
            hunk = Hunk(texts[old[0]] if old else texts[key][:0], texts[key])
            notes = encoding_notes(mark_of(old[1]), mark_of(details), old[0] == key) if old else []
            file = FileChange(old and (name or old[1].name), name or details.name, [hunk], notes=notes)
            return ListedEdit(number, details, None, [file])

        return map(edit, numbers)
