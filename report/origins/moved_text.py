"""Find text that a commit seems to have written, but took out of another file."""

import re
from array import array
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from ...align.symbols import symbols_of
from ...stream.git.edits import Edit, FileDifference, differences
from ...stream.git.file_history import GitFile
from ..text.characters import classes_for
from ..text.copies import CopyFinder, matches_in
from ..text.lines import as_str, with_lf
from ..text.matches import Match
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

_NO_LETTERS = re.compile(r"[\W_]+")

Range = tuple[int, int]


class MovedText(NamedTuple):
    origin: int
    edit: Edit  # that moved it
    source: FileDifference
    matches: list[Match]  # between the source as it was and the text


def _letters(text: str) -> int:
    return len(_NO_LETTERS.sub("", text))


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
        groups[-1][1:] = end, groups[-1][2] + _letters(text[start:end])
    passages: list[Range] = []
    for start, end, letters in groups:
        if letters >= LEAST_MOVE:
            start = text.rfind("\n", 0, start) + 1
            start = passages.pop()[0] if passages and passages[-1][1] >= start else start
            passages.append((start, text.find("\n", end - 1) + 1 or len(text)))
    return passages


def _long_enough(matches: list[Match], text: str, origins: "array[int]", origin: int) -> Iterator[Match]:
    groups: list[list[Match]] = []
    end = 0
    for match in matches:
        if not groups or match.column - end > _WIDEST_GAP:
            groups.append([])
        groups[-1].append(match)
        end = match.column + match.length
    for group in groups:
        own = (
            text[at] for _, column, length in group for at in range(column, column + length) if origins[at] == origin
        )
        if _letters("".join(own)) >= LEAST_MOVE:
            yield from group


class MoveFinder:
    def __init__(self, file: GitFile, long_run: int) -> None:
        self._file, self._find_kept, self._find_copies = file, KeptTextFinder(long_run), CopyFinder()

    def __call__(self, text: str, origins: "array[int]", edits: Mapping[int, Edit]) -> Iterator[MovedText]:
        """Into what is left of some edits in a text. They are given by their origins."""
        spans = defaultdict(list)
        for start, end, origin in spans_of(origins):
            if origin in edits and len(edits[origin].commit.parents) == 1:
                spans[origin].append((start, end))
        arrived = {
            origin: _Excerpt(text, ranges) for origin in sorted(spans) if (ranges := _passages(text, spans[origin]))
        }
        commits = [edits[origin].commit for origin in arrived]
        changed = differences(self._file.repository, [(commit.id, *commit.parents) for commit in commits])
        sources = [
            (origin, source)
            for origin, files in zip(arrived, changed, strict=True)
            for source in files
            if source.old_blob not in ("", source.blob, *edits[origin].parents) and source.path != edits[origin].path
        ]
        self._file.partial_clone.fetch([blob for _, one in sources for blob in (one.old_blob, one.blob) if blob])
        olds = self._texts([(source.old_path, source.old_blob) for _, source in sources])
        sharing = [pair for pair, old in zip(sources, olds, strict=True) if self._shares(old, arrived[pair[0]].text)]
        texts = self._texts(
            [side for _, one in sharing for side in ((one.old_path, one.old_blob), (one.path, one.blob))]
        )
        for (origin, source), old, new in zip(sharing, texts, texts, strict=True):
            matches = list(self._moved(self._removed(old, new), arrived[origin]))
            if matches := list(_long_enough(matches, text, origins, origin)):
                yield MovedText(origin, edits[origin], source, matches)

    def _texts(self, files: Sequence[tuple[str, str]]) -> Iterator[str]:
        return (with_lf(as_str(text)) for text in self._file.other_texts(files))

    def _shares(self, old: str, arrived: str) -> bool:
        shared = (_letters(arrived[at : at + size]) for _, at, size in self._find_copies(old, arrived))
        return sum(letters for letters in shared if letters >= _LEAST_SHARED) >= LEAST_MOVE

    def _removed(self, old: str, new: str) -> _Excerpt:
        kept = matches_in(self._find_kept.whole_lines(symbols_of(old), symbols_of(new)))
        bounds = [0, *(bound for place, _, length in kept for bound in (place, place + length)), len(old)]
        return _Excerpt(
            old, [(start, end) for start, end in zip(bounds[::2], bounds[1::2], strict=True) if start < end]
        )

    def _moved(self, removed: _Excerpt, arrived: _Excerpt) -> Iterator[Match]:
        if not self._shares(removed.text, arrived.text):
            return
        old, new = symbols_of(removed.text), symbols_of(arrived.text)
        classes_for(old)  # the word lists share its table
        for place, column, left in matches_in(self._find_kept(old, new)[0]):
            while left:
                (source_start, source_end), (start, end) = removed.range_from(place), arrived.range_from(column)
                length = min(left, source_end - source_start, end - start)
                yield Match(source_start, start, length)
                place, column, left = place + length, column + length, left - length
