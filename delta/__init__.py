"""Patches in VCDIFF (RFC 3284). docs/patches.md describes these names."""

from bdiff.delta.faults import PatchError
from bdiff.delta.jobs import apply_patch, make_patch, write_applied, write_patch

__all__ = ["PatchError", "apply_patch", "make_patch", "write_applied", "write_patch"]
