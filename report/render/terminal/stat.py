"""Draw how many lines each file gained and lost, in the form of `git diff --stat`."""

from collections.abc import Iterator, Sequence

from ....chunking.prefixes import common_length
from ....stream.change import UNMERGED, FileChange
from ...compare.view import FileStat
from ..layout.display_text import one_line, width_of
from . import colours
from .screen import Screen

_AROUND = 6  # columns for the blanks and the bar of a row, with one to spare
_LEAST_GRAPH, _LEAST_NAME = 6, 10


def _shared_folders(old: str, new: str) -> int:
    """The length of their common start, up to its last slash."""
    return old.rfind("/", 0, common_length(old, 0, new, 0, min(len(old), len(new)), forward=True)) + 1


def _name(file: FileChange) -> str:
    """A rename has the folders that its two paths share only once, as in src/{old.py => new.py}."""
    if file.old is None or file.new is None or file.old == file.new:
        return one_line(file.new or file.old or "")
    paths = [file.old, file.new]
    head = _shared_folders(*paths)
    # The slash that ends the head may also start the tail.
    tail = _shared_folders(*(path[max(head - 1, 0) :][::-1] for path in paths))
    middle = " => ".join(path[head : len(path) - tail] for path in paths)
    return one_line(f"{file.old[:head]}{{{middle}}}{file.old[len(file.old) - tail :]}" if head or tail else middle)


def _fitted(name: str, width: int) -> str:
    if width_of(name) > width:
        name = name[-width:]
        while width_of(name) > width - 3:
            name = name[1:]
        name = "..." + name[max(name.find("/"), 0) :]
    return name + " " * (width - width_of(name))


def _graph(stat: FileStat, most: int, width: int) -> tuple[int, int]:
    def scaled(count: int) -> int:
        return count and 1 + count * (width - 1) // most

    _, added, removed = stat
    if most < width:
        return added, removed
    total = max(scaled(added + removed), bool(added) + bool(removed))
    return (scaled(added), total - scaled(added)) if added < removed else (total - scaled(removed), scaled(removed))


def _sizes(file: FileChange) -> str:
    return " {} -> {} bytes".format(*map(len, file.stored)) if file.is_binary and file.stored else ""


def _totals(stats: Sequence[FileStat]) -> str:
    count, added, removed = len(stats), sum(stat.added for stat in stats), sum(stat.removed for stat in stats)
    parts = [f" {count} file{'s' * (count != 1)} changed"]
    parts += [f"{added} insertion{'s' * (added != 1)}(+)"] * bool(added or not removed)
    return ", ".join(parts + [f"{removed} deletion{'s' * (removed != 1)}(-)"] * bool(removed or not added)) + "\n"


def draw_stat(stats: Sequence[FileStat], screen: Screen) -> Iterator[str]:
    if not stats:
        return
    names, most = [_name(stat.file) for stat in stats], max(stat.added + stat.removed for stat in stats)
    digits = max(len(str(most)), 3 * any(stat.file.is_binary for stat in stats))
    width = max(screen.width if screen.wraps else 80, _AROUND + _LEAST_GRAPH + _LEAST_NAME + digits)
    name_width, graph_width = max(map(width_of, names)), max(most, *(len(_sizes(stat.file)) - 1 for stat in stats))
    if name_width + graph_width > (room := width - digits - _AROUND):
        graph_width = min(graph_width, max(width * 3 // 8 - digits - _AROUND, _LEAST_GRAPH))
        name_width = min(name_width, room - graph_width)
        graph_width = room - name_width
    for name, stat in zip(names, stats, strict=True):
        start, (file, added, removed) = f" {_fitted(name, name_width)} | ", stat
        if file.error is not None or (UNMERGED in file.notes and not file.hunks):
            yield start + ("Unmerged\n" if file.error is None else one_line(f"not compared: {file.error}") + "\n")
        elif file.is_binary:
            yield f"{start}{'Bin':>{digits}}{_sizes(file)}\n"
        else:
            pluses, minuses = _graph(stat, most, graph_width)
            start += f"{added + removed:>{digits}}" + " " * bool(added + removed)
            yield screen.row([(start, ""), ("+" * pluses, colours.GREEN), ("-" * minuses, colours.RED)])
    yield _totals(stats)
