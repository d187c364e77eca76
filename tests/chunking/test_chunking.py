import random
from string import ascii_letters

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bdiff.align.symbols import symbols_of
from bdiff.chunking.chunks import CONTEXT, GRAM, RADIUS, append_chunks
from bdiff.chunking.copies import Copies, new_copies
from bdiff.chunking.index import Index, build_index, new_index
from bdiff.chunking.matcher import Hits, choose_copies, link_hits, new_hits
from bdiff.chunking.prefixes import common_prefix, common_suffix
from bdiff.chunking.repeats import find_repeats
from bdiff.native import I32, entry_point
from bench.generated import Writer
from tests.strategies import related_texts


@entry_point
def agree(a: I32, b: I32, backward: int) -> int:
    limit = min(len(a), len(b))
    return common_suffix(a, len(a), b, len(b), limit) if backward else common_prefix(a, 0, b, 0, limit)


@entry_point
def match(copies: Copies, index: Index, target: I32, hits: Hits, source: I32) -> int:
    append_chunks(hits.chunks, source, 0, len(source))
    link_hits(hits, index)
    choose_copies(copies, index, target, 0, len(target), hits, source, CONTEXT, 25)
    return copies.count


@entry_point
def fill(index: Index, text: I32) -> int:
    build_index(index, text)
    return 0


def index_of(symbols):
    fill(index := new_index(len(symbols)), symbols)
    return index


def copies_of(source, target):
    copies, symbols = new_copies(len(target) + 1), symbols_of(target)
    count = match(copies, index_of(symbols), symbols, new_hits(len(target), len(source)), symbols_of(source))
    return list(
        zip(*(array[:count].tolist() for array in (copies.column, copies.source_start, copies.length)), strict=True)
    )


def plain_chunks(text, values):
    def gram_hash(at):
        folded = [(ord(char) ^ ord(char) >> 12) % 4096 for char in text[at : at + GRAM]]
        return sum(int(values[symbol]) << 6 * age for age, symbol in enumerate(reversed(folded))) % 2**48

    hashes = [gram_hash(at) for at in range(len(text) - GRAM + 1)]
    chunks = []
    for at in range(RADIUS, len(hashes) - RADIUS):
        if hashes[at] == min(hashes[at - RADIUS : at + RADIUS + 1]) and not (chunks and at - chunks[-1][0] <= RADIUS):
            chunks.append((at, hashes[at]))
    return chunks


@given(related_texts(count=3), st.booleans())
def test_agreement_is_the_common_prefix_or_suffix(texts, backward):
    a, b = texts[0] + texts[1], texts[0] + texts[2]
    order = -1 if backward else 1
    common = max(length for length in range(min(len(a), len(b)) + 1) if a[:length] == b[:length])
    assert agree(symbols_of(a[::order]), symbols_of(b[::order]), backward) == common


@given(related_texts(count=1, pieces=30))
def test_chunks_start_at_local_minima_and_share_a_kind_by_key(texts):
    index = index_of(symbols_of(texts[0]))
    chunks = index.chunks
    keys = chunks.key[: chunks.count].tolist()
    assert list(zip(chunks.start[: chunks.count].tolist(), keys, strict=True)) == plain_chunks(texts[0], chunks.values)
    assert index.group[: chunks.count].tolist() == [keys.index(key) for key in keys]
    assert index.groups == len(set(keys))


@given(related_texts(pieces=40))
def test_copies_are_true_and_in_order(texts):
    source, target = texts
    end = 0
    for column, source_start, length in copies_of(source, target):
        assert column >= end
        assert length > 0
        assert target[column : column + length] == source[source_start : source_start + length]
        end = column + length


def test_moved_and_repeated_text_is_found_whole():
    writer = Writer(1)
    a, b, c = (f"{mark}{writer.prose(498)}{mark}" for mark in "123")
    assert copies_of(a + b + c, c + a + "#" + a) == [(0, 1000, 500), (500, 0, 500), (1001, 0, 500)]


@pytest.mark.parametrize("period", ["a", "ab", "abc", "the cat "])
def test_repetitive_text_is_covered_by_few_copies(period):
    copies = copies_of(period * 500, period * 5000)
    assert len(copies) <= 11
    assert sum(length for _, _, length in copies) >= len(period) * 5000 - 2 * CONTEXT


@entry_point
def repeats(index: Index, copies: Copies, text: I32, shortest: int) -> int:
    find_repeats(index, copies, text, len(text), shortest)
    return copies.count


@pytest.mark.parametrize("seed", range(10))
def test_repeats_are_true_and_cover_what_was_pasted(seed):
    pick = random.Random(seed)
    text, pasted = "".join(pick.choices(ascii_letters, k=3000)), set()
    for length in pick.sample([100, 600, 900, 2500], 4):
        start, times = pick.randrange(3000 - length), pick.choice([1, 1, 7])
        for turn in range(times if length >= 500 else 0):
            pasted.update(range(len(text) + turn * length + 2 * CONTEXT, len(text) + (turn + 1) * length))
        text += text[start : start + length] * times + "".join(pick.choices(ascii_letters, k=50))
    copies, covered = new_copies(len(text)), set()
    for k in range(repeats(new_index(len(text)), copies, symbols_of(text), 500)):
        start, earlier, length = copies.column[k], copies.source_start[k], copies.length[k]
        assert earlier < start
        assert length >= 500
        assert text[start : start + length] == text[earlier : earlier + length]
        covered.update(range(start, start + length))
    assert pasted <= covered
