import io
import random

import pytest

from bdiff.delta import apply_patch, make_patch, make_patch_from_signature, make_signature, write_applied, write_patch
from bdiff.delta.vcdiff import matching
from bdiff.stream.io import inputs
from bench.generated import Writer
from tests.delta.edits import edited_pair, noise, patch_in_windows
from tests.delta.vcdiff.oracle import Applied


@pytest.fixture(params=["thorough", "quick"])
def _effort(request, monkeypatch):
    if request.param == "quick":
        monkeypatch.setattr(matching, "SMALL_PAIR", -1)


def sizes_of(old, new):
    applied = Applied(old, make_patch(old, new))
    assert applied.new == new
    return [[(kind, size) for kind, size, _ in step] for step in applied.steps]


@pytest.mark.usefixtures("_effort")
def test_random_edits_round_trip():
    for seed in range(250):
        pick = random.Random(seed)
        old, new = edited_pair(pick, pick.choice([8, 300, 4000]))
        block, segment = pick.choice([64, 777, 4096, 1 << 16]), pick.choice([0, 3000, 1 << 30])
        patch = patch_in_windows(old, new, block, segment)
        applied = Applied(old, patch)
        assert applied.new == new == apply_patch(old, patch), seed
        assert max(map(len, applied.segments)) <= max(segment, 3 * block)
        assert b"/" not in applied.header


@pytest.mark.usefixtures("_effort")
def test_simple_edits_get_the_plain_instructions():
    old = noise(1, 5000)
    assert sizes_of(old, old) == [[("COPY", 5000)]]
    assert sizes_of(old, old[:2000] + b"new" + old[2000:]) == [[("COPY", 2000)], [("ADD", 3)], [("COPY", 3000)]]
    assert sizes_of(old, old[3000:] + old[:3000]) == [[("COPY", 2000)], [("COPY", 3000)]]
    assert sizes_of(b"", bytes(9000)) == [[("RUN", 9000)]]
    assert sizes_of(b"", b"abc" * 999) == [[("ADD", 3)], [("COPY", 2994)]]
    assert sizes_of(old, b"") == []


def test_instructions_are_paired_both_ways():
    assert sizes_of(b"abcdefgh", b"xyabcde") == [[("ADD", 2), ("COPY", 5)]]
    assert sizes_of(b"abcdefgh", b"cdefx") == [[("COPY", 4), ("ADD", 1)]]


def test_every_mode_of_address_is_used():
    prose = Writer(3)
    old, new = prose.prose(40_000).encode(), prose.prose(9000).encode()
    steps = Applied(old, make_patch(old, new)).steps
    assert {mode for step in steps for kind, _, mode in step if kind == "COPY"} == set(range(9))


def test_a_short_copy_stays_where_adding_its_first_bytes_would_cost_more():
    start, rest = noise(2, 300), noise(3, 600)
    old = start + b"xyz" + rest[:7] + noise(4, 9) + rest
    new = start[:200] + b"xyz" + rest
    assert [kind for step in sizes_of(old, new) for kind, _ in step] == ["COPY"] * 3


def test_a_match_is_left_out_if_its_address_costs_more_than_it_saves():
    start = noise(5, 300)
    old = start + noise(6, 100_000) + b"word" + noise(7, 100_000)
    assert sizes_of(old, start + b"12345word67890") == [[("COPY", 300)], [("ADD", 14)]]


@pytest.mark.usefixtures("_effort")
@pytest.mark.parametrize("segment", [1 << 30, 100_000])
def test_blocks_are_found_however_far_they_moved(segment):
    old = noise(6, 1_000_000)
    blocks = [old[at : at + 5000] for at in range(0, len(old), 5000)]
    random.Random(7).shuffle(blocks)
    new = b"".join(blocks)
    patch = patch_in_windows(old, new, 1 << 15, segment)
    assert apply_patch(old, patch) == new
    assert len(patch) < 40 * len(blocks)


@pytest.mark.usefixtures("_effort")
def test_edits_too_dense_for_any_chunk_to_survive_are_still_followed():
    old = noise(8, 200_000)
    new = bytearray(old)
    new[::20] = noise(9, len(new) // 20)
    assert len(patch_in_windows(old, bytes(new), 1 << 13)) < len(new) * 0.3


def test_unrelated_bytes_barely_grow():
    assert len(make_patch(noise(10, 700_000), noise(11, 700_000))) < 700_100


@pytest.mark.parametrize("buffer_size", [1, 7, 1 << 20])
def test_paths_files_and_bytes_give_the_same(tmp_path, monkeypatch, buffer_size):
    old, new = edited_pair(random.Random(5), 2000)
    patch = make_patch(old, new)
    monkeypatch.setattr(inputs, "BUFFER_SIZE", buffer_size)
    (tmp_path / "old").write_bytes(old)
    (tmp_path / "after junk").write_bytes(b"junk" + old)
    with open(tmp_path / "after junk", "rb") as file:
        for source in (tmp_path / "old", str(tmp_path / "old"), bytearray(old), memoryview(old), file):
            file.seek(4)
            assert make_patch(source, io.BytesIO(new)) == patch
            file.seek(4)
            assert apply_patch(source, io.BytesIO(patch)) == new


def test_progress_ends_at_its_total():
    seen, patch = [], io.BytesIO()
    write_patch(b"abc", b"abcde", patch, progress=lambda *report: seen.append(report))
    write_applied(b"abc", patch.getvalue(), io.BytesIO(), progress=lambda *report: seen.append(report))
    assert seen == [(3, 8), (8, 8), (5, 5)]


@pytest.mark.parametrize("seed", range(20))
def test_a_decoder_of_the_rfc_alone_applies_an_rfc3284_patch(seed):
    vcdiff_decoder = pytest.importorskip("vcdiff_decoder")
    old, new = edited_pair(random.Random(seed), 100 * seed)
    from_signature = make_patch_from_signature(make_signature(old, block_size=16), new, format="rfc3284")
    for patch in (
        make_patch(old, new, format="rfc3284"),
        patch_in_windows(old, new, 500, is_guarded=False),
        from_signature,
    ):
        assert vcdiff_decoder.decode(old, patch) == apply_patch(old, patch) == new
        parsed = vcdiff_decoder.parse_delta(patch)
        assert (parsed.header.indicator, {window.win_indicator for window in parsed.windows} - {0, 1}) == (0, set())


@pytest.mark.parametrize("count", [1000, 100_000, 1_000_000])
def test_a_compressed_patch_is_never_the_larger(count):
    old = "".join(f"{k}\n" for k in range(1, count + 1)).encode()
    new = old.replace(b"\n500\n", b"\n500x\n").replace(b"\n502\n", b"\n502x\n")
    assert len(make_patch(old, new, compress=True)) <= len(make_patch(old, new))
