"""The decoder, against Python's own."""

import json
import random
from array import array

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from bdiff.align import decode as formats
from bdiff.align import version_decoder
from bdiff.align.decode import INVALID, decode_one
from bdiff.align.version_decoder import VersionDecoder, decode_next, measure, new_version_decoder
from bdiff.native import I32, U8, entry_point, workspace
from bdiff.native.vector import LANES

PIECES = [
    *(b"plain text " * 7, b"a", b" ", b"~\x7f", b"\0", b"\r", b"\n", b"\t", b'"', b"\\", b"\\\\", b'\\"', b"\\/"),
    *(b"\\n", b"\\t\\r\\b\\f", b"\\x", b"\\u00e9", b"\\u00E", b"\\uD83D", b"\\ude00", b"\\ud83d\\ude00", b"\\u+123"),
    *(
        symbol.encode(errors="surrogatepass")
        for symbol in "\x80\u07ff\u0800\ud7ff\ud800\udfff\uffff\U00010000\U0010ffff"
    ),
    *(b"\x80", b"\xc1\xbf", b"\xc3", b"\xe0\x9f\xbf", b"\xe2\x82", b"\xf0\x8f\xbf\xbf", b"\xf4\x90\x80\x80", b"\xff"),
]


@entry_point
def decode_after(decoder: VersionDecoder, data: U8, raw_format: int, earlier: I32, symbols: I32) -> int:
    return decode_next(decoder, data, 0, len(data), raw_format, earlier, symbols)


def by_python(record, raw_format):
    try:
        if raw_format == formats.JSON_STRING:
            return list(map(ord, json.loads(record.decode())))
        if raw_format == formats.UTF8:
            return list(map(ord, record.decode(errors="surrogatepass")))
        if raw_format != formats.BYTES and (b"\0" in record or b"\r" in record):
            return None
        return list(map(ord, record.decode())) if raw_format == formats.LINE_OF_UTF8 else list(record)
    except ValueError:
        return None


@settings(max_examples=1500)
@given(st.lists(st.sampled_from(PIECES), max_size=5), st.integers(0, 4), st.sampled_from([b"", b"\x80", b"ude00" * 20]))
@example([b"\\"], formats.JSON_STRING, b"n")
def test_it_reads_what_python_reads_and_refuses_the_rest(pieces, raw_format, after):
    record = b"".join(pieces)
    record = b'"%b"' % record if raw_format == formats.JSON_STRING else record
    data, expected, lengths = b"#" + record + after, by_python(record, raw_format), array("q", [0])
    measure(new_version_decoder(), data, array("q", [1, 1 + len(record)]), raw_format, workspace(0, I32), lengths)
    assert lengths[0] == (INVALID if expected is None else len(expected))
    if expected is not None:
        symbols = workspace(len(expected) + LANES, I32)
        assert symbols[: decode_one(data, 1, 1 + len(record), raw_format, symbols)].tolist() == expected


@pytest.mark.parametrize("raw_format", range(5))
@pytest.mark.parametrize("kept_bytes", [6000, 1 << 20])
def test_a_version_is_read_the_same_after_any_other(monkeypatch, raw_format, kept_bytes):
    """The edits fall inside symbols too, and may turn what follows into other symbols, or make the version invalid."""
    monkeypatch.setattr(version_decoder, "_MOST_KEPT_BYTES", kept_bytes)
    pick, form = random.Random(raw_format), b'"%b"' if raw_format == formats.JSON_STRING else b"%b"
    pieces = [piece for piece in PIECES[1:] if by_python(form % piece, raw_format)] + [b"\\\\" * 700]
    decoder, earlier, text, valid = new_version_decoder(), workspace(0, I32), b"".join(pick.choices(pieces, k=150)), 0
    for _ in range(400):
        at = pick.choice([pick.randrange(len(text) + 1), min(1024 + pick.randrange(-8, 9), len(text)), 0, len(text)])
        changed = (
            text[:at] + b"".join(pick.choices(pieces, k=pick.randrange(3))) + text[at + pick.choice([0, 1, 2, 6, 90]) :]
        )
        expected, symbols = by_python(form % changed, raw_format), workspace(len(changed) + LANES, I32)
        length = decode_after(decoder, form % changed, raw_format, earlier, symbols)
        assert (None if length == INVALID else symbols[:length].tolist()) == expected
        if expected is not None:
            text, earlier, valid = changed, symbols, valid + 1
    assert valid > 100
