"""Tell from its start whether an input is a patch, without the cost of loading the reader for one."""

import re

_FILE = (
    rb"^diff --(?:git|cc|combined) .*\n"
    rb"(?:index [0-9a-f]|(?:old|new file|deleted file) mode [0-7]|(?:dis)?similarity index |--- |remerge |rename from )"
    rb"|^--- .*\n\+\+\+ .*\n@@+ -[0-9]"
    rb"|^(?:\* Unmerged path .|Submodule .+ (?:[0-9a-f]{7,}\.\.|contains \w+ content)|Index: .+\n={60})"
    rb"|^[ |/\\*]+diff --git |^\*\*\* .*\n--- .*\n\*{15}"
    rb"|^ [0-9]+ files? changed, [0-9]+ |^:+[0-7]{6} [0-7]{6} [0-9a-f]{4}"
)
_AT_START = (
    rb"(?:\* +)?commit [0-9a-f]{7,64}\b.*\n[ |\\]*(?:Author|Merge):|From [0-9a-f]{40,64} Mon Sep 17 |diff -[^\n]+ "
    rb"|# HG changeset patch|(?:(?:Only in .+: .+|Binary files .+ and .+ differ\r?|File .+ while file .+)\n)+\Z"
)
# Most other inputs have none of these, and are spared the compiling of the patterns.
_MARKS = b"diff -|--- |commit |From |Only in |Binary files |while file |Submodule |* Unmerged|Index: |# HG "
_MARKS += b"| changed, |:100|:000|:120|:160"


def starts_patch(head: bytes) -> bool:
    """A page about diffs may quote one, so a MediaWiki export is never taken for one."""
    if head.lstrip().startswith(b"<") or not any(mark in head for mark in _MARKS.split(b"|")):
        return False
    from ..changes.patch_text import COLOUR

    plain = COLOUR.sub(b"", head)
    return bool(re.match(_AT_START, plain) or re.search(_FILE, plain, re.MULTILINE))
