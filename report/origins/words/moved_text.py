"""Find text that a commit seems to have written, but took out of another file."""

import re
from array import array
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from itertools import accumulate, chain
from typing import NamedTuple

from ....align.symbols import symbols_of
from ....stream.git.blobs import Blobs
from ....stream.git.edits import ChangedFiles, Edit, FileDifference, differences
from ....stream.git.file_history import GitFile
from ...text.characters import classes_for
from ...text.exact_copies import CopyFinder, matches_in
from ...text.line_diff import LineComparer
from ...text.lines import as_str, with_lf
from ...text.matches import Match, Range
from .kept_text import KeptTextFinder
from .origin_arrays import spans_of

# A move has this many letters and digits, as for `git blame -C`. If lower, stock lines seem to move between files.
# If higher, a short function goes to whoever moved it.
LEAST_MOVE = 40
# Its parts lie at most this far apart. If higher, stock phrases add up to a move. If lower, each edit cuts it in two.
_WIDEST_GAP = 40
# A file is compared closely only if it shares runs of this many letters and digits. If higher, a move with an edit in
# every line is missed. Lower ones cost time.
_LEAST_SHARED = 12
LISTINGS_AT_ONCE = 2  # git lists the commits of so many other files while one is traced

_NO_LETTERS = re.compile(r"[\W_]+")
_ASCII_SIGNS = bytes(point for point in range(128) if not chr(point).isalnum())

_Move = tuple[FileDifference, str, list[Match]]  # the source, its old text, and the matches with that


class MovedRange(NamedTuple):
    origin: int
    edit: Edit  # that moved it
    source: FileDifference
    matches: list[Match]  # between the source as it was and the text


def letters_in(text: str) -> int:
    """With the digits."""
    return len(text.encode().translate(None, _ASCII_SIGNS) if text.isascii() else _NO_LETTERS.sub("", text))


class _Excerpt:
    """Some ranges of a text, joined."""

    def __init__(self, text: str, ranges: Sequence[Range]) -> None:
        self.text, self._ranges = "".join(text[start:end] for start, end in ranges), ranges
        self._starts = list(accumulate((end - start for start, end in ranges), initial=0))

    def range_from(self, place: int) -> Range:
        """Where a place is in the whole text, and where its range ends."""
        k = bisect_right(self._starts, place) - 1
        return self._ranges[k][0] + place - self._starts[k], self._ranges[k][1]


def _passages(text: str, spans: Sequence[Range]) -> list[Range]:
    """The groups of whole lines in which the spans are enough for a move."""
    groups: list[list[int]] = []
    for start, end in spans:
        if not groups or start - groups[-1][1] > _WIDEST_GAP:
            groups.append([start, end, 0])
        groups[-1][1:] = end, groups[-1][2] + letters_in(text[start:end])
    passages: list[Range] = []
    for start, end, letters in groups:
        if letters >= LEAST_MOVE:
            start = text.rfind("\n", 0, start) + 1
            start = passages.pop()[0] if passages and passages[-1][1] >= start else start
            passages.append((start, text.find("\n", end - 1) + 1 or len(text)))
    return passages


def _long_enough(matches: list[Match], own_part: Callable[[Match], str]) -> Iterator[Match]:
    groups: list[list[Match]] = []
    end = 0
    for match in matches:
        if not groups or match.column - end > _WIDEST_GAP:
            groups.append([])
        groups[-1].append(match)
        end = match.column + match.length
    for group in groups:
        if letters_in("".join(map(own_part, group))) >= LEAST_MOVE:
            yield from group


def _other_files(edit: Edit, changed: Iterable[FileDifference]) -> list[FileDifference]:
    """Those that text may have been taken out of."""
    return [one for one in changed if one.old_blob not in ("", one.blob, *edit.parents) and one.path != edit.path]


class MoveFinder:
    def __init__(self, file: GitFile, long_run: int, resources: ExitStack) -> None:
        self._file, self._find_kept, self._find_copies = file, KeptTextFinder(long_run), CopyFinder()
        self._kept_lines = LineComparer()
        self._blobs, self._changed_files = Blobs(file.repository, resources), ChangedFiles(file.repository, resources)

    def __call__(self, text: str, origins: "array[int]", edits: Mapping[int, Edit]) -> Iterator[MovedRange]:
        """Into what is left of some edits in a text. They are given by their origins."""
        spans = defaultdict(list)
        for start, end, origin in spans_of(origins):
            if origin in edits:
                spans[origin].append((start, end))
        arrivals = {
            origin: found for origin in sorted(spans) if (found := self._arrival(edits[origin], text, spans[origin]))
        }
        self._fetch(source for _, sources in arrivals.values() for source in sources)
        for origin, arrival in arrivals.items():

            def own_part(match: Match, origin: int = origin) -> str:
                return "".join(text[at] for at in range(match.column, match.column_end) if origins[at] == origin)

            for source, _, matches in self._moves(*arrival, own_part):
                if matches:
                    yield MovedRange(origin, edits[origin], source, matches)

    def sharing(self, edit: Edit, text: str, added: Iterable[Range]) -> Iterator[_Move]:
        """The other files that had some of the text in these ranges of what an edit made. It may have moved none."""
        if arrival := self._arrival(edit, text, [(start, end) for start, end in added if start < end]):
            yield from self._moves(*arrival, lambda match: text[match.column : match.column_end])

    def _arrival(self, edit: Edit, text: str, spans: Sequence[Range]) -> tuple[_Excerpt, list[FileDifference]] | None:
        """The text that may have been moved in, and the files that it may be from."""
        if len(edit.commit.parents) != 1 or not (ranges := _passages(text, spans)):
            return None
        return _Excerpt(text, ranges), _other_files(edit, self._changed_files(edit.commit.id, *edit.commit.parents))

    def fetch_ahead(self, edits: Iterable[Edit]) -> None:
        """In a partial clone, all that `sharing` may read for these edits, which would be a request for each."""
        if self._file.partial_clone.remotes and (plain := [edit for edit in edits if len(edit.commit.parents) == 1]):
            changed = differences(self._file.repository, [(edit.commit.id, *edit.commit.parents) for edit in plain])
            self._fetch(chain.from_iterable(map(_other_files, plain, changed)))

    def _fetch(self, sources: Iterable[FileDifference]) -> None:
        self._file.partial_clone.fetch([blob for one in sources for blob in (one.old_blob, one.blob) if blob])

    def _moves(
        self, arrived: _Excerpt, sources: Sequence[FileDifference], own_part: Callable[[Match], str]
    ) -> Iterator[_Move]:
        olds = self._texts([(source.old_path, source.old_blob) for source in sources])
        for source, old in [pair for pair in zip(sources, olds, strict=True) if self._shares(pair[1], arrived.text)]:
            (new,) = self._texts([(source.path, source.blob)])
            yield source, old, list(_long_enough(list(self._moved(self._removed(old, new), arrived)), own_part))

    def _texts(self, files: Sequence[tuple[str, str]]) -> Iterator[str]:
        return (with_lf(as_str(text)) for text in self._file.other_texts(files, self._blobs))

    def _shares(self, old: str, arrived: str) -> bool:
        shared = (letters_in(arrived[at : at + size]) for _, at, size in self._find_copies(old, arrived))
        return any(total >= LEAST_MOVE for total in accumulate(size for size in shared if size >= _LEAST_SHARED))

    def _removed(self, old: str, new: str) -> _Excerpt:
        kept = matches_in(self._kept_lines(symbols_of(old), symbols_of(new)))
        bounds = [0, *(bound for place, _, length in kept for bound in (place, place + length)), len(old)]
        return _Excerpt(
            old, [(start, end) for start, end in zip(bounds[::2], bounds[1::2], strict=True) if start < end]
        )

    def _moved(self, removed: _Excerpt, arrived: _Excerpt) -> Iterator[Match]:
        if not self._shares(removed.text, arrived.text):
            return
        old, new = symbols_of(removed.text), symbols_of(arrived.text)
        classes_for(old), classes_for(new)  # the word lists share its table
        for place, column, left in matches_in(self._find_kept(old, new)[0]):
            while left:
                (source_start, source_end), (start, end) = removed.range_from(place), arrived.range_from(column)
                length = min(left, source_end - source_start, end - start)
                yield Match(source_start, start, length)
                place, column, left = place + length, column + length, left - length
