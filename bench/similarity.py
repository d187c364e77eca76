"""`bdiff.similarity` on real paragraphs, and the time of `similarities` beside rapidfuzz's, on one core each."""

import argparse
import random
import re
import statistics
from functools import partial
from itertools import chain, islice
from pathlib import Path

from rapidfuzz import fuzz, process

import bdiff

from .process import median_seconds

LEAST_PARAGRAPH, LONG_TEXT = 200, 50_000


def _versions(path: Path) -> list[str]:
    """Some that are spread over the history, so that some paragraphs are related."""
    with bdiff.read_history(path) as history:
        return [*islice(history, 0, None, max(len(history) // 12, 1)), history.final]


def _sentences(paragraph: str) -> list[str]:
    return re.split(r"(?<=[.!?]) +", paragraph)


def _paragraphs(text: str) -> list[str]:
    return [line for line in text.split("\n") if len(line) >= LEAST_PARAGRAPH and len(_sentences(line)) > 2]


def _times(what: str, queries: list[str], choices: list[str], repeat: int) -> None:
    ours = partial(bdiff.similarities, queries, choices, jobs=1)
    seconds = median_seconds([ours, partial(process.cdist, queries, choices, scorer=fuzz.ratio, workers=1)], repeat)
    related = f"{(ours() > 0).mean():.1%} match something"
    print(f"{what}: {seconds[0]:.2f} s, {seconds[0] / seconds[1]:.2f} times rapidfuzz's; {related}")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.similarity", description=__doc__)
    parser.add_argument("histories", nargs="+", type=Path)
    parser.add_argument("--repeat", type=int, default=3)
    arguments, pick = parser.parse_args(), random.Random(0)
    histories = list(map(_versions, arguments.histories))
    some = pick.sample([paragraph for versions in histories for paragraph in _paragraphs(versions[-1])], 50)
    shuffled = (" ".join(pick.sample(sentences, len(sentences))) for sentences in map(_sentences, some))
    for what, others in ("with its sentences shuffled", shuffled), ("against another", some[1:] + some[:1]):
        print(f"a paragraph {what}: {statistics.median(map(bdiff.similarity, some, others)):.3f}")
    every = list(dict.fromkeys(chain.from_iterable(map(_paragraphs, chain.from_iterable(histories)))))
    print(f"{len(every):,} paragraphs of {statistics.mean(map(len, every)):.0f} characters")
    _times("1,000 by 1,000", pick.sample(every, 1000), pick.sample(every, 1000), arguments.repeat)
    long = [text[:LONG_TEXT] for text in chain.from_iterable(histories) if len(text) >= LONG_TEXT][-24::3]
    _times(f"{len(long)} by {len(long)} of {LONG_TEXT:,} characters", long, long, arguments.repeat)


if __name__ == "__main__":
    main()
