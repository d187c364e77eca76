"""Pack past versions into buffers for the solver. If one cannot be read, those before it still come first."""

from array import array
from collections.abc import Iterable, Iterator

from ..align import decode
from ..align.packed import PackedVersions, pack_versions
from ..align.problem import Problem
from ..align.symbols import Text
from ..align.version_decoder import measure, new_version_decoder
from ..native import I32, workspace
from ..stream.history import History, RawVersions, source_of

# A pack ends at this size. Smaller ones spend more on being handed to a thread, and larger ones keep it waiting. The
# first few are smaller still, so that a caller sees a script early.
PACK_CHARACTERS = 1 << 19
_MOST_VERSIONS = 256


def from_texts(problem: Problem, pasts: Iterable[Text]) -> Iterator[PackedVersions]:
    texts: list[Text] = []
    characters, most = 0, 1
    try:
        for past in pasts:
            problem.check(past)
            texts.append(past)
            characters += len(past)
            if len(texts) == most or characters >= PACK_CHARACTERS:
                full, texts, characters, most = texts, [], 0, min(2 * most, _MOST_VERSIONS)
                yield pack_versions(full)
    except Exception:
        if texts:
            yield pack_versions(texts)
        raise
    if texts:
        yield pack_versions(texts)


def _from_raw(problem: Problem, raw_pasts: Iterable[RawVersions]) -> Iterator[PackedVersions]:
    decoder, nothing = new_version_decoder(), workspace(0, I32)
    for raw in raw_pasts:
        bounds, lengths = array("q", raw.bounds), array("q", raw.bounds[::2])
        raw_format = decode.RAW_FORMATS[raw.raw_format]
        measure(decoder, memoryview(raw.data), bounds, raw_format, nothing, lengths)
        packed, first = PackedVersions(raw.data, raw_format, bounds, lengths), 0
        for k, length in enumerate(lengths):
            # The reader says what is wrong with a record, or what it means after all.
            if length == decode.INVALID or length > problem.longest_past:
                if first < k:
                    yield packed.cut(first, k)
                yield from from_texts(problem, [raw.text(k)])
                first = k + 1
        if first < len(lengths):
            yield packed.cut(first, len(lengths))


def from_history(problem: Problem, history: History) -> Iterator[PackedVersions]:
    raw_pasts = source_of(history).raw_pasts
    return from_texts(problem, history.pasts) if raw_pasts is None else _from_raw(problem, raw_pasts())


def from_groups(problem: Problem, groups: Iterable[Iterable[Text]]) -> Iterator[PackedVersions]:
    """No pack waits for the next group."""
    return (packed for texts in groups for packed in from_texts(problem, texts))
