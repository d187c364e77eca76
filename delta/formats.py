"""Tell the kinds of file apart by their first bytes."""

from contextlib import ExitStack, suppress

from ..stream.errors import HistoryError
from ..stream.io.compression import SIGNATURE_SIZE, compression_of, unpacked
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


def _unpacks_alone(source: Input) -> bool:
    """Whether zstd data is a patch of ours that was packed. One from `zstd --patch-from` gives NEW, and needs OLD."""
    with ExitStack() as resources, suppress(HistoryError):
        return is_patch(unpacked(source, resources)[0])
    return False


def wrong_format(source: Input, expected: str, old: str | None = None) -> PatchError:
    head = source.peek(SIGNATURE_SIZE)
    if not head:
        return PatchError(f"{source.name} is empty")
    if (kind := compression_of(head)) == "zstd" and old is not None and not _unpacks_alone(source):
        import shlex

        command = shlex.join(["zstd", "-d", "--long=31", f"--patch-from={old}", "-o", "NEW", "--", source.name])
        found = f": it is a patch of zstd's, which this applies: {command}"
    elif kind:
        found = f": it holds {kind} data, so unpack it first"
    elif is_signature(source):
        found = ": it is a signature, from which bdiff delta --signature makes a patch"
    else:
        found = ": it is a patch" * is_patch(source)
    return PatchError(f"{source.name} is not {expected}{found}")
