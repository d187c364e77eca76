"""Undo the transfer encodings of a patch that was mailed, as `git am` does."""

import binascii
import re
from collections.abc import Iterator
from itertools import chain

from .patch_lines import line_batches

_FIELD = re.compile(rb"[!-9;-~]+:[ \t]")
_MESSAGE_START = re.compile(rb"From \S+ +[A-Z][a-z]{2} [A-Z][a-z]{2} +[0-9]+ [0-9]+:")
_ENCODING = re.compile(rb"(?i)content-transfer-encoding:\s*(quoted-printable|base64)")
_BOUNDARY = re.compile(rb'(?i)\bboundary="?([^";\r\n]+)')


class _MailDecoder:
    """A mailbox is messages, each a header and a body. A body may be parts, each a header and a body in turn."""

    def __init__(self) -> None:
        self._in_header, self._encoding = True, b""
        self._boundaries: set[bytes] = set()

    def __call__(self, line: bytes) -> bytes:
        if _MESSAGE_START.match(line) or line.rstrip() in self._boundaries:
            self._in_header, self._encoding = True, b""
        elif self._in_header:
            self._in_header = bool(line.strip())
            if found := _ENCODING.match(line):
                self._encoding = found[1].lower()
            elif found := _BOUNDARY.search(line):
                self._boundaries |= {b"--" + found[1], b"--" + found[1] + b"--"}
        elif self._encoding == b"quoted-printable":
            return binascii.a2b_qp(line)
        elif self._encoding:
            try:
                return binascii.a2b_base64(line.strip(), strict_mode=True)
            except binascii.Error:  # such as the footer of a mailing list
                return line
        return line


def decoded_mail(batches: Iterator[list[bytes]], name: str, limit: int) -> Iterator[list[bytes]]:
    """Lines that do not start like mail are left as they are."""
    first = next(batches, [])
    if first and (_MESSAGE_START.match(first[0]) or _FIELD.match(first[0])):
        decode = _MailDecoder()
        yield from line_batches((b"".join(map(decode, batch)) for batch in chain([first], batches)), name, limit)
    else:
        yield from chain([first], batches)
