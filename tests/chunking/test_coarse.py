import random

import pytest

from bdiff.chunking.coarse import CoarseChunks, feed, new_coarse_chunks
from bdiff.native import U8, entry_point
from tests.delta.edits import content


@entry_point
def feed_bytes(chunks: CoarseChunks, data: U8) -> int:
    feed(chunks, data)
    return 0


def chunks_of(data, step):
    chunks = new_coarse_chunks(len(data), 5)
    for at in range(0, len(data), step):
        feed_bytes(chunks, data[at : at + step])
    return chunks.edge[: chunks.count + 1].tolist(), chunks.key[: chunks.count].tolist()


@pytest.mark.parametrize("seed", range(10))
def test_the_edges_are_those_of_the_definition_at_any_buffer_size(seed):
    data, values, edges = content(random.Random(seed), 1500) + bytes(600), new_coarse_chunks(0, 5).values, [0]
    for end in range(1, len(data) + 1):
        rolling = sum(values[byte] * 4**age for age, byte in enumerate(data[:end][::-1][:32])) % 2**64
        if end - edges[-1] >= (16 if rolling < 2**60 else 512):
            edges.append(end)
    assert chunks_of(data, 1) == chunks_of(data, 7) == chunks_of(data, 9999)
    assert chunks_of(data, 7)[0] == edges


def test_an_edit_changes_only_the_keys_near_it():
    data = random.Random(1).randbytes(9000)
    keys, edited = (chunks_of(text, 9999)[1] for text in (data, data[:4000] + b"!" + data[4000:]))
    assert len(set(keys)) == len(keys)
    assert 1 <= len(set(edited) - set(keys)) <= 6
