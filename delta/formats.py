"""Tell the kinds of file apart by their first bytes."""

from ..stream.io.compression import SIGNATURE_SIZE, compression_of
from ..stream.io.inputs import Input
from .errors import PatchError

PATCH_FORMATS = ("vcdiff", "rfc3284", "rdiff")

VCDIFF_MAGIC = b"\xd6\xc3\xc4"
DELTA_MAGIC = b"rs\x026"
# By the strong sum and the weak one, as rdiff's flags name them.
SIGNATURE_MAGICS = {
    ("blake2", "rabinkarp"): b"rs\x01G",
    ("md4", "rabinkarp"): b"rs\x01F",
    ("blake2", "rollsum"): b"rs\x017",
    ("md4", "rollsum"): b"rs\x016",
}


def is_patch(source: Input) -> bool:
    return source.peek(len(DELTA_MAGIC)).startswith((VCDIFF_MAGIC, DELTA_MAGIC))


def is_signature(source: Input) -> bool:
    return source.peek(len(DELTA_MAGIC)) in SIGNATURE_MAGICS.values()


def wrong_format(source: Input, expected: str) -> PatchError:
    head = source.peek(SIGNATURE_SIZE)
    if not head:
        return PatchError(f"{source.name} is empty")
    if kind := compression_of(head):
        found = f": it holds {kind} data, so unpack it first"
    elif is_signature(source):
        found = ": it is a signature, from which bdiff delta --signature makes a patch"
    else:
        found = ": it is a patch" * is_patch(source)
    return PatchError(f"{source.name} is not {expected}{found}")
