"""Tell from its start whether an input is a unified diff, without the cost of loading the reader for one."""

import re

from ..changes.patch_text import COLOUR

_FILE = (
    rb"^diff --git .*\n(?:index [0-9a-f]|(?:old|new file|deleted file) mode [0-7]|(?:dis)?similarity index |--- )"
    rb"|^--- .*\n\+\+\+ .*\n@@+ -[0-9]"
)
_AT_START = (
    rb"commit [0-9a-f]{7,64}\b.*\n(?:Author|Merge):|From [0-9a-f]{40,64} Mon Sep 17 |diff --git [^\n]+ "
    rb"|(?:(?:Only in .+: .+|Binary files .+ and .+ differ\r?)\n)+\Z"
)


def starts_patch(head: bytes) -> bool:
    """A page about diffs may quote one, so a MediaWiki export is never taken for one."""
    if head.lstrip().startswith(b"<") or not any(
        mark in head for mark in (b"diff --git ", b"+++ ", b"commit ", b"From ", b"Only in ", b"Binary files ")
    ):
        return False
    plain = COLOUR.sub(b"", head)
    return bool(re.match(_AT_START, plain) or re.search(_FILE, plain, re.MULTILINE))
