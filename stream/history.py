"""A history that has been opened: its final version at hand, and the past ones read as they are asked for."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from itertools import islice
from operator import attrgetter, index
from typing import TYPE_CHECKING, Literal, NamedTuple, Self

from .short_repr import short_repr

if TYPE_CHECKING:
    from datetime import datetime
else:
    datetime = object  # importing it, or compiling a quoted annotation, would slow every start

Text = str | bytes


class Version(NamedTuple):
    """A text, and whatever its source knows of it."""

    text: Text
    id: int | str | None = None  # a revision's number, or a commit's hash
    time: datetime | None = None  # in UTC
    author: str | None = None
    comment: str | None = None
    name: str | None = None  # of its file, or the title of its page

    def __repr__(self) -> str:
        return short_repr(self)


def time_of(version: Version) -> str | None:
    return None if version.time is None else version.time.isoformat().replace("+00:00", "Z")


def details_of(version: Version) -> dict[str, int | str]:
    """What is known of a version apart from its text, as JSON can hold it."""
    details = version._asdict()
    del details["text"]
    details["time"] = time_of(version)
    return {field: value for field, value in details.items() if value is not None}


def fingerprint(text: Text) -> int:
    """To tell within one run whether a text was seen before. Digests that are stored are xxHash's."""
    import mmh3

    return mmh3.hash128(text if isinstance(text, bytes) else text.encode(errors="surrogatepass"))


class RawVersions(NamedTuple):
    """Consecutive versions as they are stored, for a caller that can decode the ordinary ones faster itself."""

    data: bytes
    bounds: list[int]  # each one's start and end, in turn
    raw_format: Literal["bytes", "utf-8", "json"]
    text: Callable[[int], Text]  # decodes one, with any warning or error that it calls for


class HistorySource(NamedTuple):
    """What a reader provides."""

    final: Version
    pasts: Callable[[], Iterator[Version]]
    length: Callable[[], int]  # counts all the versions
    raw_pasts: Callable[[], Iterator[RawVersions]] | None = None
    git_file: object = None  # which `git_file_of` gives with its type
    mark_of: Callable[[Version], bytes] = lambda _: b""  # the byte-order mark of a whole file that has been read
    follows: int | None = None  # the id of the revision that the first one was made from, if the source names one


class History:
    """Iterating gives every version's text, oldest first, and can be done again until it is closed."""

    def __init__(self, source: HistorySource, resources: ExitStack) -> None:
        self._source = source
        self._count: int | None = None
        self._cursor: tuple[int, Iterator[Text]] | None = None  # the texts from a number on
        self._resources, self._is_closed = resources, False

    @property
    def final(self) -> Text:
        return self._source.final.text

    @property
    def final_version(self) -> Version:
        return self._source.final

    @property
    def pasts(self) -> Iterator[Text]:
        """A new iterator over the texts before the final one."""
        return (version.text for version in self.past_versions())

    def past_versions(self) -> Iterator[Version]:
        yield from source_of(self).pasts()

    def versions(self) -> Iterator[Version]:
        """Every version, with what is known of it. The last is the final one."""
        yield from self.past_versions()
        yield self._source.final

    def __iter__(self) -> Iterator[Text]:
        return (version.text for version in self.versions())

    def __len__(self) -> int:
        """The number of versions, the final one included. It may take a pass over the input."""
        if self._count is None:
            self._count = self._source.length()
        return self._count

    def __getitem__(self, number: int) -> Text:
        """A version's text. The versions before it are read, unless an earlier one was the last to be asked for."""
        if not -len(self) <= (number := index(number)) < len(self):
            raise IndexError(f"there is no version {number}: the versions are 0 to {len(self) - 1}")
        if (number := number % len(self)) == len(self) - 1:
            return self.final
        place, texts = (
            self._cursor
            if self._cursor and self._cursor[0] <= number
            else (0, map(attrgetter("text"), source_of(self).pasts()))
        )
        self._cursor = None
        text = next(islice(texts, number - place, None))
        self._cursor = number + 1, texts
        return text

    def __repr__(self) -> str:
        return f"<History{', closed' if self._is_closed else ''}: its final version has the length {len(self.final):,}>"

    def close(self) -> None:
        self._is_closed, self._cursor = True, None
        self._resources.close()

    __del__ = close

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def source_of(history: History) -> HistorySource:
    """What the reader of an open history provides. It is a function so as not to be public."""
    if history._is_closed:
        raise ValueError("the history is closed")
    return history._source
