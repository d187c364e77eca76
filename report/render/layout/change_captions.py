"""The words around a change: what became of each file, and what moved where. All are safe to draw."""

from typing import NamedTuple

from ....stream.change import LINK, THEIRS, UNMERGED, Change, FileChange, side_of
from ....stream.git.lfs import POINTER_NOTE, is_pointer
from ...compare.view import MOST_CHARACTERS_TOGETHER, ChangeView, FileView
from ...text.matches import final_range
from .captions import ONLY_MOVED, Heading, counted, place_in, summary_notes
from .display_text import one_line

# The summary lists this many moves, the longest ones. With more, the first file is a screen away.
_MOST_MOVES_LISTED = 20

TOO_LARGE = f"the files have over {MOST_CHARACTERS_TOGETHER:,} characters, so moves are sought only within each file"


class ListedMove(NamedTuple):
    number: int
    size: str
    source: str
    target: str
    is_edited: bool


class ChangeSummary(NamedTuple):
    totals: str
    moves: list[ListedMove]
    notes: list[str]


def file_title(file: FileChange) -> str:
    title = one_line(" → ".join(dict.fromkeys(path for path in (file.old, file.new) if path is not None)))
    return f"{title} ({side})" if (side := side_of(file)) else title


def listed_files(change: Change) -> list[FileChange]:
    """The two sides of a conflict are one."""
    files = (file for file in change.files if side_of(file) != THEIRS)
    return [FileChange(file.old, file.old, notes=[UNMERGED]) if side_of(file) else file for file in files]


def files_changed(change: Change) -> str:
    return f"{counted(len(listed_files(change)), 'file')} changed"


def _what_became_of(file: FileChange) -> list[str]:
    noun = "symbolic link" if (file.new_mode or file.old_mode) == LINK else "file"
    if file.old is None or file.new is None:
        mode = file.new_mode or file.old_mode or ""
        kind = "executable file" if mode.endswith("755") else "submodule" if mode.startswith("16") else noun
        return [f"{'new' if file.old is None else 'deleted'} {kind}"]
    # `diff -u old new` names two files, and does not say that one became the other.
    is_plain_diff = file.patch is not None and not (b"\nrename to " in file.patch or b"\ncopy to " in file.patch)
    has_modes = file.old_mode and file.new_mode and file.old_mode != file.new_mode
    return [
        *["copied" if file.is_copy else "renamed"] * (file.old != file.new and not is_plain_diff),
        *[f"mode {one_line(file.old_mode or '')} → {one_line(file.new_mode or '')}"] * bool(has_modes),
        *[noun] * (noun != "file"),
    ]


def plain_heading(file: FileChange) -> Heading:
    """What is known before it is compared."""
    return Heading(
        file_title(file), [*_what_became_of(file), *(one_line(note) for note in file.notes if note != side_of(file))]
    )


def file_heading(view: FileView) -> Heading:
    file = view.file
    notes = list(plain_heading(file).details)
    notes += [POINTER_NOTE] * any(is_pointer(hunk.past) or is_pointer(hunk.final) for hunk in file.hunks)
    if any(hunk.past != hunk.final for hunk in view.hunks):
        notes += summary_notes(view.hunks)
    elif view.has_only_moved:
        notes.append(ONLY_MOVED)
    elif file.error is not None:
        notes.append(one_line(f"not compared: {file.error}"))
    elif file.is_binary:
        notes.append("binary" if file.old is None or file.new is None else "binary files differ")
    return Heading(file_title(file), notes or ["no changes"])


def pair_notes(view: ChangeView) -> list[str]:
    """For a change of one file under a heading of the caller's. One with a note does not have "no changes"."""
    notes = [one_line(note) for file in view.files for note in file.file.notes]
    hunks = [hunk for file in view.files for hunk in file.hunks]
    has_summary = hunks and (not notes or any(hunk.past != hunk.final for hunk in hunks))
    return notes + (summary_notes(hunks) if has_summary else [])


def change_summary(view: ChangeView, most_moves: int = _MOST_MOVES_LISTED) -> ChangeSummary:
    moves = []
    for one in (one for file in view.files for hunk in file.hunks for one in hunk.labelled(hunk.arrivals)):
        if one.move.kind == "moved":
            final, (start, end) = one.target, final_range(one.move)
            is_lines = final.starts_line(start) or final.count(start, end) > 1
            size = counted(final.count(start, end), "line") if is_lines else counted(end - start, final.unit)
            places = place_in(one.source, one.move.past_start, True), place_in(final, start, True)
            moves.append((start - end, ListedMove(one.move.number, size, *places, one.is_edited)))
    listed = sorted(move for _, move in sorted(moves)[:most_moves])
    notes = [f"and {counted(len(moves) - len(listed), 'shorter move')}"] * (len(moves) > len(listed))
    if not view.moves_cross_files:
        notes.append(TOO_LARGE)
    totals = files_changed(view.change) + (f", {counted(len(moves), 'move')}" if moves else "")
    return ChangeSummary(f"{totals}: {ONLY_MOVED}" if view.has_only_moved else totals, listed, notes)
