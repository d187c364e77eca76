"""The edits of a history, newest first, and their texts."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from typing import TYPE_CHECKING, NamedTuple

from ....align.symbols import Text, check_pair
from ....errors import BadInputError
from ....stream.history import Version
from ...text.matches import Match
from ..spooled_texts import SpooledTexts
from .line_edit import LineEdit

if TYPE_CHECKING:
    from ....stream.git.edits import Edit
    from ....stream.git.file_history import GitFile


class PastEdit(NamedTuple):
    """The first edit that made some text. So a revert is none, and neither is anything that it undid."""

    key: str  # of its text
    parents: Sequence[str]  # the keys of those that it was made from
    details: Version  # without its text
    in_git: "Edit | None" = None
    is_ignored: bool = False
    is_boundary: bool = False  # it stands for everything before the range that is read


class Earlier(NamedTuple):
    """A version that lines are traced into."""

    key: str
    path: str | None = None  # if it is of another file
    commit: str = ""  # which has that file so


class OtherFile(NamedTuple):
    """One that an edit took text from. The matches are between its old text and what the edit made."""

    version: Earlier
    old: str
    moved: list[Match]
    copied: list[Match]


class PastEdits(ABC):
    """Each of the `edits` comes before those that made its parents, and the first one made the `final` version."""

    edits: list[PastEdit]
    final: Version
    file: "GitFile | None" = None

    @property
    @abstractmethod
    def count(self) -> int:
        """Of the versions, at least up to the final one."""

    @abstractmethod
    def texts(self, edits: Sequence[PastEdit]) -> Iterator[Text]: ...

    @abstractmethod
    def arrival(self, edit: PastEdit) -> tuple[int, str | None] | None:
        """The number of the version that has an edit first, and the merge that brought it. None if of another file."""

    @abstractmethod
    def version(self, number: int) -> Version:
        """One that an edit arrived in, without its text."""

    def search_other_files(self, edit: PastEdit, lines: LineEdit) -> Callable[[], Sequence[OtherFile]]:
        """Start to search those that an edit changed too, for what it added. The result waits for the answer."""
        return tuple

    def expect(self, version: Earlier) -> None:  # noqa: B027
        """Say that `edits_before` will be asked for a version of another file."""

    def edits_before(self, versions: Sequence[Earlier]) -> list[PastEdit]:
        """Those that made some versions of other files, each before those that made its parents."""
        return []

    def ages(self, edits: Sequence[PastEdit]) -> Sequence[int]:
        """For putting them in order. They are given as they were traced."""
        return range(len(edits))


class SpooledEdits(PastEdits):
    """Of versions that come in one line."""

    def __init__(self, versions: Iterable[Version], resources: ExitStack, advance: Callable[[], None]) -> None:
        self._texts, self._numbers, self._count = SpooledTexts(resources), dict[str, int](), 0
        made: dict[str, PastEdit] = {}
        latest: list[str] = []
        for version in versions:
            check_pair(version.text, self.final.text if latest else version.text)
            key = self._texts.add(version.text)
            made.setdefault(key, PastEdit(key, latest, version._replace(text="")))
            self._numbers.setdefault(key, self._count)
            self.final, self._count, latest = version, self._count + 1, [key]
            advance()
        if not latest:
            raise BadInputError("there is no final version")
        self.edits = []
        while latest:
            self.edits.append(made[latest[0]])
            latest = list(self.edits[-1].parents)
        self._by_number = {self._numbers[edit.key]: edit for edit in self.edits}

    @property
    def count(self) -> int:
        return self._count

    def texts(self, edits: Sequence[PastEdit]) -> Iterator[Text]:
        return (self._texts[edit.key] for edit in edits)

    def arrival(self, edit: PastEdit) -> tuple[int, None]:
        return self._numbers[edit.key], None

    def version(self, number: int) -> Version:
        return self._by_number[number].details
