"""Every wording that one sentence had, forwards and backwards from the last version that has some text."""

import re
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import ExitStack
from itertools import groupby, pairwise
from typing import NamedTuple

from ....errors import BadInputError
from ....pipeline.similarity import similarities
from ....stream.history import Version
from ...text.lines import as_str, with_lf
from ...text.sentences import SENTENCE_BREAK
from ..spooled_texts import SpooledTexts

# The similarity from which a new sentence is the next wording: in the version that lost the old one, and in any later
# one. If lower, a neighbour on the same subject takes its place. If higher, a heavy edit ends its life.
_LEAST_AT_ONCE, _LEAST_LATER = 0.35, 0.6
_REACH = 3000  # how far from some text the ends of its sentence are looked for
_BREAK = re.compile(SENTENCE_BREAK)


class Wording(NamedTuple):
    version: int
    details: Version  # without its text
    text: str  # with single spaces. It is empty where the sentence is removed


def _sentences(text: str) -> Iterator[tuple[int, int]]:
    return pairwise([0, *(found.end() for found in _BREAK.finditer(text)), len(text)])


def _spaced(text: str) -> str:
    return " ".join(text.split())


def _holding(text: str, wanted: str) -> list[str]:
    """The different sentences that have some text, whatever its blanks. Those that it spans are joined."""
    found = []
    for match in re.finditer(r"\s+".join(map(re.escape, wanted.split())), text):
        low = max(match.start() - _REACH, 0)
        near, first, last = text[low : match.end() + _REACH], match.start() - low, match.end() - low
        own = [(start, end) for start, end in _sentences(near) if start < last and first < end]
        found.append(_spaced(near[own[0][0] : own[-1][1]]))
    return list(dict.fromkeys(found))


def _changed_sentences(text: str, other: str) -> set[str]:
    """Those of the runs of lines that another version lacks, with the lines around, which they may go on in."""
    lines, known = text.split("\n"), set(other.split("\n"))
    near = sorted({at for k, line in enumerate(lines) if line not in known for at in range(max(k - 3, 0), k + 4)})
    runs = ([at for _, at in run] for _, run in groupby(enumerate(near), lambda one: one[1] - one[0]))
    parts = ("\n".join(lines[run[0] : run[-1] + 1]) for run in runs)
    return {_spaced(part[start:end]) for part in parts for start, end in _sentences(part)} - {""}


def _followed(wording: str, texts: Iterable[str]) -> Iterator[str]:
    """Its wording in each text, from the first on, which has it."""
    before, was_there = "", True
    for text in texts:
        if not (is_there := wording in _holding(text, wording)):
            others = sorted(_changed_sentences(text, before) - _changed_sentences(before, text))
            (scores,) = similarities([wording.lower().split()], [one.lower().split() for one in others], jobs=1)
            score, best = max(zip(scores, others, strict=True), default=(0, ""))
            if score >= (_LEAST_AT_ONCE if was_there else _LEAST_LATER) and best in _holding(text, best):
                wording, is_there = best, True
        before, was_there = text, is_there
        yield wording if is_there else ""


def _only_sentence(found: list[str], wanted: str, number: int) -> str:
    if not found:
        raise BadInputError(f"no version has the text {wanted!r}")
    if len(found) > 1:
        examples = " and ".join(repr(sentence[:80]) for sentence in found[:2])
        raise BadInputError(
            f"{wanted!r} is in {len(found)} sentences of version {number}, such as {examples}; give more of one"
        )
    (sentence,) = found
    if sum(start < end for start, end in _sentences(sentence)) > 1:
        raise BadInputError(f"{wanted!r} runs over several sentences; give a part of one")
    return sentence


def wordings(
    versions: Iterable[Version], wanted: str, skipped: Container[int], advance: Callable[[], None]
) -> Sequence[Wording]:
    """One for each version that changes it, oldest first."""
    if wanted.isspace():
        raise BadInputError("a sentence is found by its text, and blanks are not enough")
    with ExitStack() as resources:
        texts, held, found, anchor = SpooledTexts(resources), list[tuple[int, Version, str]](), list[str](), 0
        for number, version in enumerate(versions):
            if number not in skipped:
                if holding := _holding(text := with_lf(as_str(version.text)), wanted):
                    found, anchor = holding, len(held)
                held.append((number, version._replace(text=""), texts.add(text)))
            advance()
        sentence = _only_sentence(found, wanted, held[anchor][0] if held else 0)
        earlier, later = (
            list(_followed(sentence, (as_str(texts[key]) for *_, key in part)))
            for part in (held[anchor::-1], held[anchor:])
        )
    every = (Wording(*one[:2], text) for one, text in zip(held, earlier[:0:-1] + later, strict=True))
    changes = [next(group) for _, group in groupby(every, lambda wording: wording.text)]
    return changes if changes[0].text else changes[1:]
