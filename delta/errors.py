"""What applying a patch raises. Each message is one line that names the input and the cause."""

from ..errors import BadInputError


class PatchError(BadInputError):
    """The patch cannot be applied to this file."""


def corrupt(name: str, cause: str) -> PatchError:
    return PatchError(f"{name} is corrupt: {cause}")


def truncated(name: str, cause: str) -> PatchError:
    return PatchError(f"{name} is truncated: {cause}")


def unsupported(name: str, feature: str, advice: str = "") -> PatchError:
    return PatchError(f"{name} uses {feature}, which bdiff does not read{advice and '; '}{advice}")


def wrong_old(old: str, patch: str, evidence: str) -> PatchError:
    return PatchError(f"{old} is not the file that {patch} was made from, or the patch is corrupt: {evidence}")


def unchecked(patch: str, old: str) -> PatchError:
    return PatchError(f"{patch} has no checksum to show that it is for {old}; write to another file, and check that")


def past_limit(name: str, declared: int, max_size: int) -> PatchError:
    return PatchError(f"{name} declares {declared:,} bytes, past the limit of {max_size:,}; --max-size raises that")
