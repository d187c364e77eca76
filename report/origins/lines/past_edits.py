"""The edits that lines are traced back through, and the history of one document among them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from ....align.symbols import check_pair
from ....errors import BadInputError
from ....stream.history import Version
from ...text.matches import Range
from ..held_texts import HeldTexts, StoredText
from ..spooled_texts import SpooledTexts
from .line_edit import LineEdit

if TYPE_CHECKING:
    from ....stream.git.edits import Edit
    from ....stream.git.file_history import GitFile
    from ..words.moved_text import OtherFiles


@dataclass(eq=False, slots=True)
class PastEdit:
    """The first edit that made some text. So a revert is none, and neither is anything that it undid."""

    age: int  # it is lower than those of the edits that it was made from
    text: StoredText
    path: str | None = None
    in_git: "Edit | None" = None
    is_ignored: bool = False
    is_boundary: bool = False  # it stands for everything before the range that is read
    parents: "list[PastEdit] | None" = None  # once `PastEdits.parents` has found them


class Earlier(NamedTuple):
    """A version that lines are traced into."""

    edit: PastEdit
    path: str | None = None  # if it is of another file


class PastEdits:
    def __init__(self) -> None:
        self.texts = HeldTexts()

    def parents(self, edit: PastEdit) -> Sequence[PastEdit]:
        return edit.parents or ()

    def other_files(self, edit: PastEdit, lines: LineEdit) -> "OtherFiles | None":
        """Those that an edit changed too, and that had some of what it added."""
        return None

    def in_other_file(self, others: "OtherFiles", place: Range) -> tuple[Earlier, Range]:
        raise NotImplementedError


class Document(ABC):
    """Its `last` edit made its `final` version."""

    last: PastEdit
    final: Version
    count: int  # of the versions, at least up to the final one
    file: "GitFile | None" = None

    @abstractmethod
    def details(self, edits: Sequence[PastEdit]) -> list[Version]:
        """Of each, without its text."""

    @abstractmethod
    def arrival(self, edit: PastEdit) -> tuple[int, str | None]:
        """The number of the version that has an edit first, and the merge that brought it."""

    @abstractmethod
    def versions(self, numbers: Sequence[int]) -> list[Version]:
        """Some that edits arrived in, without their texts."""


class SpooledDocument(Document):
    """Of versions that come in one line. The age of an edit is the number of its version, negated."""

    def __init__(self, versions: Iterable[Version], resources: ExitStack, advance: Callable[[], None]) -> None:
        texts, made, self._details, self.count = SpooledTexts(resources), dict[str, PastEdit](), dict[int, Version](), 0
        for version in versions:
            check_pair(version.text, self.final.text if made else version.text)
            if (key := texts.add(version.text)) not in made:
                parents, self._details[self.count] = [self.last] if made else [], version._replace(text="")
                made[key] = PastEdit(-self.count, StoredText(key, partial(texts.__getitem__, key)), parents=parents)
            self.final, self.last, self.count = version, made[key], self.count + 1
            advance()
        if not made:
            raise BadInputError("there is no final version")

    def details(self, edits: Sequence[PastEdit]) -> list[Version]:
        return self.versions([-edit.age for edit in edits])

    def arrival(self, edit: PastEdit) -> tuple[int, None]:
        return -edit.age, None

    def versions(self, numbers: Sequence[int]) -> list[Version]:
        return [self._details[number] for number in numbers]
