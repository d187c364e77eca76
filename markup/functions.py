"""Minimise a document: find its tokens, search until the time is up, and write and check the answer."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import AnyStr, Generic

import numpy as np

from ..errors import BadInputError
from ..native import I32, U8, workspace
from .answers import MarkupAnswer, greedy_answer, own_answer
from .bound import lower_bound
from .meaning import Meaning
from .parse import NAMES
from .search import AnytimeSearch
from .tokens import Tokens, find_tokens, write_document

DEFAULT_TIME_LIMIT = 10
# Kept back from the search, to write the answer and check it.
_SECONDS_TO_FINISH_A_BYTE = 40e-9


@dataclass(frozen=True)
class Minimised(Generic[AnyStr]):
    document: AnyStr
    lower_bound: int  # no document with this meaning has fewer bytes

    @property
    def optimal(self) -> bool:
        return len(self.document) == self.lower_bound


def _tokens_of(meaning: Meaning) -> Tokens:
    room = len(meaning.text) + 1
    tokens = Tokens(
        needs=workspace(room, I32),
        starts=workspace(room, I32),
        anchors=workspace(room, I32),
        opening=np.zeros(room, np.uint8),
        closing=np.zeros(room, np.uint8),
    )
    find_tokens(meaning.needs, tokens)
    return tokens


def _written(meaning: Meaning, tokens: Tokens, answer: MarkupAnswer, size: int) -> bytes:
    if size >= len(meaning.document):
        return meaning.document
    output, stack = workspace(size, U8), workspace(len(answer.tags), I32)
    length = write_document(meaning.text, tokens, *answer, NAMES, stack, output)
    document = bytes(output[:length])
    if meaning.difference(Meaning(document, "the answer")) is not None:
        raise ValueError("the answer does not mean the same as the document, which is a fault in bdiff")
    return document


def minimise(
    document: AnyStr,
    time_limit: float = DEFAULT_TIME_LIMIT,
    *,
    name: str = "the document",
    progress: Callable[[int, int], object] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Minimised[AnyStr]:
    """The shortest document with this meaning that is found in `time_limit` seconds, or before `stop()` is true.

    `progress` often gets the best size so far, and the lower bound. `name` is for the message of a MarkupError.
    """
    if not time_limit >= 0:
        raise BadInputError(f"the time limit must be a number of seconds from 0, not {time_limit!r}")
    deadline = time.monotonic() + time_limit
    meaning = Meaning(document, name)
    deadline -= _SECONDS_TO_FINISH_A_BYTE * len(meaning.document)
    tokens = _tokens_of(meaning)
    needs, anchors = np.asarray(tokens.needs[: tokens.count]), np.asarray(tokens.anchors[: tokens.count])
    first = min(own_answer(meaning.parsed, anchors), greedy_answer(needs), key=lambda answer: answer.cost)
    search = AnytimeSearch(needs, first, lower_bound(needs), deadline)
    fixed_size = len(meaning.text) + tokens.collapsed_cost

    def report() -> None:
        if progress is not None:
            progress(min(fixed_size + search.cost, len(meaning.document)), fixed_size + search.bound)

    with suppress(MemoryError):  # a pass that has no room leaves the answer as it was
        for _ in search.run():
            report()
            if time.monotonic() >= deadline or (stop is not None and stop()):
                break
    report()
    written = _written(meaning, tokens, search.answer, fixed_size + search.cost)
    return Minimised(written.decode() if isinstance(document, str) else written, fixed_size + search.bound)
