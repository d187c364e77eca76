"""Find text that a commit seems to have written, but took out of another file."""

from array import array
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import accumulate
from operator import itemgetter
from typing import NamedTuple

from ....align.symbols import symbols_of
from ....stream.errors import HistoryError
from ....stream.git.contents import Contents
from ....stream.git.edits import CommittedFile, Edit, EditGraph
from ....stream.io.binary import is_binary
from ...text.characters import classes_for
from ...text.exact_copies import matches_in
from ...text.matches import Match, Range
from ..held_texts import HeldTexts, StoredText
from .kept_text import KeptTextFinder
from .origin_arrays import spans_of
from .shared_letters import SharedLetters, letters_in

# A move has this many letters and digits, as for `git blame -C`. If lower, stock lines seem to move between files.
# If higher, a short function goes to whoever moved it.
LEAST_MOVE = 40
# Its parts lie at most this far apart. If higher, stock phrases add up to a move. If lower, each edit cuts it in two.
_WIDEST_GAP = 40
_BETWEEN_FILES = "\n\0\n"  # where their texts are joined. It ends a last line, and no blank line seems to go on past it


class MovedRange(NamedTuple):
    origin: int
    source: CommittedFile
    matches: list[Match]  # between the source as it was and the text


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


class OtherFiles:
    """Some files as they were before a commit, joined into one `text`, so that one search covers them all."""

    def __init__(self, texts: Mapping[CommittedFile, str], shared_letters: int) -> None:
        self.files, self.text = list(texts), _BETWEEN_FILES.join(texts.values())
        self.starts = list(accumulate((len(text) + len(_BETWEEN_FILES) for text in texts.values()), initial=0))
        self.shared_letters = shared_letters  # about the most that one of them has of the text that arrived
        self.moved: list[Match] = []

    def own_range(self, start: int, end: int) -> tuple[CommittedFile, Range]:
        k = bisect_right(self.starts, start) - 1
        first, after = self.starts[k], self.starts[k + 1] - len(_BETWEEN_FILES)
        return self.files[k], (min(start, after - 1) - first, min(end, after) - first)


class MoveFinder:
    def __init__(self, graph: EditGraph, contents: Contents, texts: HeldTexts, long_run: int) -> None:
        self._graph, self._contents, self._texts = graph, contents, texts
        self._find_kept, self._unreadable = KeptTextFinder(long_run), set[str]()

    def __call__(self, text: str, origins: "array[int]", edits: Mapping[int, Edit]) -> Iterator[MovedRange]:
        """Into what is left of some edits in a text. They are given by their origins."""
        spans = defaultdict(list)
        for start, end, origin in spans_of(origins):
            if origin in edits:
                spans[origin].append((start, end))
        self.fetch_ahead(edits[origin] for origin in spans if _passages(text, spans[origin]))
        for origin in sorted(spans):

            def own_part(match: Match, origin: int = origin) -> str:
                return "".join(text[at] for at in range(match.column, match.column_end) if origins[at] == origin)

            if others := self.search(edits[origin], text, spans[origin], own_part):
                by_file = defaultdict(list)
                for match in others.moved:
                    file, (start, end) = others.own_range(match.source_start, match.source_end)
                    by_file[file].append(Match(start, match.column, end - start))
                yield from (MovedRange(origin, *found) for found in by_file.items())

    def _sources(self, edit: Edit) -> list[tuple[CommittedFile, CommittedFile]]:
        """The files that an edit may have taken text out of, before and after it."""
        if len(parents := self._graph.commits.parents.get(edit.commit, [])) != 1:
            return []
        own = "", *(parent.blob for parent in edit.parents)
        return [
            (CommittedFile(parents[0], path, old_blob), CommittedFile(edit.commit, path, blob))
            for path, old_blob, blob in self._graph.changes.of(edit.commit)
            if old_blob != blob and old_blob not in own and path != edit.path
        ]

    def fetch_ahead(self, edits: Iterable[Edit]) -> None:
        """In a partial clone, all that `search` may read for these edits, which would be a request for each."""
        if (clone := self._graph.partial_clone).remotes:
            clone.fetch([file.blob for edit in edits for sides in self._sources(edit) for file in sides if file.blob])

    def _stored(self, file: CommittedFile) -> StoredText:
        return StoredText(file.blob, partial(self._contents.other_text, file))

    def _read(self, files: Sequence[CommittedFile]) -> Iterator[str | None]:
        """None for one that is binary or cannot be read."""
        unread = (file.blob for file in files if file.blob not in self._texts and file.blob not in self._unreadable)
        self._contents.blobs.expect(unread)
        for file in files:
            try:
                text = None if file.blob in self._unreadable else self._texts.text(self._stored(file))
            except HistoryError:
                text = None
            if text is None or is_binary(text):
                self._unreadable.add(file.blob)
            yield None if file.blob in self._unreadable else text

    def search(
        self, edit: Edit, text: str, added: Sequence[Range], own_part: Callable[[Match], str]
    ) -> OtherFiles | None:
        """Those that had some of these ranges of a text, if any did. `own_part` is what of a match the edit wrote."""
        if not (ranges := _passages(text, added)) or not (sources := dict(self._sources(edit))):
            return None
        count_shared = SharedLetters((arrived := _Excerpt(text, ranges)).text)
        olds = zip(sources, self._read(list(sources)), strict=True)
        sharing = [(count, file, old) for file, old in olds if old and (count := count_shared(old)) >= LEAST_MOVE]
        if not sharing:
            return None
        sharing.sort(key=itemgetter(0), reverse=True)  # text that several have is taken from the first
        others = OtherFiles({file: old for _, file, old in sharing}, sharing[0][0])
        news, removed = self._read([sources[file] for file in others.files]), list[Range]()
        for (_, file, old), first, new in zip(sharing, others.starts, news, strict=False):
            gaps = self._texts.changes(self._stored(file), self._stored(sources[file])).gaps if new else None
            own = [(0, len(old))] if gaps is None else [gap[:2] for gap in gaps if gap[0] < gap[1]]
            if count_shared("".join(old[start:end] for start, end in own)) >= LEAST_MOVE:
                removed += ((first + start, first + end) for start, end in own)
        if removed:
            others.moved = list(_long_enough(list(self._moved(_Excerpt(others.text, removed), arrived)), own_part))
        return others

    def _moved(self, removed: _Excerpt, arrived: _Excerpt) -> Iterator[Match]:
        old, new = symbols_of(removed.text), symbols_of(arrived.text)
        classes_for(old), classes_for(new)  # the word lists share its table
        for place, column, left in matches_in(self._find_kept(old, new)[0]):
            while left:
                (source_start, source_end), (start, end) = removed.range_from(place), arrived.range_from(column)
                length = min(left, source_end - source_start, end - start)
                yield Match(source_start, start, length)
                place, column, left = place + length, column + length, left - length
