"""The lines of a version, whichever line ends it uses."""

from bisect import bisect_right
from functools import cached_property
from itertools import accumulate

from ...align.symbols import Text

ENDING_NAMES = {"\n": "LF", "\r\n": "CRLF", "\r": "CR"}


def as_str(text: Text) -> str:
    """One character for each byte, if it is bytes. Those past ASCII become the surrogates of undecodable bytes."""
    return text if isinstance(text, str) else text.decode("ascii", "surrogateescape")


def as_given(text: str, as_bytes: bool) -> Text:
    """Undoes `as_str`."""
    return text.encode("ascii", "surrogateescape") if as_bytes else text


def with_lf(text: str) -> str:
    """The text with LF for every line end. A lone CR ends a line only in a text that has no LF."""
    if "\r" not in text:
        return text
    return text.replace("\r\n" if "\n" in text else "\r", "\n")


def _later_line_starts(text: str) -> list[int]:
    """The place after each LF."""
    return list(accumulate([len(line) + 1 for line in text.split("\n")[:-1]]))


class Lines:
    """A text, which may be a part of the file at `path` that starts at line `first_number`."""

    def __init__(self, text: Text, path: str | None = None, first_number: int = 1) -> None:
        self.text, self.unit = as_str(text), "byte" if isinstance(text, bytes) else "character"
        self.given, self.path, self.first_number = text, path, first_number
        self.has_cr = "\r" in self.text
        self._ending = "\r" if self.has_cr and "\n" not in self.text else "\n"
        self.plain = with_lf(self.text)

    @cached_property
    def _plain_starts(self) -> list[int]:
        return _later_line_starts(self.plain)

    @cached_property
    def _starts(self) -> list[int]:
        return _later_line_starts(self.text) if len(self.plain) < len(self.text) else self._plain_starts

    @cached_property
    def texts(self) -> list[str]:
        """Of its lines, without their ends."""
        return self.plain.removesuffix("\n").split("\n") if self.plain else []

    @property
    def end_number(self) -> int:
        """That of the line after its last."""
        return self.first_number + len(self.texts)

    @cached_property
    def longest(self) -> int:
        """The length of its longest line."""
        return max(map(len, self.texts), default=0)

    def plain_ends(self, start: int, end: int) -> list[int]:
        """The place of each LF in a range of `plain`."""
        starts = self._plain_starts
        return [after - 1 for after in starts[bisect_right(starts, start) : bisect_right(starts, end)]]

    def split(self, start: int, end: int) -> list[str]:
        """A range of the text, cut at its line ends and without them."""
        text = self.text[start:end]
        return (text.replace("\r\n", "\n") if self.has_cr else text).split(self._ending)

    def place_of(self, plain_place: int) -> int:
        """Where a place of `plain` is in the text."""
        if len(self.plain) == len(self.text) or not (line := bisect_right(self._plain_starts, plain_place)):
            return plain_place
        return plain_place + self._starts[line - 1] - self._plain_starts[line - 1]

    def number_at(self, place: int) -> int:
        return bisect_right(self._starts, place) + self.first_number

    def start_of(self, number: int) -> int:
        """The place of a line, or past the last one the end of the text."""
        before = number - self.first_number
        return 0 if before <= 0 else self._starts[before - 1] if before <= len(self._starts) else len(self.text)

    def end_of(self, number: int) -> int:
        """The place of a line's end."""
        return self.start_of(number) + len(self.texts[number - self.first_number])

    def count(self, start: int, end: int) -> int:
        """Of the lines that have a part in a range."""
        return self.number_at(end - 1) - self.number_at(start) + 1 if start < end else 0

    def numbers_in(self, start: int, end: int) -> range:
        """Those of the same lines."""
        return range(first := self.number_at(start), first + self.count(start, end))

    def starts_line(self, place: int) -> bool:
        return place == 0 or self.text[place - 1] == self._ending

    def ends_line(self, place: int) -> bool:
        return place == len(self.text) or self.text.startswith((self._ending, "\r\n"), place)
