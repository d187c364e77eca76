"""Tell whether an input is a patch or has conflicts, without the cost of loading the reader for one."""

import re

from ..errors import HistoryError
from ..io.encoding import SAMPLE_SIZE, head_of, to_utf8
from .recognition import OpenedInput

# So many bytes are searched for a hunk or a conflict. They are held in memory, also if the input is a long history.
_SEARCHED = 4 << 20
_BINARY_PATCHES = {b"\xd6\xc3\xc4\0": "a VCDIFF patch", b"rs\x026": "an rdiff delta"}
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


def _starts_encoded_mail(head: bytes) -> bool:
    """Its hunks may not show until it is decoded."""
    header = head.replace(b"\r\n", b"\n").partition(b"\n\n")[0].lower()
    return b"\ncontent-transfer-encoding: " in header and re.search(rb"(?m)^subject: .*\[.*patch", header) is not None


def is_patch(opened: OpenedInput) -> bool:
    """It waits for no more of a pipe than it needs, so that `git log -p` can be shown as it is written."""
    if kind := _BINARY_PATCHES.get(opened.source.peek(4)):
        raise HistoryError(f"{opened.name} is {kind}, which has no lines to show; bdiff apply OLD PATCH applies it")
    source, head = to_utf8(opened.source.again(), opened.encoding), b""
    while len(head) < SAMPLE_SIZE and len(head) < len(head := source.peek_more(len(head))):
        if starts_patch(head[:SAMPLE_SIZE]):
            return True
    return _starts_encoded_mail(head)


def may_be_patch(opened: OpenedInput) -> bool:
    """It has a hunk after other text, as a document about diffs may have too. Or it is empty, as for no change."""
    from ..changes.patch_text import ANY_HUNK_HEADER

    if opened.format_by_name or opened.history_format or opened.records_format:
        return False
    start = head_of(opened.source, opened.encoding, _SEARCHED)
    return not start or (
        ("@@ -" in start or "## -" in start) and re.search(ANY_HUNK_HEADER.decode(), start) is not None
    )


def has_conflicts(opened: OpenedInput) -> bool:
    if "<<<<<<<" not in (start := head_of(opened.source, opened.encoding, _SEARCHED)) or "\0" in start:
        return False
    from ..changes.conflicts import marked_file

    return bool(marked_file(start).conflicts)
