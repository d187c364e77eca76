"""What the log's page holds for its script, as JSON.

Its *edits* are numbered: first the versions, and then the commits that wrote some of the final text on a branch or in
another file.
"""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from ....stream.history import Version, time_of
from ...compare.view import View
from ...origins.blame import Credit
from ...origins.log.flow import FlowColumn
from ...origins.log.log_rows import EditLog
from ...text.lines import Lines
from ...text.sentences import SENTENCE_EDGE
from ..layout.captions import short_id, subject_of, summary_notes, tally
from ..layout.display_text import one_line, visible
from ..layout.options import Layout
from .diff import html_file
from .page import escaped

# They go with the sentence before them, but for a line's indent.
_BLANKS = re.compile(r"\s{0,999}\n|(?<=[^\n])[ \t]{0,999}|")


class CreditedText:
    """The final text of a log, with the edit that blame gives each part of it to."""

    def __init__(self, log: EditLog, credits: Sequence[Credit], is_newest_first: bool) -> None:
        self.log, self._credits, self._is_newest_first = log, credits, is_newest_first
        self.commits: list[Credit] = []  # one of each edit that is no version
        rows = {(row.id, row.name): row.version for row in log.rows}
        self._edits = [self._number_of(credit, rows) for credit in credits]
        self.surviving, self._by_author = Counter[int](), Counter[str | None]()
        for edit, credit in zip(self._edits, credits, strict=True):
            self.surviving[edit] += credit.end - credit.start
            self._by_author[credit.edit.author] += credit.end - credit.start

    def _number_of(self, credit: Credit, numbers: dict[tuple[int | str | None, str | None], int]) -> int:
        if credit.edit == self.log.rows[credit.version].details:
            return credit.version
        if (key := (credit.edit.id, credit.edit.name)) not in numbers:
            numbers[key] = len(self.log.rows) + len(self.commits)
            self.commits.append(credit)
        return numbers[key]

    def _sentences(self, length: int) -> Iterator[list[int | str]]:
        """Each has the edit that wrote most of its letters, and then the edit and the text of each part in turn."""
        lines, ends = Lines(self.log.final), [credit.end for credit in self._credits]
        edges = (_BLANKS.match(lines.plain, found.start()) for found in SENTENCE_EDGE.finditer(lines.plain, 0, length))
        starts = sorted({0, *(min(lines.place_of(blanks.end()), length) for blanks in edges if blanks)} - {length})
        for start, end in pairwise([*starts, length]):
            parts, letters, signs = list[int | str](), Counter[int](), Counter[int]()
            for k in range(bisect_right(ends, start), min(bisect_right(ends, end - 1) + 1, len(ends))):
                credit, edit = self._credits[k], self._edits[k]
                fragments = lines.split(max(credit.start, start), min(credit.end, end))
                parts += edit, "\n".join(map(visible, fragments))
                letters[edit] += sum(map(str.isalnum, "".join(fragments)))
                signs[edit] += len("".join(fragments).strip())
            yield [max(letters, key=lambda edit: (letters[edit], signs[edit])), *parts]

    def overview(self, flow: Sequence[FlowColumn], length: int) -> dict[str, object]:
        """All but the drawn edits, with so many characters of the text."""
        log, edits = self.log, {own.author: own.edits for own in self.log.authors}
        authors = sorted(edits | dict(self._by_author), key=lambda author: -self._by_author[author])
        places = {author: k for k, author in enumerate(authors)}

        def known(edit: Version) -> tuple[object, ...]:
            return short_id(edit), time_of(edit), places[edit.author], subject_of(edit)

        return {
            "authors": [[one and one_line(one), edits.get(one, 0), self._by_author[one]] for one in authors],
            "nameless": log.nameless,
            "isNewestFirst": self._is_newest_first,
            "rows": [
                [
                    *known(row.details),
                    *(row.length, row.inserted, row.restored, row.deleted, row.moved, row.surviving),
                    *(row.reverts_to, row.reverted_by),
                ]
                for row in log.rows
            ],
            "commits": [
                [*known(edit), version, one_line(edit.name or "") * (edit.name != log.rows[version].name)]
                for _, _, version, edit, _ in self.commits
            ],
            "owners": [number for owner in log.owners for number in (owner.version, places.get(owner.author, -1))],
            "flow": flow,
            "blankings": log.blankings,
            "sentences": list(self._sentences(length)),
        }


def drawn_edit(view: View, heading: str) -> str:
    """`heading` is what the view stands under, if it is of a part of its version."""
    # The row has the counts, and those of a view differ a little, since it marks whole words.
    notes = "".join(f'<p class="note">{escaped(note)}</p>' for note in summary_notes([view]) if note != tally([view]))
    return notes + "".join(html_file([view], Layout(syntax=False), [heading]))
