"""Every wording that one sentence had, forwards and backwards from the last version that has some text."""

import re
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import ExitStack
from itertools import groupby, pairwise
from typing import NamedTuple

from ....errors import BadInputError
from ....pipeline.similarity import similarities
from ....stream.change import FileChange, Hunk
from ....stream.history import Text, Version
from ...text.lines import as_str, with_lf
from ...text.sentences import SENTENCE_BREAK
from ..spooled_texts import SpooledTexts
from .commit_edits import CommitEdits
from .picked_edits import ListedEdit

# The similarity from which a new sentence is the next wording: within a few versions of the old one, and in any later
# one. If lower, a neighbour on the same subject takes its place. If higher, a heavy edit ends its life.
_LEAST_SOON, _LEAST_LATER, _FEW_VERSIONS = 0.35, 0.85, 3
_REACH = 3000  # how far from some text the ends of its sentence are looked for
_NEAR_LINES = 6  # and in how many lines, from one that changed
_BREAK = re.compile(SENTENCE_BREAK)
_UNSPACED = "[\u3000-\u9fff\uff00-\uffef]"  # Chinese and Japanese
# The marks of a quotation, and a line end that stands for no space.
_LAYOUT = re.compile(rf"(?m:^[ \t]*>[> ]*)|\n(?<={_UNSPACED}\n)[> \t]*(?={_UNSPACED})")
_WORD = re.compile(rf"{_UNSPACED}|(?:(?!{_UNSPACED})\w)+")


class Wording(NamedTuple):
    version: int
    details: Version  # without its text
    text: str  # with single spaces. It is empty where the sentence is removed


def _sentences(text: str) -> Iterator[tuple[int, int]]:
    return pairwise([0, *(found.end() for found in _BREAK.finditer(text)), len(text)])


def _spaced(text: str) -> str:
    return " ".join(text.split())


def _plain(text: Text) -> str:
    return _LAYOUT.sub("", with_lf(as_str(text)))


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
    """Those near where its lines differ from another version's. The first and the last of each place may be cut."""
    lines, known = text.split("\n"), set(pairwise(["", *other.split("\n"), ""]))
    changed = (k for k, pair in enumerate(pairwise(["", *lines, ""])) if pair not in known)
    near = sorted({at for k in changed for at in range(max(k - _NEAR_LINES, 0), k + _NEAR_LINES)})
    runs = ([at for _, at in run] for _, run in groupby(enumerate(near), lambda one: one[1] - one[0]))
    parts = ("\n".join(lines[run[0] : run[-1] + 1]) for run in runs)
    return {_spaced(part[start:end]) for part in parts for start, end in _sentences(part)} - {""}


def _followed(wording: str, texts: Iterable[str]) -> Iterator[str]:
    """Its wording in each text, from the first on, which has it."""
    before, absences = "", 0
    for text in texts:
        if not (is_there := wording in _holding(text, wording)):
            others = sorted(_changed_sentences(text, before) - _changed_sentences(before, text))
            words = [_WORD.findall(one.lower()) for one in (wording, *others)]
            (scores,) = similarities(words[:1], words[1:], jobs=1)
            least = _LEAST_SOON if absences < _FEW_VERSIONS else _LEAST_LATER
            ranked = sorted(zip(scores, others, strict=True), reverse=True)
            if best := next((one for score, one in ranked if score >= least and one in _holding(text, one)), ""):
                wording, is_there = best, True
        before, absences = text, 0 if is_there else absences + 1
        yield wording if is_there else ""


def _only_sentence(found: list[str], wanted: str, number: int) -> str:
    if not found:
        raise BadInputError(f"no version that was searched has the text {wanted!r}")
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
                if holding := _holding(text := _plain(version.text), wanted):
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


def _as_committed(edit: ListedEdit, wording: str, is_added: bool, commits: CommitEdits) -> ListedEdit:
    """What a merge brought is the work of the commit on its branch that added or removed the wording."""
    for number in (number for number in commits.numbers if commits.arrival(number)[0] == edit.version):
        had, has = (
            wording in _holding(_plain(text or ""), wording) for text in (commits.before(number), commits.after(number))
        )
        if had != has == is_added:
            return edit._replace(details=commits.details([number])[0], merged_in=commits.arrival(number)[1])
    return edit


def wording_edits(every: Sequence[Wording], commits: CommitEdits | None) -> Iterator[ListedEdit]:
    for old, new in pairwise([every[0]._replace(text=""), *every]):
        hunk = Hunk(old.text and f"{old.text}\n", new.text and f"{new.text}\n")
        edit = ListedEdit(new.version, new.details, None, [FileChange("", "", [hunk])])
        yield _as_committed(edit, new.text or old.text, bool(new.text), commits) if commits else edit
