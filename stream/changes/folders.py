"""The change from one folder to another."""

import os
import stat
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ..change import EXECUTABLE, LINK, PLAIN, Change, FileChange, not_compared, split_by_file_type
from ..errors import HistoryError, too_large
from ..git.objects import blob_id
from ..history import fingerprint
from ..io.file_decoder import FileDecoder
from ..options import Options

_SPECIAL = "special"  # in place of a mode, for a pipe, a socket or a device


class _Entry(NamedTuple):
    location: str
    mode: str
    size: int


def is_difftools(folder: str) -> bool:
    """In the folders that `git difftool -d` makes, a link stands for a file of the working tree."""
    return os.path.basename(os.path.dirname(os.path.abspath(folder))).startswith("git-difftool.")


def _entries(top: str, unreadable: dict[str, str]) -> Iterator[tuple[str, _Entry]]:
    """`unreadable` gets the cause for each folder inside that cannot be listed."""
    follows_links, folders = is_difftools(top), [(top, "")]
    while folders:
        folder, prefix = folders.pop()
        try:
            with os.scandir(folder) as listing:
                found = [(one, one.stat(follow_symlinks=follows_links and one.is_file())) for one in listing]
        except OSError as error:
            if not prefix:
                raise
            unreadable[prefix] = f"{folder}: {error.strerror}"
            continue
        for entry, status in ((entry, status) for entry, status in found if entry.name != ".git"):
            if stat.S_ISDIR(status.st_mode):
                folders.append((entry.path, f"{prefix}{entry.name}/"))
                continue
            mode = LINK if stat.S_ISLNK(status.st_mode) else _SPECIAL
            if stat.S_ISREG(status.st_mode):
                mode = EXECUTABLE if status.st_mode & stat.S_IXUSR else PLAIN
            yield prefix + entry.name, _Entry(entry.path, mode, status.st_size)


def _content(entry: _Entry | None, path: str | None, limit: int) -> bytes:
    if entry is None or path is None:
        return b""
    if entry.mode == _SPECIAL:
        raise HistoryError("it is not a regular file")
    if entry.mode == LINK:
        return os.fsencode(os.readlink(entry.location))
    if entry.size > limit:
        raise too_large(path, limit)
    with open(entry.location, "rb") as file:
        return file.read()


def _have_same_content(old: _Entry, new: _Entry) -> bool:
    import filecmp

    try:
        if {old.mode, new.mode} <= {PLAIN, EXECUTABLE}:
            filecmp.clear_cache()  # it trusts sizes and times
            return filecmp.cmp(old.location, new.location, shallow=False)
        return old.mode == new.mode and (old.mode == _SPECIAL or os.readlink(old.location) == os.readlink(new.location))
    except OSError:  # reading it again will say why
        return False


def _renames(gone: dict[str, _Entry], added: dict[str, _Entry], limit: int) -> dict[str, str]:
    """The old path of each new file that has the content of one that is gone."""

    def digests(entries: dict[str, _Entry], sizes: set[int]) -> Iterator[tuple[str, tuple[bool, int]]]:
        for path, entry in sorted(entries.items()):
            if entry.size in sizes and entry.mode != _SPECIAL and os.access(entry.location, os.R_OK):
                yield path, (entry.mode == LINK, fingerprint(_content(entry, path, limit)))

    sizes = {entry.size for entry in gone.values()} & {
        entry.size for entry in added.values() if 0 < entry.size <= limit
    }
    sources = defaultdict(list)
    for path, digest in digests(gone, sizes):
        sources[digest].append(path)
    return {path: sources[digest].pop(0) for path, digest in digests(added, sizes) if sources[digest]}


def compare_folders(old_top: str, new_top: str, options: Options) -> Change:
    unreadable: dict[str, str] = {}
    sides = [dict(_entries(top, unreadable)) for top in (old_top, new_top)]
    # What one side has in a folder that the other cannot list is neither new nor deleted.
    hidden = tuple(unreadable)
    old, new = ({path: entry for path, entry in side.items() if not path.startswith(hidden)} for side in sides)
    limit, decoder, files = options.max_version_size, FileDecoder(options), []
    renames = _renames(
        {path: old[path] for path in old.keys() - new}, {path: new[path] for path in new.keys() - old}, limit
    )
    for path in sorted((old.keys() - renames.values()) | new.keys()):
        source = renames.get(path, path)
        before, after = old.get(source), new.get(path)
        if source == path and before and after and before.mode == after.mode and _have_same_content(before, after):
            continue
        old_mode, new_mode = (entry.mode if entry and entry.mode != _SPECIAL else None for entry in (before, after))
        whole = FileChange(source if before else None, path if after else None, (), old_mode, new_mode)
        for file in split_by_file_type(whole):
            try:
                past, final = _content(before, file.old, limit), _content(after, file.new, limit)
                ids = blob_id(past) if file.old else "0" * 40, blob_id(final) if file.new else "0" * 40
                files.append(decoder.with_texts(file._replace(ids=ids), past, final))
            except (HistoryError, OSError) as error:
                files.append(not_compared(file, getattr(error, "strerror", error)))
    return Change(files + [not_compared(FileChange(path, path), cause) for path, cause in sorted(unreadable.items())])
