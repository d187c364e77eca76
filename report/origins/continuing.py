"""Bring an `Authorship` up to date from a source that may repeat what it has, and refuse one that does not fit."""

from collections.abc import Iterator
from itertools import islice

from ...align.decode import INVALID, RAW_FORMATS, decode_one
from ...native import I32, workspace
from ...native.vector import LANES
from ...stream.errors import GapError
from ...stream.history import History, Version, source_of
from .authorship import Authorship
from .digests import digest_of, digest_of_symbols
from .state.state_file import StateError


def _is_older(version: Version, last: Version) -> bool:
    if version.time and last.time and version.time != last.time:
        return version.time.timestamp() < last.time.timestamp()
    return isinstance(version.id, int) and isinstance(last.id, int) and version.id < last.id


class Continuation:
    """It is given the versions of one source in turn. They are the whole history, or if they have ids any batch."""

    def __init__(self, authorship: Authorship, source: str, state: str) -> None:
        self._authorship, self._start = authorship, f"{source} does not continue {state}"
        self._state, self._saved = state, len(authorship)
        ids = {edit.version.id: number for number, edit in enumerate(authorship.edits)}
        self._numbers = ids if len(ids) == self._saved and None not in ids else {}
        self.given = 0  # how many versions
        self.follows: int | None = None  # the revision that the source goes on from, if it is to be checked
        self._next = 0  # the number that the next one should have

    @property
    def is_whole(self) -> bool:
        """Whether the source has had every version so far."""
        return self.given == self._next

    def _refusal(self, cause: str) -> StateError:
        return StateError(f"{self._start}: {cause}")

    def _check_new(self, version: Version) -> None:
        last = self._authorship.edits[-1].version
        if not self._numbers or version.id is None:
            advice = "versions with no ids of their own must be given from the first one on"
            raise self._refusal(f"its version {self.given} is not the saved one, and {advice}")
        if _is_older(version, last):
            raise self._refusal(f"revision {version.id} is not in it, but is older than its last one, {last.id}")
        if not self.given and version.name and last.name and version.name != last.name:
            advice = "if it was renamed, give the last saved revision too"
            raise self._refusal(f"it is of {version.name!r}, and not of {last.name!r}; {advice}")
        if not self.given and self.follows and self.follows not in self._numbers:
            raise GapError(f"{self._start}: it goes on from revision {self.follows}, and the state ends at {last.id}")

    def _number_of(self, version: Version) -> int:
        edits = self._authorship.edits
        if self.is_whole and self._next >= self._saved:
            return self._next
        if (
            self.is_whole
            and edits[self._next].version.id == version.id
            and edits[self._next].digest == digest_of(version.text)
        ):
            return self._next
        if (number := self._numbers.get(version.id)) is None:
            self._check_new(version)
            return len(edits)
        if edits[number].digest != digest_of(version.text):
            raise self._refusal(f"its revision {version.id} has another text than the saved one")
        if number < self._next:
            raise self._refusal(f"its revision {version.id} is saved already, but comes after a later or a new one")
        return number

    def take(self, version: Version) -> int:
        """Add the version unless it is there already, and return its number."""
        if self._saved and isinstance(version.text, bytes) != self._authorship.is_bytes:
            made = "with" if self._authorship.is_bytes else "without"
            raise StateError(f"{self._state} was made {made} --bytes, and must go on so")
        if (number := self._number_of(version)) == len(self._authorship):
            self._authorship.add(version)
            self._numbers.update({version.id: number} if self._numbers else {})
        self.given, self._next = self.given + 1, number + 1
        return number

    def finish(self) -> None:
        if not self._numbers and 0 < self.given < self._saved:
            raise self._refusal(f"it has only {self.given:,} of the {self._saved:,} saved versions")

    def unsaved(self, history: History) -> Iterator[Version]:
        """The versions to `take`. Saved ones with no ids are checked here, which is quicker from their stored bytes."""
        is_checked = not self._numbers and isinstance(history.final, bytes) == self._authorship.is_bytes
        digests = _past_digests(history)
        for edit, digest in zip(self._authorship.edits if is_checked else (), digests, strict=False):
            if digest != edit.digest:
                return islice(history.versions(), self.given, None)
            self.given = self._next = self._next + 1
        if self.given and next(digests, None) is None:
            return iter([history.final_version])
        return islice(history.versions(), self.given, None)


def _past_digests(history: History) -> Iterator[int]:
    """There are none if the source has no stored bytes to give."""
    raw_pasts, symbols = source_of(history).raw_pasts, workspace(0, I32)
    for raw in raw_pasts() if raw_pasts else ():
        for k, (start, end) in enumerate(zip(raw.bounds[::2], raw.bounds[1::2], strict=True)):
            if len(symbols) < end - start + LANES:
                symbols = workspace(2 * (end - start) + LANES, I32)
            length = decode_one(memoryview(raw.data), start, end, RAW_FORMATS[raw.raw_format], symbols)
            yield digest_of(raw.text(k)) if length == INVALID else digest_of_symbols(symbols[:length])
