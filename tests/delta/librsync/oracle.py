"""librsync's sums, signatures and search, done plainly."""

import hashlib
import itertools
import struct

KINDS = [{"hash": hash, "rollsum": rollsum} for hash in ("blake2", "md4") for rollsum in ("rabinkarp", "rollsum")]


def weak_sum(block, rollsum):
    if rollsum == "rollsum":
        sums = list(itertools.accumulate(byte + 31 for byte in block))
        return sum(sums) % 65536 << 16 | sums[-1] % 65536
    return [*itertools.accumulate(block, lambda total, byte: (total * 0x08104225 + byte) % 2**32, initial=1)][-1]


def md4(message):
    rounds = [
        (lambda x, y, z: x & y | ~x & z, range(16), (3, 7, 11, 19), 0),
        (lambda x, y, z: x & y | x & z | y & z, [k // 4 + k % 4 * 4 for k in range(16)], (3, 5, 9, 13), 0x5A827999),
        (lambda x, y, z: x ^ y ^ z, [int(f"{k:04b}"[::-1], 2) for k in range(16)], (3, 9, 11, 15), 0x6ED9EBA1),
    ]
    state = [0x67452301, 0xEFCDAB89, 0x98BADCFE, 0x10325476]
    padded = message + b"\x80" + bytes((55 - len(message)) % 64) + struct.pack("<Q", 8 * len(message))
    for words in struct.iter_unpack("<16I", padded):
        a, b, c, d = state
        for mix, order, shifts, constant in rounds:
            for k, shift in zip(order, shifts * 4, strict=True):
                total = (a + mix(b, c, d) + words[k] + constant) % 2**32
                a, b, c, d = d, (total << shift | total >> 32 - shift) % 2**32, b, c
        state = [(old + new) % 2**32 for old, new in zip(state, (a, b, c, d), strict=True)]
    return struct.pack("<4I", *state)


def signature(old, hash, rollsum, block_size, sum_size):
    magic = 0x72730136 + (hash == "blake2") + 0x10 * (rollsum == "rabinkarp")
    parts = [struct.pack(">3I", magic, block_size, sum_size)]
    for block in (old[at : at + block_size] for at in range(0, len(old), block_size)):
        strong = md4(block) if hash == "md4" else hashlib.blake2b(block, digest_size=32).digest()
        parts += weak_sum(block, rollsum).to_bytes(4), strong[:sum_size]
    return b"".join(parts)


def uncopied(old, new, block_size):
    """How many bytes rsync's search leaves to be sent."""
    blocks = {old[at : at + block_size] for at in range(0, len(old), block_size)}
    at = count = 0
    while at < len(new):
        is_found = new[at : at + block_size] in blocks
        at, count = at + (block_size if is_found else 1), count + (not is_found)
    return count


def applied(old, delta):
    """NEW, and how many of its bytes were in the delta."""
    assert delta[:4] == b"rs\x026"
    at, new, sent = 4, b"", 0

    def number(width):
        nonlocal at
        at += 1 << width
        return int.from_bytes(delta[at - (1 << width) : at])

    while command := number(0):
        if command < 0x45:
            length = command if command <= 0x40 else number(command - 0x41)
            new, at, sent = new + delta[at : at + length], at + length, sent + length
        else:
            start, length = number((command - 0x45) // 4), number((command - 0x45) % 4)
            assert start + length <= len(old)
            new += old[start : start + length]
    assert at == len(delta)
    return new, sent
