"""Paths as git and diff write them: in double quotes with the escapes of C, if they hold anything unusual."""

import os
import re

_ESCAPES = dict(zip(b'abtnvfr"\\', b'\a\b\t\n\v\f\r"\\', strict=True))
_LETTERS = {byte: letter for letter, byte in _ESCAPES.items()}
QUOTED = rb'"(?:[^"\\]|\\.)*"'


def quoted(path: str, past_ascii: bool = True) -> bytes:
    """`past_ascii` says whether such bytes are unusual, as the setting core.quotePath does."""

    def escaped(found: re.Match[bytes]) -> bytes:
        byte = found[0][0]
        return b"\\%c" % _LETTERS[byte] if byte in _LETTERS else b"\\%03o" % byte

    name, count = re.subn(rb'[^ -~]|["\\]' if past_ascii else rb'[\0-\x1f\x7f"\\]', escaped, os.fsencode(path))
    return b'"%s"' % name if count else name


def unquoted(name: bytes) -> str:
    def plain(found: re.Match[bytes]) -> bytes:
        return bytes([int(found[1], 8) if len(found[1]) == 3 else _ESCAPES.get(found[1][0], found[1][0])])

    if re.fullmatch(QUOTED, name):
        name = re.sub(rb"\\([0-3][0-7]{2}|.)", plain, name[1:-1])
    return os.fsdecode(name)
