"""Matching two versions from the ends of their unchanged stretches."""

import random

import pytest

from bdiff.align.symbols import symbols_of
from bdiff.chunking.copies import Copies, new_copies
from bdiff.chunking.matcher import Matcher, new_matcher
from bdiff.chunking.unchanged import match_versions
from bdiff.native import I32, entry_point


@entry_point
def match(matcher: Matcher, copies: Copies, target: I32, source: I32) -> int:
    match_versions(matcher, copies, target, source, 0, 0, 20, 32)
    return matcher.index.chunks.count


@pytest.mark.parametrize("seed", range(30))
def test_every_stretch_that_survives_is_found_and_few_chunks_are_cut(seed):
    pick = random.Random(seed)

    def text(length):
        return "".join(pick.choices("abcdefghijklmnop", k=length))

    kept = [text(pick.choice([60, 300, 5000])) for _ in range(10)] + [text(30_000)]
    target = "".join(part + text(pick.choice([0, 1, 700])) for part in kept)
    kept.insert(pick.randrange(10), kept.pop(pick.randrange(10)))
    source = "".join(text(pick.choice([0, 1, 700])) + part for part in kept)
    copies, covered = new_copies(len(target)), set()
    chunks = match(new_matcher(max(len(target), len(source))), copies, symbols_of(target), symbols_of(source))
    for k in range(copies.count):
        column, place, length = copies.column[k], copies.source_start[k], copies.length[k]
        assert target[column : column + length] == source[place : place + length]
        covered.update(range(column, column + length))
    # A first symbol may go with the copy before, if chance lets that run on in the source.
    assert all(covered.issuperset(range(target.index(part) + 1, target.index(part) + len(part))) for part in kept)
    assert chunks < len(target) / 10
