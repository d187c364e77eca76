"""Pack a history's past versions into parcels. If one is faulty, those before it still come first."""

from array import array
from collections.abc import Iterable, Iterator

from bdiff.align import decode
from bdiff.align.parcel import Parcel, parcel_of
from bdiff.align.solver import Problem
from bdiff.align.symbols import Text
from bdiff.native import I32, workspace
from bdiff.native.vector import LANES
from bdiff.stream.history import History, Records

# A parcel is worth a hand-over between threads. The first are smaller, so that a caller sees a script early.
PARCEL_CHARACTERS = 1 << 19
_MOST_VERSIONS = 256
_SPELLINGS = {"bytes": decode.LINE_OF_BYTES, "utf-8": decode.LINE_OF_UTF8, "json": decode.JSON_STRING}


def from_texts(problem: Problem, pasts: Iterable[Text]) -> Iterator[Parcel]:
    held: list[Text] = []
    characters, most = 0, 1
    try:
        for past in pasts:
            problem.check(past)
            held.append(past)
            characters += len(past)
            if len(held) == most or characters >= PARCEL_CHARACTERS:
                full, held, characters, most = held, [], 0, min(2 * most, _MOST_VERSIONS)
                yield parcel_of(full)
    except Exception:
        if held:
            yield parcel_of(held)
        raise
    if held:
        yield parcel_of(held)


def _from_records(problem: Problem, stored: Iterable[Records]) -> Iterator[Parcel]:
    scratch = workspace(LANES, I32)
    for records in stored:
        bounds, lengths = array("q", records.bounds), array("q", records.bounds[::2])
        spelling = _SPELLINGS[records.spelling]
        decode.measure(memoryview(records.data), bounds, spelling, scratch, lengths)
        parcel, first = Parcel(records.data, spelling, bounds, lengths), 0
        for k, length in enumerate(lengths):
            # The reader says what is wrong with a record, or what it means after all.
            if length == decode.INVALID or length > problem.longest_past:
                if first < k:
                    yield parcel.cut(first, k)
                yield from from_texts(problem, [records.text(k)])
                first = k + 1
        if first < len(lengths):
            yield parcel.cut(first, len(lengths))


def from_history(problem: Problem, history: History) -> Iterator[Parcel]:
    stored = history._past_records()
    return from_texts(problem, history.pasts) if stored is None else _from_records(problem, stored)
