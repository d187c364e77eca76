"""Notice revisions that are missing between the exports, or the replies of an API, that hold one page."""

from collections.abc import Iterable
from typing import NamedTuple

from .version_store import VersionStore

_Order = tuple[int, int]  # a revision's time and its id


class _BatchStart(NamedTuple):
    order: _Order
    parent: int | None
    place: str


class RevisionBatches:
    """A revision that is missing inside one batch was deleted from the wiki, and is no gap."""

    def __init__(self) -> None:
        self._starts: dict[object, _BatchStart] = {}
        self._ends: dict[object, _Order] = {}
        self._textless: set[int] = set()  # the ids of revisions that are there, but are not stored

    def note(self, batch: object, place: str, order: _Order, parent: int | None, has_text: bool) -> None:
        if batch not in self._starts or order < self._starts[batch].order:
            self._starts[batch] = _BatchStart(order, parent, place)
        self._ends[batch] = max(order, self._ends.get(batch, order))
        if not has_text:
            self._textless.add(order[1])

    @property
    def follows(self) -> int | None:
        """The id of the revision before the first one."""
        return min(self._starts.values(), key=lambda start: start.order).parent if self._starts else None

    def gap(self, name: str, store: VersionStore, announced: Iterable[int] = ()) -> str | None:
        """`announced` are the ids of the revisions that a reply says come next."""
        causes = {id: f"{name} has a gap: a reply continues at revision {id}, which no reply has" for id in announced}
        reached: _Order | None = None
        for batch, (order, parent, place) in sorted(self._starts.items(), key=lambda item: item[1].order):
            if parent and reached and order > reached:
                causes.setdefault(
                    parent, f"there is a gap before {place}: it goes on from revision {parent}, which is not given"
                )
            reached = max(reached or order, self._ends[batch])
        absent = store.numbers_skipped(causes.keys() - self._textless)
        return causes[min(absent)] if absent else None
