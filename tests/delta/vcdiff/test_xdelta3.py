import gzip
import random
import shutil
import subprocess

import pytest

from bdiff.delta import PatchError, apply_patch, make_patch
from bench.generated import Writer
from tests.delta.edits import edited_pair, noise, patch_in_windows
from tests.delta.vcdiff.oracle import HEADER, SOURCE, TABLE, Applied, number, window

pytestmark = pytest.mark.skipif(not shutil.which("xdelta3"), reason="xdelta3 is not installed")

TEXTS = [text.encode() for text in Writer(1).history(40, 60_000)]
BINARY = noise(1, 100_000)
PAIRS = {
    "text": (TEXTS[0], TEXTS[-1]),
    "binary": (BINARY, BINARY[50_000:] + bytes(900) + noise(2, 700) + BINARY[:45_000]),
    "from empty": (b"", TEXTS[0]),
    "to empty": (TEXTS[0], b""),
    "both empty": (b"", b""),
    "identical": (BINARY, BINARY),
}


@pytest.fixture
def xdelta3(tmp_path):
    def run(old, other, *flags):
        (tmp_path / "old").write_bytes(old)
        (tmp_path / "new").write_bytes(other)
        return subprocess.check_output(["xdelta3", *flags, "-c", "-s", "old", "new"], cwd=tmp_path)

    return run


@pytest.mark.parametrize("pair", PAIRS)
def test_each_applies_the_other_s_patches(xdelta3, pair):
    old, new = PAIRS[pair]
    for patch in (make_patch(old, new), patch_in_windows(old, new, 5000, 20_000)):
        assert xdelta3(old, patch, "-d") == new
    for flags in ([], ["-W", "16384"], ["-9", "-W", "16384"], ["-S", "none", "-n", "-A"]):
        assert apply_patch(old, xdelta3(old, new, *flags, "-e")) == new


def test_several_windows_of_the_default_size(xdelta3):
    old = b"".join(noise(k, 400_000) + TEXTS[0] for k in range(80))
    prose = Writer(2)
    new = b"".join(old[at : at + 1_000_000] + prose.prose(2000).encode() for at in range(len(old), 0, -2_000_000))
    ours, theirs = make_patch(old, new), xdelta3(old, new)
    assert len(new) > 2 * (8 << 20)
    assert theirs.count(b"\xfd7zXZ\0") == 3
    assert xdelta3(old, ours, "-d") == new == apply_patch(old, theirs) == apply_patch(old, ours)
    assert len(ours) < 40_000


def test_random_edits_both_ways(xdelta3):
    for seed in range(8):
        old, new = edited_pair(random.Random(seed), 20_000)
        assert xdelta3(old, patch_in_windows(old, new, 3000, 0), "-d") == new == apply_patch(old, xdelta3(old, new))


def test_every_opcode_means_the_same(xdelta3):
    pick = random.Random(1)
    data, instructions, addresses, total = b"", b"", b"", 0
    for opcode in pick.sample(range(256), 256) * 3:
        instructions += bytes([opcode])
        for kind, implied, mode in TABLE[opcode]:
            size = implied or pick.randint(1, 200)
            instructions += b"" if implied else number(size)
            if kind != "COPY":
                data += pick.randbytes(size if kind == "ADD" else 1)
            else:
                offset = pick.randrange(256)
                back = len(BINARY) + total - offset
                addresses += bytes([offset]) if mode >= 6 else number(back if mode == 1 else offset)
            total += size
    patch = HEADER + window(total, data, instructions, addresses, SOURCE, (len(BINARY), 0))
    assert apply_patch(BINARY, patch) == xdelta3(BINARY, patch, "-d") == Applied(BINARY, patch).new


def test_ours_are_no_larger(xdelta3):
    for old in TEXTS[::6]:
        assert len(make_patch(old, TEXTS[-1])) <= len(xdelta3(old, TEXTS[-1], "-9", "-S", "none"))


@pytest.mark.parametrize("compressor", ["djw", "fgk"])
def test_the_other_compressors_are_refused_by_name(xdelta3, compressor):
    with pytest.raises(PatchError, match=compressor.upper()):
        apply_patch(TEXTS[0], xdelta3(*PAIRS["text"], "-S", compressor))


@pytest.mark.parametrize("packed", [(True, True), (True, False), (False, True)])
def test_gzipped_files_are_bytes_like_any_other(xdelta3, packed):
    old, new = (gzip.compress(text) if wanted else text for text, wanted in zip(PAIRS["text"], packed, strict=True))
    with pytest.raises(PatchError, match="make it with -D"):
        apply_patch(old, xdelta3(old, new))
    assert apply_patch(old, xdelta3(old, new, "-D")) == new == xdelta3(old, make_patch(old, new), "-d", "-D")


@pytest.mark.parametrize("pair", PAIRS)
def test_xdelta3_applies_compressed_and_plain_patches(xdelta3, pair):
    old, new = PAIRS[pair]
    whole = make_patch(old, new, compress=True)
    for patch in whole, patch_in_windows(old, new, 5000, is_compressed=True), make_patch(old, new, format="rfc3284"):
        assert xdelta3(old, patch, "-d") == apply_patch(old, patch) == new
    assert len(whole) <= min(len(make_patch(old, new)), len(xdelta3(old, new, "-9", "-e")))


def test_a_stream_of_lzma_may_start_late_and_skip_windows(xdelta3):
    new = noise(1, 20_000) + TEXTS[0][:20_000] + noise(2, 20_000) + TEXTS[0][20_000:40_000]
    patch = patch_in_windows(b"", new, 20_000, is_compressed=True)
    assert 1 <= patch.count(b"\xfd7zXZ\0") <= 3
    assert xdelta3(b"", patch, "-d") == apply_patch(b"", patch) == new
