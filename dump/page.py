"""One page: whether it is wanted, its history, and its rows."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing
from itertools import chain

from ..align.problem import Problem
from ..pipeline.versions import solve_versions
from ..stream.errors import GapError, HistoryError
from ..stream.history import Text, Version, time_of
from ..stream.io.version_store import VersionStore
from ..stream.mediawiki.export import Page, Revision
from ..stream.mediawiki.reader import Revisions
from .job import BLAME, EDITS, PASSAGES, SCRIPTS, Flags, PageKey
from .tables import Part

PageEvent = tuple[str, Page | Revision]  # with the name of its file

# MediaWiki's own, for an export that has neither <ns> nor a list of its namespaces.
_CANONICAL = {"Talk": 1, "Image": 6, "Image talk": 7} | {
    name + talk: 2 * number + bool(talk)
    for number, name in enumerate(["User", "Project", "File", "MediaWiki", "Template", "Help", "Category"], 1)
    for talk in ("", " talk")
}


def whole_number(text: str | None, digits: int = 18) -> int | None:
    return int(text) if text is not None and re.fullmatch(rf"\s*-?[0-9]{{1,{digits}}}\s*", text) else None


def key_of(page: Page) -> PageKey:
    return whole_number(page.id), page.title


def _namespace(page: Page) -> int:
    if (number := whole_number(page.ns, 9)) is not None:
        return number
    prefix, colon, _ = page.title.partition(":")
    return (page.site.namespaces or _CANONICAL).get(prefix, 0) if colon else 0


def _about(number: int, version: Version) -> dict[str, object]:
    return {"version": number, "revision_id": version.id, "time": time_of(version), "author": version.author}


class PageTask:
    def __init__(self, flags: Flags, name: str, parts: dict[str, Part], threads: int, allows_gaps: bool) -> None:
        self._flags, self._name, self._parts, self._threads = flags, name, parts, threads
        self.page: Page | None = None
        self._allows_gaps = allows_gaps

    def begin(self, events: Iterator[PageEvent]) -> Iterator[PageEvent]:
        """Read up to the first revision, by which the page is known. Returns the events from there."""
        for name, event in events:
            if isinstance(event, Revision):
                return chain([(name, event)], events)
            self.page = self.page or event
        return events

    def run(self, events: Iterator[PageEvent]) -> Counter[str]:
        """Write the page's rows, and count what was done."""
        flags = self._flags
        if self.page and flags.namespace is not None and _namespace(self.page) not in flags.namespace:
            return Counter(left_out=1)
        with ExitStack() as resources:
            added = Revisions(flags.options, resources)
            for name, event in events:
                if isinstance(event, Revision):
                    added.add(event, name)
                else:
                    self.page = self.page or event
            page, revisions = self._checked_page(), added.store
            added.check(self._name)
            if not self._allows_gaps and (cause := added.batches.gap(self._name, revisions)):
                raise GapError(cause)
            order = revisions.in_order()
            if len(order) < flags.min_versions:
                return Counter(left_out=1)
            final = revisions.version(order[-1])
            shared: dict[str, object] = {"page_id": whole_number(page.id), "title": page.title}
            shared |= {"namespace": _namespace(page), "final_revision_id": final.id}
            counts = Counter(pages=1, textless=revisions.skipped.total())
            if len(order) > 1:
                self._solve(shared, revisions, order[:-1], final.text, counts)
            if flags.edits:
                self._log(shared, map(revisions.version, order), counts)
            elif flags.blame:
                counts["spans"] = self._blame(shared, map(revisions.version, order))
            if flags.passages:
                counts["passages"] = self._passages(shared, map(revisions.version, order))
            return counts

    def _checked_page(self) -> Page:
        if self.page is None:
            raise HistoryError(f"{self._name}: the page has no <title>")
        for tag, text, digits in ("id", self.page.id, 18), ("ns", self.page.ns, 9):
            if text is not None and whole_number(text, digits) is None:
                raise HistoryError(f"{self._name}: the page's <{tag}> is {text[:40]!r}, which is not a number")
        return self.page

    def _solve(
        self,
        shared: dict[str, object],
        revisions: VersionStore,
        order: Sequence[int],
        final: Text,
        counts: Counter[str],
    ) -> None:
        problem = Problem(final, self._flags.B, self._flags.S, self._flags.effort)
        characters = cost = 0
        with closing(solve_versions(problem, [map(revisions.version, order)], self._threads)) as results:
            for number, (version, length, script) in enumerate(results):
                solved = {"length": length, "cost": script.cost, "script": script.format("rle")}
                self._parts[SCRIPTS].add(shared | _about(number, version) | solved)
                characters, cost = characters + length, cost + script.cost
        counts.update(rows=len(order), characters=characters, cost=cost)

    def _log(self, shared: dict[str, object], versions: Iterator[Version], counts: Counter[str]) -> None:
        """It also gives the spans, so that the page is traced once."""
        from ..report.origins.log.log_rows import edit_log

        log = edit_log(versions)
        for row in log.rows:
            self._parts[EDITS].add(shared | _about(row.version, row.details) | {"comment": row.comment} | row.figures)
        counts["edits"] = len(log.rows)
        if self._flags.blame:
            counts["spans"] = self._add_spans(shared, log.spans, lambda number: log.rows[number].details)

    def _add_spans(
        self, shared: dict[str, object], spans: Sequence[tuple[int, int, int]], version: Callable[[int], Version]
    ) -> int:
        for start, end, number in spans:
            self._parts[BLAME].add(shared | _about(number, version(number)) | {"start": start, "end": end})
        return len(spans)

    def _passages(self, shared: dict[str, object], versions: Iterator[Version]) -> int:
        from ..report import passages

        count = 0
        for life in passages(versions):
            own = {"text": life.text, "in": life.ins, "out": life.outs}
            self._parts[PASSAGES].add(shared | _about(life.version, life.details) | own)
            count += 1
        return count

    def _blame(self, shared: dict[str, object], versions: Iterator[Version]) -> int:
        from ..report import blame

        result = blame(versions)
        return self._add_spans(shared, result.spans, result.versions.__getitem__)
