"""Pick one page's versions from an input that may hold many, in one pass."""

import unicodedata
from collections.abc import Callable, Iterable
from typing import NamedTuple

from .errors import HistoryError

_NAMED = 3
# So many pages are remembered, to say what an input holds. A whole wiki has too many to keep.
_REMEMBERED = 1000
_ID_PREFIX = "id:"


class PageName(NamedTuple):
    title: str
    id: str | None

    def __str__(self) -> str:
        return f'"{self.title}"' if self.title or self.id is None else f"id {self.id}"


def normal_title(title: str) -> str:
    return " ".join(unicodedata.normalize("NFC", title).replace("_", " ").split())


def _listed(items: Iterable[object]) -> str:
    shown = list(dict.fromkeys(map(str, items)))
    return ", ".join(shown[:_NAMED]) + ", ..." * (len(shown) > _NAMED)


class PageChoice:
    """`wanted` is a title or else an id. `start_again` drops what was taken by its id, once a title matches."""

    def __init__(self, name: str, wanted: str | None, start_again: Callable[[], None], advice: str = "") -> None:
        self._advice = advice
        self._name, self._wanted, self._start_again = name, wanted, start_again
        self._title = None if wanted is None or wanted.startswith(_ID_PREFIX) else normal_title(wanted)
        self._id = None if wanted is None else wanted.removeprefix(_ID_PREFIX).strip()
        self._seen: dict[PageName, None] = {}
        self._titled: dict[str | None, None] = {}  # the ids of the pages with the wanted title
        self._nearly: str | None = None
        self._has_id = False

    @property
    def name(self) -> str:
        return self._name if self._wanted is None else f'"{self._wanted}" in {self._name}'

    def takes(self, page: PageName) -> bool:
        if len(self._seen) < _REMEMBERED:
            self._seen[page] = None
        if self._wanted is None:
            if len(self._seen) > _NAMED:
                self.check()
            return len(self._seen) == 1 or not self._has_several()
        if page.title == self._title:
            if not self._titled and self._has_id:
                self._start_again()
            self._titled[page.id] = None
            return True
        if self._title is not None and page.title.casefold() == self._title.casefold():
            self._nearly = page.title
        is_wanted = page.id == self._id and not self._titled
        self._has_id |= is_wanted
        return is_wanted

    def _has_several(self) -> bool:
        return len({page.title for page in self._seen}) > 1 or len({page.id for page in self._seen} - {None}) > 1

    def check(self) -> None:
        """Raises unless the pages so far hold just one that is meant."""
        name, seen = self._name, self._seen
        if self._wanted is None and len(set(map(str, seen))) > 1:
            ids = {page.id for page in seen}
            renamed = f", or if it is one that was renamed, add --page {_ID_PREFIX}{min(map(str, ids))}"
            advice = "choose one with --page" + (renamed if len(ids) == 1 and None not in ids else self._advice)
            raise HistoryError(f"{name} has several pages ({_listed(seen)}); {advice}")
        titled = self._titled if self._wanted is not None else {page.id: None for page in seen}
        if len(known := [id for id in titled if id is not None]) > 1:
            title = self._title or next(iter(seen)).title
            advice = f"choose one by its id, as in --page {_ID_PREFIX}{known[0]}"
            raise HistoryError(f'{name} has {len(known)} pages titled "{title}" (ids {_listed(known)}); {advice}')
        if self._wanted is not None and not self._titled and not self._has_id:
            others = f'; is it "{self._nearly}"?' if self._nearly else f"; it has {_listed(seen)}" if seen else ""
            raise HistoryError(f'{name} has no page "{self._wanted}"{others}')
