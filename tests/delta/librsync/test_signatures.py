import io
import random
import shutil
import struct
import subprocess

import pytest

from bdiff import HistoryWarning
from bdiff.delta import PatchError, apply_patch, make_patch, make_patch_from_signature, make_signature
from bdiff.delta.librsync import search
from bdiff.delta.vcdiff import source_buffer
from bdiff.stream.io import inputs
from tests.delta.edits import content, edited_pair, noise
from tests.delta.librsync import oracle
from tests.delta.librsync.oracle import KINDS

pytestmark = pytest.mark.filterwarnings("ignore:with a sum size")
each_kind = pytest.mark.parametrize("kind", KINDS, ids=lambda kind: "-".join(kind.values()))


def test_the_oracle_s_md4_is_the_rfc_s():
    assert oracle.md4(b"abc").hex() == "a448017aaf21d8525fc10ae87aa6729d"


@each_kind
def test_sums_at_every_length_of_padding(kind):
    for size in [*range(1, 131), 255, 256, 257, 600]:
        old = noise(size, size * (size % 10) + size // 2) + b"\xff" * size
        assert make_signature(old, block_size=size, sum_size=16, **kind) == oracle.signature(
            old, *kind.values(), size, 16
        )


@pytest.mark.parametrize("seed", range(60))
def test_round_trips_at_any_buffer_size(seed, monkeypatch):
    pick = random.Random(seed)
    old, new = edited_pair(pick, pick.choice([0, 20, 300, 2000]))
    kind = pick.choice(KINDS) | {"block_size": pick.choice([1, 2, 5, 16, 64, 300])}
    monkeypatch.setattr(inputs, "BUFFER_SIZE", pick.choice([1, 2, 7, 1 << 20]))
    monkeypatch.setattr(search, "STRETCH_SIZE", pick.choice([1, 100, 1 << 20]))
    monkeypatch.setattr(search, "LITERAL_STEP", pick.choice([1, 50]))
    sizes = source_buffer.Sizes(block := pick.choice([64, 1000]), 4 * block + 1024, 3 * block)
    monkeypatch.setattr(source_buffer, "Sizes", lambda: sizes)
    signature = make_signature(io.BytesIO(old), **kind)
    delta = make_patch_from_signature(io.BytesIO(signature), io.BytesIO(new), format="rdiff")
    assert oracle.applied(old, delta) == (new, oracle.uncopied(old, new, kind["block_size"]))
    assert apply_patch(io.BytesIO(old), io.BytesIO(delta)) == apply_patch(old, delta) == new
    for flags in {"format": "vcdiff"}, {"format": "rfc3284"}, {"compress": True}:
        assert apply_patch(old, make_patch_from_signature(signature, new, **flags)) == new
    assert oracle.applied(old, make_patch(old, new, format="rdiff"))[0] == new


@pytest.fixture
def rdiff(tmp_path):
    if not shutil.which("rdiff"):
        pytest.skip("rdiff is not installed")

    def run(command, *contents, flags=()):
        for name, data in zip("ab", contents, strict=False):
            (tmp_path / name).write_bytes(data)
        words = ["rdiff", *flags, command, *"ab"[: len(contents)], "-"]
        return subprocess.check_output(words, cwd=tmp_path, stderr=subprocess.DEVNULL)

    return run


@each_kind
@pytest.mark.parametrize(("block_size", "sum_size"), [(0, 0), (0, -1), (7, 8), (100, 16), (4096, 5)])
def test_either_end_may_be_rdiff(rdiff, kind, block_size, sum_size):
    flags = [f"--{name}={value}" for name, value in kind.items()] + [f"-b{block_size}", f"-S{sum_size}"]
    for size in 0, 3000, 100_000:
        old, new = edited_pair(random.Random(f"{flags} {size}"), size)
        signature = make_signature(old, block_size=block_size, sum_size=sum_size, **kind)
        assert signature == rdiff("signature", old, flags=flags)
        ours, theirs = make_patch_from_signature(signature, new, format="rdiff"), rdiff("delta", signature, new)
        assert rdiff("patch", old, ours) == apply_patch(old, theirs) == new
        assert len(ours) <= len(theirs)


def test_the_defaults_for_a_pipe_and_an_empty_file(tmp_path):
    (tmp_path / "empty").touch()
    assert make_signature(tmp_path / "empty") == b"rs\x01G" + struct.pack(">II", 256, 32)
    assert make_signature(io.BytesIO(b""), sum_size=-1) == b"rs\x01G" + struct.pack(">II", 2048, 12)


def test_a_repeated_block_never_makes_the_delta_longer_than_rdiff_s(rdiff):
    a, b, x = (noise(seed, 256) for seed in range(3))
    signature = make_signature(a + b + x + a)
    assert len(make_patch_from_signature(signature, x + a + b, format="rdiff")) <= len(
        rdiff("delta", signature, x + a + b)
    )


def test_our_matcher_writes_a_smaller_delta_that_rdiff_applies(rdiff):
    pick = random.Random(1)
    old = content(pick, 10) + noise(1, 2_000_000)
    new = b"".join(old[at : at + 100] + b"!" for at in pick.choices(range(len(old) - 5000), k=300)) + old[5000:]
    delta = make_patch(old, new, format="rdiff")
    assert rdiff("patch", old, delta) == new
    assert len(delta) < len(make_patch_from_signature(make_signature(old), new)) / 3


@pytest.mark.parametrize("unit", [b"\0", b"abc"])
def test_a_long_period_is_copied_from_old_by_the_format_that_has_no_runs(unit):
    run, other = unit * (2_000_000 // len(unit)), noise(1, 1000)
    for old, new in (b"\xff" * 9000 + run + other, other + b"new" + run), (other + run[:200_000] + other, run):
        assert apply_patch(old, delta := make_patch(old, new, format="rdiff")) == new
        assert len(delta) < 1000


def with_one_rollsum(pick, size):
    """Adding 1, -2 and 1 to three bytes in a row changes neither half of the sum."""
    block = bytearray(b"\x80" * size)
    for at in pick.sample(range(size - 2), 5):
        block[at], block[at + 1], block[at + 2] = block[at] + 1, block[at + 1] - 2, block[at + 2] + 1
    return bytes(block)


@pytest.mark.parametrize("filling", ["run", "period", "near misses"])
def test_hard_input_hashes_little_and_loses_no_match(filling, monkeypatch):
    pick, size, searches = random.Random(1), 1024, []
    blocks = [with_one_rollsum(pick, size) for _ in range(2000)]
    other = with_one_rollsum(pick, size)
    hard = {"run": b"\x80" * 500_000, "period": other * 500}.get(filling) or b"".join(
        with_one_rollsum(pick, size) + b"x" for _ in range(500)
    )
    old, new = b"".join(blocks), hard + b"".join(pick.sample(blocks, 2000))
    monkeypatch.setattr(search, "_search", lambda *given, run=search._search: searches.append(given[0]) or run(*given))
    delta = make_patch_from_signature(make_signature(old, rollsum="rollsum", block_size=size), new)
    assert apply_patch(old, delta) == new
    assert len(delta) < len(hard) + 8 * 2000 + size
    assert searches[-1].misses.hashed < 20 * len(new)


def test_misses_at_every_place_stay_within_their_allowance(monkeypatch):
    size, searches = 1 << 14, []
    new = bytes(random.Random(1).choices(b"\0\1", [2000, 1], k=300_000))
    weak, records = oracle.weak_sum(new[:size], "rollsum"), set()
    for leaving, entering in zip(new, new[size:], strict=False):
        records.add(weak.to_bytes(4) + b"mismatch")
        low = (weak + entering - leaving) % 65536
        weak = ((weak >> 16) + low - size * (leaving + 31)) % 65536 << 16 | low
    monkeypatch.setattr(search, "_search", lambda *given, run=search._search: searches.append(given[0]) or run(*given))
    delta = make_patch_from_signature(b"rs\x016" + struct.pack(">II", size, 8) + b"".join(records), new)
    assert apply_patch(b"", delta) == new
    assert 1 << 28 < searches[-1].misses.hashed < (1 << 28) + 70 * len(new)


HEAD = b"rs\x01G" + struct.pack(">II", 256, 8)


@pytest.mark.parametrize(
    ("signature", "cause"),
    [
        (b"", "is empty"),
        (b"plain text", "is not a signature"),
        (b"rs\x026\0", "not a signature: it is a patch"),
        (HEAD[:9], "ends inside its header"),
        (HEAD + bytes(12 + 5), "ends inside the sums of block 2"),
        (HEAD[:4] + struct.pack(">II", 0, 8), "blocks of 0 bytes"),
        (b"rs\x016" + struct.pack(">II", 256, 17), "sums of 17"),
        (HEAD[:4] + struct.pack(">II", 2**32 - 1, 8), "past the limit of 16 MiB"),
    ],
)
def test_a_bad_signature_is_refused_by_its_cause(signature, cause):
    with pytest.raises(PatchError, match=cause):
        make_patch_from_signature(signature, b"new")


@pytest.mark.parametrize("kind", [bytes, io.BytesIO])
@pytest.mark.parametrize(
    ("delta", "cause"),
    [
        (b"rs\x02", "no end command"),
        (b"rs\x026\x01a", "no end command"),
        (b"rs\x026\x05ab", "lacks 3 of the bytes"),
        (b"rs\x026\x4a\0", "ends inside a command"),
        (b"rs\x026\x55\0", "unknown command 0x55"),
        (b"rs\x026\x45\x02\x02\0", "not the file .* needs at least 4"),
        (b"rs\x026\x45\0\0\0", "no bytes"),
        (b"rs\x026\x44" + b"\xff" * 8, "past the limit"),
        (b"rs\x026\0\0", "more follows"),
        (HEAD, "it is a signature"),
    ],
)
def test_a_bad_delta_is_refused_by_its_cause(kind, delta, cause):
    with pytest.raises(PatchError, match=cause):
        apply_patch(b"old", kind(delta))


def test_a_mutated_signature_or_delta_gives_a_result_or_a_refusal():
    pick, refusals = random.Random(1), 0
    for _ in range(300):
        old, new = edited_pair(pick, 200)
        signature = make_signature(old, block_size=pick.choice([3, 40]), **pick.choice(KINDS))
        for data in bytearray(signature), bytearray(make_patch_from_signature(signature, new)):
            at = pick.randrange(len(data))
            data[at : at + pick.choice([1, 1, 999])] = pick.randbytes(pick.randint(0, 2))
            try:
                make_patch_from_signature(data, new) if data[:3] == b"rs\x01" else apply_patch(old, data)
            except PatchError:
                refusals += 1
    assert 200 < refusals < 600


def test_only_the_guarded_patch_notices_the_wrong_old():
    old, wrong = noise(1, 5000), noise(2, 5000)
    assert apply_patch(wrong, make_patch_from_signature(make_signature(old), old, format="rdiff")) == wrong
    with pytest.raises(PatchError, match="is not the file"):
        apply_patch(wrong, make_patch_from_signature(make_signature(old), old))


def test_flags_that_make_no_sense():
    for flags in {"hash": "sha1"}, {"block_size": 1 << 30}, {"hash": "md4", "sum_size": 17}:
        with pytest.raises(ValueError, match="must be"):
            make_signature(b"old", **flags)
    with pytest.raises(PatchError, match="SIG comes first"):
        make_patch_from_signature(b"new", HEAD)
    with pytest.raises(ValueError, match="--compress goes only with"):
        make_patch(b"", b"", format="rdiff", compress=True)
    with pytest.warns(HistoryWarning, match="5 is safe"):
        make_signature(b"old", sum_size=2)
    assert apply_patch(HEAD, make_patch(HEAD, b"new")) == b"new"
