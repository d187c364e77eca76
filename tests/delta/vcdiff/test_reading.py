import io
import lzma
import os
import random
import time
import zlib

import pytest
from blake3 import blake3

from bdiff.delta import PatchError, apply_patch, make_patch, write_applied
from tests.delta.edits import edited_pair, noise, patch_in_windows
from tests.delta.vcdiff.oracle import ADD, CHECKSUM, COPY, HEADER, RUN, SOURCE, TARGET, Applied, number, window

OLD = b"abcdefghijklmnop"
WHOLE = {"flags": SOURCE, "segment": (16, 0)}
LZMA_HEADER = HEADER[:4] + b"\1\2"


def test_the_example_of_the_rfc():
    instructions = COPY + b"\4" + ADD + b"\4" + COPY + b"\4" + COPY + b"\x0c" + RUN + b"\4"
    patch = HEADER + window(28, b"wxyzz", instructions, bytes([0, 4, 24]), **WHOLE)
    assert apply_patch(OLD, patch) == b"abcdwxyzefghefghefghefghzzzz"


def test_windows_that_copy_from_earlier_output():
    pick, patch, made = random.Random(1), HEADER + window(9, b"123456789", ADD + b"\x09"), 9
    for _ in range(60):
        start = pick.randrange(made)
        size = min(pick.choice([1, 50, 20_000]), made - start)
        added = pick.randbytes(pick.choice([1, 3000]))
        instructions = COPY + number(size) + ADD + number(len(added))
        patch += window(size + len(added), added, instructions, b"\0", TARGET, (size, start))
        patch += window(4, b"", COPY + b"\4", b"\3", **WHOLE)
        made += size + len(added) + 4
    assert apply_patch(OLD, patch) == Applied(OLD, patch).new


def test_a_segment_may_reach_past_old_if_no_copy_does():
    assert apply_patch(OLD, HEADER + window(4, b"", COPY + b"\4", b"\0", SOURCE, (99, 12))) == b"mnop"


@pytest.mark.parametrize("header", [b"", b"../../new//etc/", "日本語".encode(), b"\xff\xfe\0binary", b"\xfb"])
def test_another_tool_s_application_header_is_ignored(header):
    assert apply_patch(OLD, HEADER[:4] + b"\4" + number(len(header)) + header + window(2, b"hi", b"\3")) == b"hi"


BAD = {
    "is empty": b"",
    "not a VCDIFF patch": b"diff --git a b",
    "holds xz data": lzma.compress(HEADER),
    "truncated: it ends inside its header": HEADER[:2],
    "before its first window": HEADER,
    "SDCH": HEADER[:3] + b"S\0",
    "VCDIFF version 1": HEADER[:3] + b"\1\0",
    "custom code table": HEADER[:4] + b"\2",
    "compressor DJW": HEADER[:4] + b"\1\1",
    "compressor FGK": HEADER[:4] + b"\1\x10",
    "compressor number 9": HEADER[:4] + b"\1\x09",
    "header has unknown flags": HEADER[:4] + b"\x08",
    "application data, past the limit of 1 MiB": HEADER[:4] + b"\4" + number(1 << 40),
    "window 1 has unknown flags": HEADER + window(0, flags=8),
    "both VCD_SOURCE and VCD_TARGET": HEADER + window(0, flags=3, segment=(0, 0)),
    "number that is too large": HEADER + b"\0" + b"\xff" * 99,
    "a number that is too large": HEADER + window(0, flags=SOURCE, segment=(1, 1 << 63)),
    "output, past the limit of 64 MiB": HEADER + window(1 << 40, b"x", RUN + number(1 << 40)),
    "sections, past the limit of 128 MiB": HEADER + b"\0\x09\0\0" + number(1 << 30) + b"\0\0",
    "do not add up": HEADER + b"\0\x06\0\0\0\0\0",
    "names no compressor": HEADER + window(0, packed=1),
    "VCD_TARGET segment out of range": HEADER + window(0, flags=TARGET, segment=(1, 0)),
    "no valid size": HEADER + window(1, b"x", ADD),
    "with no valid size": HEADER + window(1, b"x", ADD + number(1 << 64)),
    "more bytes than": HEADER + window(1, b"x", RUN + number((1 << 62) - 1)),
    "fewer bytes than": HEADER + window(2, b"x", ADD + b"\1"),
    "less data": HEADER + window(2, b"x", ADD + b"\2"),
    "has less data": HEADER + window(2, b"", RUN + b"\2"),
    "address out of range": HEADER + window(4, b"", COPY + b"\4", b"\x10", **WHOLE),
    "an address out of range": HEADER + window(4, b"", b"\x24", b"\x11", **WHOLE),  # before the start
    "has an address out of range": HEADER + window(4, b"", b"\x74", b"", **WHOLE),  # none at all
    "end is out of range": HEADER + window(4, b"", COPY + b"\4", b"\x0d", **WHOLE),
    "no instruction uses": HEADER + window(1, b"xy", ADD + b"\1"),
    "needs at least 17": HEADER + window(4, b"", COPY + b"\4", b"\0", SOURCE, (4, 13)),
    "PATCH is corrupt: the checksum": HEADER + window(1, b"x", b"\2", flags=CHECKSUM, checksum=bytes(4)),
    "cannot be unpacked": LZMA_HEADER + window(1, b"\1" + b"junk" * 9, b"\2", packed=1),
    "its declared size": LZMA_HEADER + window(1, b"\1" + lzma.compress(bytes(1 << 20)), b"\2", packed=1),
    "has no size": LZMA_HEADER + window(1, b"", b"\2", packed=1),
    "bytes of sections": LZMA_HEADER + window(1, number(1 << 40) + lzma.compress(b"x"), b"\2", packed=1),
    "--max-size": HEADER + window(1 << 26, b"x", RUN + number(1 << 26)) * ((1 << 14) + 1),
}


@pytest.mark.parametrize("cause", BAD)
def test_a_bad_patch_is_refused_by_its_cause(cause):
    output = io.BytesIO()
    with pytest.raises(PatchError, match=cause):
        write_applied(OLD, BAD[cause], output)
    assert not output.getvalue()


def test_the_wrong_old_is_refused():
    old = bytes([9]) * 3 + noise(1, 999)
    patch, same_checksum = make_patch(old, old + b"!"), bytes([10, 7, 10]) + old[3:]
    assert zlib.adler32(same_checksum) == zlib.adler32(old)
    for wrong, evidence in [(old[:-1], "it has 1,001 bytes"), (old[::-1], "checksum"), (same_checksum, "digest")]:
        with pytest.raises(PatchError, match=f"OLD is not the file that PATCH was made from.*{evidence}"):
            apply_patch(wrong, patch)
    with pytest.raises(PatchError, match="OLD comes first"):
        apply_patch(patch, old)


def test_lost_repeated_and_swapped_windows_are_refused():
    old = noise(2, 300)
    patch = patch_in_windows(old, old, 100)
    first, second, third, _ = Applied(old, patch).ends
    with pytest.raises(PatchError, match="truncated: its windows make 200 bytes, but its header says 300"):
        apply_patch(old, patch[:third])
    with pytest.raises(PatchError, match="corrupt: its windows make 400 bytes"):
        apply_patch(old, patch + patch[third:])
    with pytest.raises(PatchError, match="digest"):
        apply_patch(old, patch[:first] + patch[second:third] + patch[first:second] + patch[third:])
    for at in range(6, first):
        with pytest.raises(PatchError, match="header are damaged"):
            apply_patch(old, patch[:at] + b"/" + patch[at + 1 : third])


def test_the_header_s_layout_is_fixed():
    """Stored patches are checked by making their header again."""
    for new, header in [(b"hello", "07fb85a5f2c8f0d8"), (bytes(1 << 21), "0ffb818080808194f19bb1e0a1d990d2")]:
        assert make_patch(b"", new)[5:].startswith(bytes.fromhex(header))


def test_no_one_wrong_byte_turns_the_guard_into_text():
    for number_of_file in range(300):
        patch = make_patch(b"", b"%200d" % number_of_file)
        with pytest.raises(PatchError, match="header are damaged"):
            apply_patch(b"", patch[:6] + b"\xdc" + patch[7:])
        assert patch[5 + patch[5]] >= 0xC0


def test_a_header_whose_size_takes_in_whole_windows_is_refused():
    old = random.Random(1).randbytes(1000)
    patch = patch_in_windows(old, old, 200)
    for end in Applied(old, patch).ends[1:-1]:
        for stray in b"", b"ab":
            with pytest.raises(PatchError, match="header is damaged"):
                apply_patch(old, patch[:5] + bytes([len(stray) + end - 6]) + stray + patch[6:])


def damaged(pick, patch, ends):
    changed = bytearray(patch)
    at = pick.randrange(len(patch))
    kind = pick.randrange(6)
    if kind == 0:
        changed[at] ^= 1 << pick.randrange(8)
    elif kind == 1:
        for _ in range(pick.randint(1, 4)):
            changed[pick.randrange(len(patch))] = pick.choice([0, 127, 128, 255, pick.randrange(256)])
    elif kind == 2:
        changed[at : at + pick.randint(0, 3)] = pick.choice([b"", pick.randbytes(2), b"\xff" * pick.randint(1, 9)])
    elif kind == 3:
        changed[at:at] = patch[pick.choice(ends) : pick.choice(ends)]
    elif kind == 4:
        del changed[pick.choice([at, *ends[:-1]]) :]
    else:
        changed[at] = pick.randrange(256)
        del changed[pick.choice(ends) :]
    return changed


def test_a_damaged_patch_gives_the_right_bytes_or_a_refusal():
    """BDIFF_FUZZ_SECONDS makes it go on for longer."""
    deadline = time.monotonic() + float(os.environ.get("BDIFF_FUZZ_SECONDS", 0))
    seed = refused = 0
    while seed < 40 or time.monotonic() < deadline:
        pick = random.Random(seed := seed + 1)
        old, new = edited_pair(pick, pick.choice([30, 1500]))
        patch = patch_in_windows(old, new, pick.choice([200, 1 << 14]))
        ends = Applied(old, patch).ends
        for _ in range(100):
            try:
                made = apply_patch(old, damaged(pick, patch, ends))
            except PatchError as error:
                refused += "\n" not in str(error)
            else:
                assert made == new, seed
    print(f"{refused} of {100 * seed} were refused")
    assert refused > 75 * seed


def with_header(header, *parts):
    windows = (window(len(part), part, bytes([1]) + number(len(part)), b"") for part in parts)
    return HEADER[:4] + b"\4" + number(len(header)) + header + b"".join(windows)


@pytest.mark.parametrize(
    "header", [b"new.gz/G6/old.gz/G6", b"new//old.bz2/B9", b"n#" + b"a" * 64 + b"/Y6", b"new/G/old/"]
)
def test_a_patch_between_files_that_xdelta3_unpacked_is_refused(header):
    with pytest.raises(PatchError, match=r"unpacking of compressed files.*-D"):
        apply_patch(b"old", with_header(header, b"new"))


def test_the_digests_of_xdelta3_3_2_are_checked():
    old, new = (blake3(data).hexdigest() for data in (b"old", b"onetwo"))
    header = f"a#b#{new}//old#{old}/".encode()
    assert apply_patch(b"old", with_header(header, b"one", b"two")) == b"onetwo"
    for given, parts, cause in [
        (b"old", [b"one"], "truncated or corrupt"),
        (b"odd", [b"one", b"two"], "is not the file .* digest does not match"),
        (b"onetwo", [b"one", b"two"], "it is the result already"),
    ]:
        with pytest.raises(PatchError, match=cause):
            apply_patch(given, with_header(header, *parts))
