"""The edits that `log -S` and `log -n` pick, and each as a change to draw."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from itertools import chain, islice
from typing import NamedTuple

from ....stream.change import FileChange, Hunk
from ....stream.history import History, Text, Version, source_of
from ....stream.io.encoding import encoding_notes
from ...text.lines import as_str, with_lf
from ..spooled_texts import SpooledTexts
from .log_rows import LogRow


class ListedEdit(NamedTuple):
    version: int  # the first that has it
    details: Version  # without its text
    merged_in: str | None
    files: list[FileChange]  # its own first, and then any that it took lines out of


class Occurrences(NamedTuple):
    """How often a text occurs on each side of an edit."""

    before: int
    after: int


class PickedRow(NamedTuple):
    row: LogRow
    occurrences: Occurrences | None  # of the text that was searched for


def count_in(text: Text, wanted: str) -> int:
    """As in git, occurrences do not overlap. An LF stands for any line end, unless the wanted text has a CR."""
    sought = as_str(wanted.encode(errors="surrogateescape")) if isinstance(text, bytes) else wanted
    return (as_str(text) if "\r" in sought else with_lf(as_str(text))).count(sought)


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


def whole_edits(
    history: History, base: Version | None, numbers: Sequence[int], name: str | None, resources: ExitStack
) -> Iterator[ListedEdit]:
    """Those that made some versions, in the order of `numbers`. The versions are read before this returns.

    The first version was made from `base`. With no `name` for their file, each version has its own.
    """
    needed, texts = {*numbers, *(number - 1 for number in numbers)}, SpooledTexts(resources)
    held = {
        number: (texts.add(version.text), version._replace(text=""))
        for number, version in enumerate(chain([base], islice(history.versions(), max(numbers, default=-1) + 1)), -1)
        if version and number in needed
    }

    mark_of = source_of(history).mark_of

    def edit(number: int) -> ListedEdit:
        (key, details), old = held[number], held.get(number - 1)
        hunk = Hunk(texts[old[0]] if old else texts[key][:0], texts[key])
        notes = encoding_notes(mark_of(old[1]), mark_of(details), old[0] == key) if old else []
        file = FileChange(old and (name or old[1].name), name or details.name, [hunk], notes=notes)
        return ListedEdit(number, details, None, [file])

    return map(edit, numbers)
