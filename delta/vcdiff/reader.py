"""Rebuild NEW from OLD and a patch, window by window."""

import zlib
from collections.abc import Iterator
from contextlib import ExitStack

from ...native import U8, workspace
from ...stream.io.inputs import Spool, Stored
from ..errors import PatchError, corrupt, past_limit, truncated, wrong_old
from .codes import Section, code_table, new_caches
from .container import MAX_WINDOW, Patch, WindowHeader
from .decode import DONE, ERRORS, NEEDS_BYTES, PAGE, Decoding, decode, new_pages
from .guard import Digest
from .sections import SectionReader
from .xdelta_header import new_blake3


class _SourceFile:
    """A file that windows copy from: OLD, or for VCD_TARGET the output so far."""

    def __init__(self, stored: Stored) -> None:
        self.stored, self.pages = stored, new_pages()

    def supply(self, decoding: Decoding) -> None:
        """Read a long copy straight into place, and for a short one its page, which others are likely to want."""
        place, size, pages = decoding.pending_from, decoding.pending, self.pages
        if size >= PAGE:
            self.stored.read_into(decoding.target[decoding.made :][:size], self.stored.start + place)
            decoding.made, decoding.pending = decoding.made + size, 0
        else:
            slot, start = place // PAGE % len(pages.start), place - place % PAGE
            end = min(start + PAGE, self.stored.size)
            self.stored.read_into(pages.content[slot * PAGE :][: end - start], self.stored.start + start)
            pages.start[slot], pages.end[slot] = start, end


class PatchReader:
    def __init__(self, old: Stored, old_name: str, patch: Patch, max_size: int) -> None:
        """Reads every window's header, so that most errors are found before there is any output."""
        self._old, self._old_name, self._patch = _SourceFile(old), old_name, patch
        self.size, self._looks_back = 0, False
        guard, all_have_checksums = patch.guard, True
        for window in patch.windows():
            segment_end = window.segment_start + window.segment_size
            if window.from_target and segment_end > self.size:
                raise corrupt(patch.name, f"{window.label} has a VCD_TARGET segment out of range")
            # Another tool may declare more of OLD than there is, and not use it.
            if guard and not window.from_target:
                self._check_old_reaches(segment_end)
            self.size += window.size
            self._looks_back |= window.from_target
            all_have_checksums &= window.checksum is not None
        # A patch that was cut after its header has no window to check.
        self.is_checked = bool(guard or patch.xdelta_header.new_digest or (all_have_checksums and self.size))
        if (declared := max(self.size, guard.length if guard else 0)) > max_size:
            raise past_limit(patch.name, declared, max_size)
        if guard and guard.length != self.size:
            error = truncated if self.size < guard.length else corrupt
            raise error(patch.name, f"its windows make {self.size:,} bytes, but its header says {guard.length:,}")
        self._check_old_digest()
        self._table, self._caches, self._sections = code_table(), new_caches(), SectionReader(patch)
        self._target = workspace(min(self.size, MAX_WINDOW), U8)

    def _wrong_old(self, evidence: str) -> PatchError:
        return wrong_old(self._old_name, self._patch.name, evidence)

    def _check_old_digest(self) -> None:
        _, new_digest, old_digest = self._patch.xdelta_header
        if old_digest is not None:
            blake3 = new_blake3()
            for chunk in self._old.stored.chunks():
                blake3.update(chunk)
            if (digest := blake3.digest()) != old_digest:
                raise self._wrong_old(
                    "it is the result already" if digest == new_digest else "its digest does not match"
                )

    def _check_old_reaches(self, end: int) -> None:
        if end > self._old.stored.size:
            raise self._wrong_old(f"it has {self._old.stored.size:,} bytes, and the patch needs at least {end:,}")

    def _decode(self, window: WindowHeader, source: _SourceFile) -> memoryview:
        data, instructions, addresses = (Section(content=memoryview(part)) for part in self._sections.read(window))
        target = self._target[: window.size]
        decoding = Decoding(
            table=self._table,
            caches=self._caches,
            data=data,
            instructions=instructions,
            addresses=addresses,
            pages=source.pages,
            segment_start=window.segment_start,
            segment_size=window.segment_size,
            target=target,
        )
        while (status := decode(decoding)) == NEEDS_BYTES:
            if source is self._old:
                self._check_old_reaches(decoding.pending_from + decoding.pending)
            source.supply(decoding)
        if status != DONE:
            raise corrupt(self._patch.name, f"{window.label} has {ERRORS[status]}")
        if window.checksum is not None and zlib.adler32(target) != window.checksum:
            evidence = f"the checksum of {window.label} does not match"
            raise self._wrong_old(evidence) if window.segment_size else corrupt(self._patch.name, evidence)
        return target

    def output(self, resources: ExitStack) -> Iterator[memoryview]:
        """Each window is checked before it is given, the last by the digest too, and is valid until the next."""
        spool = Spool(resources) if self._looks_back else None
        output = None if spool is None else _SourceFile(spool.append([]))
        digest, guard = Digest(), self._patch.guard
        new_digest = self._patch.xdelta_header.new_digest
        blake3 = new_blake3() if new_digest else None
        for window in self._patch.windows():
            target = self._decode(window, output if output and window.from_target else self._old)
            digest.update(target)
            if guard and digest.length == guard.length and digest.guard() != guard:
                raise self._wrong_old("the digest of the result does not match")
            if blake3:
                blake3.update(target)
                if digest.length == self.size and blake3.digest() != new_digest:
                    raise PatchError(
                        f"{self._patch.name} is truncated or corrupt: the digest of the result does not match"
                    )
            if spool and output:
                output.stored = spool.append([target])._replace(start=0)
            yield target
