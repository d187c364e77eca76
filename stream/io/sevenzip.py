"""The one file in a 7z archive, or the MediaWiki exports among its files, through the system's libarchive."""

import os
import struct
import sys
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing, contextmanager
from typing import Any

from ..errors import HistoryError, cut_short, damaged, warn
from . import inputs
from .encoding import head_of
from .inputs import Input, Spool, Stored
from .prolog import export_prolog

# The archive starts with 32 bytes that say where after them its index lies, and how long that is.
_START = struct.Struct("<12xQQ4x")
_HOW_TO_GET = {
    "win32": "run conda install -c conda-forge libarchive and set LIBARCHIVE to the path of its archive.dll,"
    " or unpack the file with 7-Zip",
    "darwin": "run brew install libarchive, and set LIBARCHIVE to the path of its libarchive.dylib",
}


@contextmanager
def _opened(stored: Stored, name: str) -> Iterator[Any]:
    try:
        import libarchive
    except (ImportError, OSError, AttributeError, TypeError) as error:  # how the binding fails depends on the system
        cause = "reading one needs the system's libarchive, which was not found"
        advice = _HOW_TO_GET.get(sys.platform, "install it, as with apt install libarchive13")
        raise HistoryError(f"{name} is a 7z archive, and {cause}; {advice}") from ImportError(error)
    descriptor = stored.file.fileno()
    position = os.lseek(descriptor, 0, os.SEEK_CUR)
    os.lseek(descriptor, 0, os.SEEK_SET)
    try:
        with libarchive.fd_reader(descriptor, format_name="7zip", filter_name="none") as archive:
            yield archive
    except libarchive.ArchiveError as error:
        raise damaged(name, "7z", error.msg or "libarchive cannot decode it") from None
    finally:
        os.lseek(descriptor, position, os.SEEK_SET)  # where the file's buffer takes it to be


def _content(stored: Stored, name: str) -> Generator[bytes, None, None]:
    with _opened(stored, name) as archive:
        for member in archive:
            if member.isfile:
                yield from member.get_blocks(inputs.BUFFER_SIZE)


def _exports(stored: Stored, name: str, members: list[str]) -> Generator[bytes, None, None]:
    """One after another. An archive of a wiki often has a list of its titles, or the like, beside them."""
    others = []
    with _opened(stored, name) as archive:
        for member, member_name in zip((member for member in archive if member.isfile), members, strict=True):
            content = Input(name, member.get_blocks(inputs.BUFFER_SIZE))
            if export_prolog(head_of(content, None)):
                yield from content.chunks()
            else:
                others.append(member_name)
    if len(others) == len(members):
        cause = "bdiff reads a 7z archive of just one, or of MediaWiki exports"
        raise HistoryError(f"{name} holds {len(members)} files{_listed(members)}, but {cause}")
    if others:
        warn(f"{name}: skipped the files that are not MediaWiki exports{_listed(others)}")


def _listed(members: list[str]) -> str:
    return f" ({', '.join(members[:3])}{', ...' * (len(members) > 3)})" * bool(members)


def unpack_7z(source: Input, resources: ExitStack) -> tuple[Input, str]:
    """The content and the name of the archive's file."""
    name, head, stored = source.name, source.peek(_START.size), source.stored
    if stored is None or stored.start:  # the index is at the end, and offsets count from the file's start
        stored = Spool(resources).append(source.chunks())
    if len(head) < _START.size or _START.size + sum(_START.unpack(head)) > stored.end:
        raise cut_short(name, "7z")
    with _opened(stored, name) as archive:
        members = [os.fsdecode(member.pathname or "") for member in archive if member.isfile]
    if len(members) != 1:
        return Input(name, resources.enter_context(closing(_exports(stored, name, members)))), ""
    return Input(name, resources.enter_context(closing(_content(stored, name)))), members[0]
