"""Patches and signatures. docs/delta.md and docs/signature.md describe these names."""

from .errors import PatchError
from .functions import (
    apply_patch,
    make_patch,
    make_patch_from_signature,
    make_signature,
    write_applied,
    write_patch,
    write_patch_from_signature,
    write_signature,
)

__all__ = [
    "PatchError",
    "apply_patch",
    "make_patch",
    "make_patch_from_signature",
    "make_signature",
    "write_applied",
    "write_patch",
    "write_patch_from_signature",
    "write_signature",
]
