"""The edits that `log -S` and `log -n` pick, and each as a change to draw."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from itertools import islice
from typing import NamedTuple

from ...stream.change import FileChange, Hunk
from ...stream.history import Text, Version
from ..text.lines import as_str, with_lf
from .lines.past_edits import SpooledTexts
from .log import LogRow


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
    """As in git, occurrences do not overlap. The form of line ends does not matter."""
    sought = as_str(wanted.encode(errors="surrogateescape")) if isinstance(text, bytes) else wanted
    return with_lf(as_str(text)).count(sought.replace("\r\n", "\n"))


def changed_occurrences(texts: Iterable[Text], wanted: str) -> Iterator[tuple[int, Occurrences]]:
    """The number of each version that changed how often a text occurs."""
    before = 0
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
    versions: Iterable[Version], numbers: Sequence[int], title: str, is_from_git: bool, resources: ExitStack
) -> Iterator[ListedEdit]:
    """Those that made some versions, in the order of `numbers`. The versions are read before this returns."""
    needed, texts = {*numbers, *(number - 1 for number in numbers)}, SpooledTexts(resources)
    held = {
        number: (texts.add(version.text), version._replace(text=""))
        for number, version in enumerate(islice(versions, max(numbers, default=-1) + 1))
        if number in needed
    }

    def edit(number: int) -> ListedEdit:
        text, details = texts[held[number][0]], held[number][1]
        old_name, name = (held[k][1].name if is_from_git else title for k in (max(number - 1, 0), number))
        hunk = Hunk(texts[held[number - 1][0]] if number else text[:0], text)
        return ListedEdit(number, details, None, [FileChange(old_name if number else None, name, [hunk])])

    return map(edit, numbers)
