"""What the log's page holds for its script, as JSON.

Its *edits* are numbered: first the versions, then the log's other rows, such as those on branches, and then the commits
that wrote some of the final text in another file.
"""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Container, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ....stream.history import Version, time_of
from ...origins.blame import Credit
from ...origins.log.flow import FlowColumn
from ...origins.log.log_rows import EditLog
from ...origins.log.rows import LogRow
from ...text.lines import Lines
from ...text.sentences import SENTENCE_EDGE
from ..layout.captions import short_id, subject_of
from ..layout.display_text import one_line, visible

# They go with the sentence before them, but for a line's indent.
_BLANKS = re.compile(r"\s{0,999}\n|(?<=[^\n])[ \t]{0,999}|")


class PageEdit(NamedTuple):
    details: Version
    version: int
    row: LogRow | None  # None if it only wrote some of the final text in another file
    where: str = ""  # what it is to its version, if it is not that version
    logged: int | None = None  # its number among the edits of every branch


class CreditedText:
    """The final text of a log, with the edit that blame gives each part of it to."""

    def __init__(
        self, log: EditLog, credits: Sequence[Credit], merges: Container[object], is_newest_first: bool
    ) -> None:
        """`merges` has the ids of those, whose own changes are not all of their versions'."""
        self.log, self._credits, self._is_newest_first = log, credits, is_newest_first
        self.edits = [PageEdit(row.details, row.version, row) for row in log.rows]
        self._numbers = {edit.details: number for number, edit in enumerate(self.edits) if edit.details.id}
        self._logged = [self._add_row(number, row, merges) for number, row in (log.commit_rows or {}).items()]
        self._credited = list(map(self._number_of, credits))
        self._surviving, self._by_author = Counter[int](), Counter[str | None]()
        for edit, credit in zip(self._credited, credits, strict=True):
            self._surviving[edit] += credit.end - credit.start
            self._by_author[credit.edit.author] += credit.end - credit.start

    def _add(self, edit: PageEdit) -> int:
        self._numbers[edit.details] = len(self.edits)
        self.edits.append(edit)
        return len(self.edits) - 1

    def _add_row(self, logged: int, row: LogRow, merges: Container[object]) -> int:
        if row.details == self.log.rows[row.version].details and row.id not in merges:
            self.edits[row.version] = PageEdit(row.details, row.version, row)
            return row.version
        merged_in, _, _, deletes_file = row.in_git
        where = "merged in" if merged_in else "deletes the file after" if deletes_file else "its own part of"
        return self._add(PageEdit(row.details, row.version, row, where, logged))

    def _number_of(self, credit: Credit) -> int:
        version, name = self.edits[credit.version], credit.edit.name
        if credit.edit == version.details and (self.log.commit_rows is None or credit.edit.id is None):
            return credit.version
        where = "merged in" if name == version.details.name else f"written in {one_line(name or '')}, and here since"
        known = self._numbers.get(credit.edit)
        return self._add(PageEdit(credit.edit, credit.version, None, where)) if known is None else known

    def rank_of(self, number: int) -> tuple[bool, bool]:
        """It is lowest for an edit whose text survives, and highest for one that was reverted."""
        row = self.edits[number].row
        return not (self._surviving[number] or (row and row.surviving)), bool(row and row.reverted_by is not None)

    def _sentences(self, length: int) -> Iterator[list[int | str]]:
        """Each has the edit that wrote most of its letters, and then the edit and the text of each part in turn."""
        lines, ends = Lines(self.log.final), [credit.end for credit in self._credits]
        edges = (_BLANKS.match(lines.plain, found.start()) for found in SENTENCE_EDGE.finditer(lines.plain, 0, length))
        starts = sorted({0, *(min(lines.place_of(blanks.end()), length) for blanks in edges if blanks)} - {length})
        for start, end in pairwise([*starts, length]):
            parts, letters, signs = list[int | str](), Counter[int](), Counter[int]()
            for k in range(bisect_right(ends, start), min(bisect_right(ends, end - 1) + 1, len(ends))):
                credit, edit = self._credits[k], self._credited[k]
                fragments = lines.split(max(credit.start, start), min(credit.end, end))
                parts += edit, "\n".join(map(visible, fragments))
                letters[edit] += sum(map(str.isalnum, "".join(fragments)))
                signs[edit] += len("".join(fragments).strip())
            yield [max(letters, key=lambda edit: (letters[edit], signs[edit])), *parts]

    def overview(self, flow: Sequence[FlowColumn], length: int) -> dict[str, object]:
        """All but the drawn edits, with so many characters of the text."""
        log, counts = self.log, {own.author: own.edits for own in self.log.authors}
        authors = sorted(counts | dict(self._by_author), key=lambda author: -self._by_author[author])
        places = {author: k for k, author in enumerate(dict.fromkeys([*authors, *(row.author for row in log.rows)]))}
        by_id = {details.id: number for details, number in self._numbers.items()}

        def known(edit: PageEdit) -> list[object]:
            details, version, row, where, _ = edit
            about = short_id(details), time_of(details), places[details.author], subject_of(details), version, where
            name = one_line(details.name or "") if details.name != log.rows[version].name else ""
            if row is None:
                return [*about, name]
            _, reverts_to_id, reverted_by_id, _ = row.in_git
            fates = by_id.get(reverts_to_id, row.reverts_to), by_id.get(reverted_by_id, row.reverted_by)
            return [*about, name, row.length, row.inserted, row.restored, row.deleted, row.moved, row.surviving, *fates]

        return {
            "authors": [[one and one_line(one), counts.get(one, 0), self._by_author[one]] for one in places],
            "nameless": log.nameless,
            "isNewestFirst": self._is_newest_first,
            "versionCount": len(log.rows),
            "edits": list(map(known, self.edits)),
            "logged": None if log.commit_rows is None else self._logged,
            "owners": [number for owner in log.owners for number in (owner.version, places.get(owner.author, -1))],
            "flow": flow,
            "blankings": log.blankings,
            "sentences": list(self._sentences(length)),
        }
