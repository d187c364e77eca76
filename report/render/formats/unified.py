"""A change as a unified diff of the files' own bytes, which `patch` and `git apply` accept."""

import io
from collections.abc import Iterator, Sequence

from ....errors import BadInputError
from ....stream.change import UNMERGED, Change, FileChange
from ....stream.git.quoting import quoted
from ...text.matches import Extent

_NOTHING = b"/dev/null"


def _range(start: int, end: int) -> bytes:
    return b"%d" % end if end - start == 1 else b"%d,%d" % (start + (start < end), end - start)


def _marked(sign: bytes, lines: Sequence[bytes]) -> bytes:
    text = b"".join([sign + line for line in lines])
    return text + b"\n\\ No newline at end of file\n" if text and not text.endswith(b"\n") else text


def _hunks(past: bytes, final: bytes, changed: Sequence[Extent], context: int) -> Iterator[bytes]:
    old, new = io.BytesIO(past).readlines(), io.BytesIO(final).readlines()
    groups: list[list[Extent]] = []
    for gap in changed:
        if not groups or gap.past_start - groups[-1][-1].past_end > 2 * context:
            groups.append([])
        groups[-1].append(gap)
    for group in groups:
        first, last = group[0], group[-1]
        before, after = min(context, first.past_start), min(context, len(old) - last.past_end)
        done = first.past_start - before
        yield b"@@ -%s +%s @@\n" % (
            _range(done, last.past_end + after),
            _range(first.final_start - before, last.final_end + after),
        )
        for start, end, final_start, final_end in group:
            yield (
                _marked(b" ", old[done:start])
                + _marked(b"-", old[start:end])
                + _marked(b"+", new[final_start:final_end])
            )
            done = end
        yield _marked(b" ", old[done : done + after])


def _label(path: str | None) -> bytes:
    """A tab ends a name that has a space."""
    return _NOTHING if path is None else quoted(path) + b"\t" * (" " in path)


def unified_pair(
    old: str, new: str, change: Change, changed: Sequence[Sequence[Extent]], context: int
) -> Iterator[bytes]:
    """A change of one file as `diff -u` writes it, under these two names."""
    for file, own in zip(change.files, changed, strict=True):
        if file.is_binary:
            yield b"Binary files %s and %s differ\n" % (quoted(old), quoted(new))
        elif file.stored:
            yield b"--- %s\n+++ %s\n" % (_label(old), _label(new))
            yield from _hunks(*file.stored, own, context)


def _file(file: FileChange, changed: Sequence[Extent], context: int) -> Iterator[bytes]:
    old, new = file.old or file.new or "", file.new or file.old or ""
    if UNMERGED in file.notes:
        yield b"* Unmerged path %s\n" % quoted(new)
    header = [b"diff --git %s %s" % (quoted(f"a/{old}"), quoted(f"b/{new}"))]
    old_mode, new_mode = (file.old_mode or "").encode(), (file.new_mode or "").encode()
    if file.old is None or file.new is None:
        header.append(b"new file mode " + new_mode if file.old is None else b"deleted file mode " + old_mode)
    elif old_mode != new_mode:
        header += [b"old mode " + old_mode, b"new mode " + new_mode]
    if old != new:
        how = b"copy" if file.is_copy else b"rename"
        header += [b"%s from %s" % (how, quoted(old)), b"%s to %s" % (how, quoted(new))]
    # Only this line says that a file whose mode is unchanged is a link or a submodule, and lets patch remove an empty
    # one.
    if file.ids and len(set(file.ids)) == 2:
        header.append(b"index %s..%s" % tuple(map(str.encode, file.ids)) + (b" " + new_mode) * (old_mode == new_mode))
    labels = _label(file.old and f"a/{old}"), _label(file.new and f"b/{new}")
    if file.is_binary:
        header.append(b"Binary files %s and %s differ" % tuple(label.rstrip(b"\t") for label in labels))
    elif file.stored and file.stored[0] != file.stored[1]:
        header += [b"--- " + labels[0], b"+++ " + labels[1]]
    if len(header) > 1:
        yield b"\n".join(header) + b"\n"
        yield from _hunks(*file.stored, changed, context) if file.stored else []


def unified_change(change: Change, changed: Sequence[Sequence[Extent]], context: int) -> Iterator[bytes]:
    """`changed` has the ranges of lines that differ in each file.

    Raises BadInputError for a file that could not be read, since the patch would silently lack it.
    """
    for file in change.files:
        if file.error is not None and file.patch is None:
            raise BadInputError(f"cannot write a patch for {file.new or file.old}: {file.error}")
    for file, own in zip(change.files, changed, strict=True):
        yield from _file(file, own, context) if file.patch is None else [file.patch]
