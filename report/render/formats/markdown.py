"""Changes as GitHub's Markdown, for a pull request. Users' text stands only in code, where it can do nothing."""

import html
import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from ...compare.view import ChangeView, FileView, View
from ...text.lines import Lines
from ..layout.captions import counted, has_marks
from ..layout.change_captions import change_summary, file_heading, plain_heading
from ..layout.display_text import visible
from ..layout.edited_lines import EditedLines, edited_lines
from ..layout.marked_lines import move_label

LIMIT = 65_536  # characters in a comment on GitHub
_ROOM_FOR_NOTES = 120  # of each part that is cut, and of the whole
_LEAST_SHARE = 600  # for the rows of one part. If lower, very many files each show next to nothing
_LONGEST_NAME = 300


class _MarkdownPart(NamedTuple):
    """Its rows may be cut short, but not what stands around them."""

    head: str
    rows: Sequence[str] = ()
    tail: str = ""
    noun: str = "line"

    def written(self, room: int) -> tuple[str, int]:
        """With the number of the rows that do not fit. `room` is for those."""
        rows = self.rows
        if sum(map(_size, rows)) > room:  # one huge line must not cost all those after it
            rows = [row for row in rows if 2 * _size(row) < room]
            rows = rows[: bisect_right(list(accumulate(map(_size, rows))), room - _ROOM_FOR_NOTES)]
        rest = len(self.rows) - len(rows)
        tail, end, after = self.tail.partition("\n</details>")
        note = f"\nLeft out: {counted(rest, f'more {self.noun}')}.\n" if rest else ""
        return f"{self.head}{''.join(rows)}{tail}{note}{end}{after}\n", rest


def _size(text: str) -> int:
    """In the units of UTF-16, which are never fewer than characters."""
    return len(text.encode("utf-16-le")) // 2


def _backticks(texts: Iterable[str], least: int) -> str:
    """More than any of the texts has in a row."""
    return "`" * max([least, *(len(run) + 1 for text in texts for run in re.findall("`+", text))])


def _in_cell(text: str) -> str:
    mark, text = _backticks([text], 1), text[-_LONGEST_NAME:].replace("|", "\\|")
    return f"{mark} {text} {mark}" if "`" in text else f"{mark}{text}{mark}"


def _in_html(text: str) -> str:
    return f"<code>{html.escape(text[:_LONGEST_NAME])}</code>"


def _folded(title: str, rows: Sequence[str], language: str) -> _MarkdownPart:
    if not rows:
        return _MarkdownPart(f"<p>{title}</p>\n")
    fence = _backticks(rows, 3)
    head = f"<details><summary>{title}</summary>\n\n{fence}{language}\n"
    return _MarkdownPart(head, [f"{row}\n" for row in rows], f"{fence}\n\n</details>\n")


def _quoted(sign: str, lines: Lines, numbers: Iterable[int]) -> Iterator[str]:
    for number in numbers:
        yield sign + visible(lines.texts[number - lines.first_number])
        if number + 1 == lines.end_number and not lines.plain.endswith("\n"):
            yield "\\ No newline at end of file"


def _runs(edits: Sequence[EditedLines]) -> Iterator[list[EditedLines]]:
    """Of those with no new line between them."""
    run: list[EditedLines] = []
    for edit in edits:
        if run and (
            edit.before > max(run[-1].before, *(k + 1 for k in run[-1].new), 0) or edit.moved is not run[-1].moved
        ):
            yield run
            run = []
        run.append(edit)
    yield from [run] if run else []


def _diff(view: View, context: int) -> Iterator[str]:
    """Only lines that stayed in their place are context."""
    final, runs = view.final_lines, list(_runs(edited_lines(view)))
    same = {number for pair in view.pairs if pair.kind == "same" for number in range(*pair[3:])}
    starts, done, moved, quoted = {run[0].before for run in runs}, None, None, set[tuple[Lines, int]]()

    def once(lines: Lines, numbers: Iterable[int]) -> list[int]:
        """A line of prose may have edits both inside a move and beside it."""
        new = [number for number in numbers if (lines, number) not in quoted]
        quoted.update((lines, number) for number in new)
        return new

    for run in runs:
        first = start = run[0].before
        end = max([first, *(number + 1 for edit in run for number in edit.new)])
        while start > max(first - context, done or 0) and start - 1 in same:
            start -= 1
        if start != done or run[0].moved is not moved:
            moved = run[0].moved
            yield f"@@ line {start}{f', in {move_label(moved, True)}' if moved else ''} @@"
        yield from _quoted(" ", final, range(start, first))
        yield from _quoted("-", run[0].source, once(run[0].source, (k for edit in run for k in edit.old)))
        yield from _quoted("+", final, once(final, (k for edit in run for k in edit.new)))
        done = end
        while done < end + context and done in same and (done == first or done not in starts):
            done += 1
        yield from _quoted(" ", final, range(end, done))
    for one in view.labelled(view.arrivals):
        if count := sum(pair.final_end - pair.final_start for pair in one.pairs if pair.kind == "reindented"):
            yield f"@@ {counted(count, 'line')} reindented in {move_label(one, True)} @@"


def _file(view: FileView, context: int) -> _MarkdownPart:
    title, notes = file_heading(view)
    given = {*plain_heading(view.file).details, *(notes if view.file.error else ())}  # these may quote the user
    about = ", ".join(_in_html(note) if note in given else note for note in notes)
    rows = [row for hunk in view.hunks if has_marks(hunk) for row in _diff(hunk, context)]
    return _folded(f"{_in_html(title)} {about}" if title else about, rows, "diff")


def _parts(view: ChangeView, context: int) -> Iterator[_MarkdownPart]:
    if message := [visible(line) for line in view.change.message.strip().splitlines()]:
        subject = next((line.strip() for line in message if line.startswith("    ")), message[0])
        yield _folded(_in_html(subject), message, "text")
    summary = change_summary(view, LIMIT)
    if view.files or not message:
        yield _MarkdownPart("".join(f"{line}\n" for line in (f"**{summary.totals}**", *summary.notes)))
    if summary.moves:
        rows = [
            f"| {number} | {_in_cell(source)} | {_in_cell(target)} | {size}{', edited' if is_edited else ''} |\n"
            for number, size, source, target, is_edited in summary.moves
        ]
        yield _MarkdownPart("| move | from | to | size |\n| --- | --- | --- | --- |\n", rows, noun="move")
    yield from (_file(file, context) for file in view.files)


def _share(sizes: Sequence[int], room: int) -> int:
    """The most that each may have, where those that need less leave the rest to the others."""
    for k, size in enumerate(sorted(sizes)):
        if size * (len(sizes) - k) > room:
            return room // (len(sizes) - k)
        room -= size
    return LIMIT


def markdown(views: Sequence[ChangeView], context: int) -> str:
    """If not all fits, the context goes first. Then the longest parts are cut, and then the last ones go."""
    every = [part for view in views for part in _parts(view, context)] or [_MarkdownPart("**0 files changed**\n")]
    frames, sizes = [_size(part.head + part.tail) + 1 for part in every], [sum(map(_size, part.rows)) for part in every]
    room = LIMIT - 2 * _ROOM_FOR_NOTES
    if context and sum(frames) + sum(sizes) > room:
        return markdown(views, 0)
    least = (frame + min(size, _LEAST_SHARE) for frame, size in zip(frames, sizes, strict=True))
    count = bisect_right(list(accumulate(least)), room)
    share = _share(sizes[:count], room - sum(frames[:count]))
    texts, rests = zip(*(part.written(share) for part in every[:count]), strict=True) if count else ((), ())
    lacking = {"the ends of": sum(map(bool, rests)), "all of": len(every) - count}
    what = " and ".join(f"{which} {counted(number, 'section')}" for which, number in lacking.items() if number)
    return "".join(texts) + (f"To stay under {LIMIT:,} characters, this leaves out {what}.\n" if what else "")
