"""The layout `lines`, in which each row is a line of one version, and old lines come before new ones."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import dropwhile, groupby
from operator import itemgetter
from typing import Literal, NamedTuple

from ...compare.spans import HunkView, Move, Span
from ...text.kinds import LONGEST_CODE_LINE
from ...text.lines import Lines
from ...text.matches import final_range, past_range
from .captions import counted
from .display_text import TAB_STOP
from .marked_lines import Line, MarkedText, Role, clipped, label_line, move_label, reordering_label, spelled_if_blank
from .move_ends import MoveEnds
from .reading_order import LineGroup, ReadingStep, blocks_of_lines, kept_steps

_NEARBY = 160  # characters beside an edit, in a line that is too long to show whole
_EDITS: tuple[Role, Role] = ("inserted", "deleted")
# This many lines in a row that were only reindented get one row each. For fewer, the old rows show how far they went.
_LEAST_REINDENTED = 4
# What a rewrap inserts and deletes: blanks, and the sign that starts each line of a comment.
_REWRAP = re.compile(r"[ \t]*|\s*\n[ \t]*(?:(?://[/!]?|#+|\*|--|;+)[ \t]*)?")
_COMMENT_SIGN = re.compile(r"[ \t]*(?://[/!]?|#+|\*|--|;+)[ \t]+")


class _Mark(NamedTuple):
    start: int
    end: int
    role: Role
    move: int | None = None


class _LinePair(NamedTuple):
    before: list[Line]
    after: list[Line]
    kind: Literal["same", "reindented", "rewrapped", "edited"]


def _is_edit(part: Span | Move | LineGroup) -> bool:
    return part.kind != "kept" and not (isinstance(part, Span) and part.ignored)


def _piece(text: str, role: Role, move: int | None = None) -> MarkedText:
    return MarkedText(text if text.isascii() or role not in _EDITS else spelled_if_blank(text), role, move)


def _clip(line: Line) -> None:
    """Unchanged text is left out of a line that is too long to read."""
    pieces, line.pieces = line.pieces, []
    for k, piece in enumerate(pieces, 1):
        line.pieces += [piece] if piece.role in _EDITS else clipped(piece, _NEARBY, k == 1, k == len(pieces))


def _clip_long_lines(lines: Iterable[Line]) -> None:
    for line in lines:
        if len(_text(line)) > LONGEST_CODE_LINE:
            _clip(line)


def _marked(side: Lines, start: int, end: int, marks: Iterable[_Mark], rest: _Mark) -> list[Line]:
    """The lines of a range, which starts one. `rest` has the role and the move of the text between the marks."""
    lines = [Line()]

    def add(start: int, end: int, mark: _Mark) -> None:
        if start < end:
            _, _, role, move = mark
            first, *others = side.split(start, end)
            if first:
                lines[-1].pieces.append(_piece(first, role, move))
            make = _piece if role in _EDITS and not side.text.isascii() else MarkedText
            lines.extend([Line([make(text, role, move)] if text else None) for text in others])
            ending = MarkedText("", role, move)
            for line in lines[-len(others) - 1 :]:
                line.ending = ending

    for mark in sorted(marks, key=itemgetter(0)):
        add(start, mark.start, rest)
        add(mark.start, start := mark.end, mark)
    add(start, end, rest)
    _clip_long_lines(lines if end - start > LONGEST_CODE_LINE and side.longest > LONGEST_CODE_LINE else ())
    return lines if lines[-1].pieces else lines[:-1]


def _text(line: Line) -> str:
    return line.pieces[0].text if len(line.pieces) == 1 else "".join([piece.text for piece in line.pieces])


def _has(line: Line, *roles: Role) -> bool:
    if len(line.pieces) < 2:
        return (line.pieces[0] if line.pieces else line.ending).role in roles
    return any(piece.role in roles for piece in line.pieces)


def _has_words(line: Line, *roles: Role) -> bool:
    return bool([text for text, role, _ in line.pieces if role in roles and not text.isspace()])


def _edit_marks(spans: Iterable[Span], kind: Role, side: Lines, is_one_line: bool) -> Iterator[_Mark]:
    """Where lines were split or joined, the rows show that, so it is not marked."""
    for span in spans:
        if span.kind == kind and not span.ignored:
            start, end = past_range(span) if kind == "deleted" else final_range(span)
            rewrap = _COMMENT_SIGN if side.starts_line(start) else _REWRAP
            if is_one_line or side.starts_line(end) or not rewrap.fullmatch(side.text, start, end):
                yield _Mark(start, end, kind, span.move)


def _around(side: Lines, start: int, end: int) -> tuple[int, int]:
    """The whole lines that have a part in a range."""
    return side.start_of(side.number_at(start)), side.start_of(side.number_at(max(end - 1, start)) + 1)


def _range_of(ranges: Iterable[tuple[int, int]]) -> tuple[int, int]:
    places = [place for start, end in ranges if start < end for place in (start, end)]
    return min(places, default=0), max(places, default=0)


def _moved_marks(spans: Iterable[Span], unedited: Role, move: int | None) -> Iterator[_Mark]:
    for span in spans:
        if span.kind != "deleted":
            is_new = span.kind == "inserted" and not span.ignored
            yield _Mark(*final_range(span), "inserted" if is_new else unedited, move)


def _left_marks(move: Move, spans: Iterable[Span], past: Lines) -> Iterator[_Mark]:
    """A line of a move that lost all its words did not move."""
    place = move.past_start
    for span in sorted((span for span in spans if span.kind == "deleted" and not span.ignored), key=past_range):
        start, end = _around(past, *past_range(span))
        if past.text[start : span.past_start].strip():
            start = past.start_of(past.number_at(start) + 1)
        if past.text[span.past_end : end].strip():
            end = past.start_of(past.number_at(end - 1))
        start, end = max(start, place), min(end, move.past_end)
        if past.text[start:end].strip():
            yield from (_Mark(place, start, "left", move.number), _Mark(start, end, "deleted", move.number))
            place = end
    yield _Mark(place, move.past_end, "left", move.number)


def _number_changed(lines: list[Line], first: int, sign: str) -> list[Line]:
    """Old or new lines, of which no part has moved."""
    for number, line in enumerate(lines, first):
        line.past_number, line.final_number = (number, None) if sign == "-" else (None, number)
        line.given_sign, line.notable = sign, True
    return lines


def _number_arrivals(lines: list[Line], first: int) -> None:
    for number, line in enumerate(lines, first):
        is_moved = _has(line, "moved") and not _has_words(line, "new", "copied")
        line.final_number, line.given_sign = number, ">" if is_moved else "+"
        line.notable = not is_moved or _has(line, "inserted")


def _is_dedented(old_row: Line) -> bool:
    """And no more, which its new row shows."""
    from_first_word = list(dropwhile(lambda piece: piece.text.isspace(), old_row.pieces))
    return bool(from_first_word) and all(piece.role != "deleted" for piece in from_first_word)


def _before_their_runs(lines: list[Line], old_rows: list[tuple[int, Line]], first: int) -> Iterator[tuple[int, Line]]:
    """Each old row comes with the index of its new line, and goes before the run of edited lines that this is in."""
    for at, _ in old_rows:
        for line in lines[at : at + 1]:
            line.notable = True
    reached = start = first
    for at, row in sorted(old_rows, key=lambda pair: pair[0]):
        for k in range(reached, min(at, len(lines))):
            start = start if lines[k].notable else k + 1
        reached = max(reached, at)
        if not _is_dedented(row):
            yield start, row


def _with_inserted(lines: list[Line], others: list[tuple[int, Line]]) -> list[Line]:
    """Each of the others goes before the line with its index."""
    return [line for _, line in sorted([*others, *enumerate(lines)], key=lambda pair: pair[0])] if others else lines


def _is_alike(before: Line, after: Line) -> bool:
    """Whether two lines in place differ at most in their indentation."""
    return _text(before).lstrip() == _text(after).lstrip() and not any(
        _has_words(line, "deleted", "inserted", "left", "moved", "copied", "label") for line in (before, after)
    )


def _paired(before: list[Line], after: list[Line]) -> Iterator[_LinePair]:
    """An edit of whole lines may reach into the blanks or the line end of the line beside them. That is set apart."""
    if max(len(before), len(after)) > 1 and before and after:
        if _is_alike(before[0], after[0]) and not any(_has(line, "label") for line in before[1:2] + after[1:2]):
            yield _pair(before.pop(0), after.pop(0))
        elif _is_alike(before[-1], after[-1]):
            last = _pair(before.pop(), after.pop())
            yield from (_LinePair(before, after, "edited"), last)
            return
    yield _edited(before, after)


def _unmark_indentation(line: Line) -> None:
    """The rows show it, and its mark would be louder than those of the words."""
    if line.pieces and (first := line.pieces[0]).role in _EDITS and first.text[0] in " \t" and not line.is_all_edited:
        words = first.text.lstrip(" \t")
        blanks = first._replace(text=first.text.removesuffix(words), role="old" if first.role == "deleted" else "new")
        line.pieces[:1] = [blanks, first._replace(text=words)] if words else [blanks]


def _edited(before: list[Line], after: list[Line]) -> _LinePair:
    if len(before) == len(after) == 1 and _is_alike(before[0], after[0]):
        return _LinePair(before, after, "edited" if _text(before[0]) == _text(after[0]) else "reindented")
    if len(before) + len(after) > 2 and before and after:
        is_marked = [_has_words(line, *_EDITS, "left", "moved", "copied", "label") for line in before + after]
        if not any(is_marked) and _text(before[0]).strip() and _text(after[0]).strip():
            return _LinePair(before, after, "rewrapped")
        # Beside a row that only has other line breaks, a row of new words must not look the same.
        for side, marks in (before, is_marked[: len(before)]), (after, is_marked[len(before) :]):
            if any(not marked and _has_words(line, "old", "new") for line, marked in zip(side, marks, strict=True)):
                for line in side:
                    line.stands_out = True
    if any(_has_words(line, *_EDITS) for line in after) or any(_has_words(line, *_EDITS) for line in before):
        for line in before + after:
            _unmark_indentation(line)
    return _LinePair(before, after, "edited")


def _reindenting(pairs: Sequence[_LinePair]) -> str:
    """Its label, which says how far the lines went if that is the same for all."""
    indents = ((_text(line).expandtabs(TAB_STOP) for line in pair.before + pair.after) for pair in pairs)
    shifts = {len(new) - len(old) for old, new in indents if old.strip() and old.lstrip() == new.lstrip()}
    shift = shifts.pop() if len(shifts) == 1 else 0
    return (
        f"{counted(len(pairs), 'line')} reindented"
        + f", {abs(shift)} to the {'right' if shift > 0 else 'left'}" * bool(shift)
    )


def _pair(before: Line, after: Line) -> _LinePair:
    is_unmarked = all(piece.role in ("old", "new") for piece in before.pieces + after.pieces)
    if _text(before) == _text(after):
        return _LinePair([before], [after], "same" if is_unmarked else "edited")
    return _LinePair([before], [after], "reindented" if _is_alike(before, after) else "edited")


def _as_one(before: Line, after: Line, sign: str) -> Line:
    after.pieces = [piece._replace(role="kept") if piece.role == "new" else piece for piece in after.pieces]
    after.past_number, after.given_sign, after.notable = before.past_number, sign, sign != " "
    return after


class _ChangedLines:
    """Lays out the runs of changed lines in one view."""

    def __init__(self, view: HunkView) -> None:
        self._view, self._ends = view, MoveEnds(view)

    def _old_rows(self, spans: Sequence[Span], source: Lines) -> Iterator[tuple[int, Line]]:
        """Of moved lines that lost any text, each with the number of the new line that it became."""
        deleted = sorted((span for span in spans if span.kind == "deleted" and not span.ignored), key=past_range)
        groups: list[tuple[int, int, list[Span]]] = []
        for span in deleted:
            start, end = _around(source, *past_range(span))
            if groups and start < groups[-1][1]:
                start, _, inside = groups.pop()
                groups.append((start, end, [*inside, span]))
            else:
                groups.append((start, end, [span]))
        for start, end, inside in groups:
            marks = (_Mark(*past_range(span), "deleted") for span in inside)
            lines = _marked(source, start, end, marks, _Mark(0, 0, "old"))
            for number, line in enumerate(lines, source.number_at(start)):
                if _has(line, "deleted"):
                    line.past_number, line.given_sign = number, "-"
                    line.notable = line.is_displaced = True
                    yield self._view.final.number_at(inside[0].final_start), line

    def _leaving(self, steps: Sequence[ReadingStep], start: int, end: int, is_one_line: bool) -> list[Line]:
        past, parts = self._view.past, [step.part for step in steps if step.past]
        moves = [part for part in parts if isinstance(part, Move)]
        spans = [part for part in parts if isinstance(part, Span)]
        marks = [*_edit_marks(spans, "deleted", past, is_one_line)]
        for move in moves:
            marks += _left_marks(move, self._ends.spans_of(move), past)
        lines, first = _marked(past, start, end, marks, _Mark(0, 0, "old")), past.number_at(start)
        if not moves:
            return _number_changed(lines, first, "-")
        for number, line in enumerate(lines, first):
            line.notable = not _has(line, "left") or _has_words(line, "old", "deleted")
            line.past_number, line.given_sign = number, "-" if line.notable else "<"
        labels = []
        for move in moves:
            at, last = (past.number_at(place) - first for place in (move.past_start, move.past_end - 1))
            lines[at].notable = lines[last].notable = True
            labels.append(
                (
                    at,
                    label_line(
                        move_label(move, False, self._ends.other_end(move, False), self._view.final.path), move.number
                    ),
                )
            )
        return _with_inserted(lines, labels)

    def _arriving(self, steps: Sequence[ReadingStep], start: int, end: int, is_one_line: bool) -> list[Line]:
        final, parts = self._view.final, [step.part for step in steps if step.final]
        moves = [part for part in parts if isinstance(part, Move)]
        marks = [*_edit_marks((part for part in parts if isinstance(part, Span)), "inserted", final, is_one_line)]
        for move in moves:
            marks += _moved_marks(self._ends.spans_of(move), move.kind, move.number)
        lines, first = _marked(final, start, end, marks, _Mark(0, 0, "new")), final.number_at(start)
        if not moves:
            return _number_changed(lines, first, "+")
        _number_arrivals(lines, first)
        others: list[tuple[int, Line]] = []
        for move in moves:
            at, last = (final.number_at(place) - first for place in (move.final_start, move.final_end - 1))
            source = self._ends.other_end(move, True)
            others.append((at, label_line(move_label(move, True, source, self._view.past.path), move.number)))
            old_rows = self._old_rows(self._ends.spans_of(move), source)
            others += _before_their_runs(lines, [(number - first, line) for number, line in old_rows], at)
            lines[at].notable = lines[last].notable = True
        return _with_inserted(lines, others)

    def reordered(self, group: LineGroup) -> list[Line]:
        final, spans = self._view.final, group.spans
        lines = _marked(final, *final_range(group), _moved_marks(spans, "moved", None), _Mark(0, 0, "moved"))
        _number_arrivals(lines, first := final.number_at(group.final_start))
        for line in lines:
            line.notable = line.notable and _has(line, "inserted")
        old_rows = [(number - first, line) for number, line in self._old_rows(spans, self._view.past)]
        others = [(0, label_line(reordering_label(group, final), None)), *_before_their_runs(lines, old_rows, 0)]
        return _with_inserted(lines, others)

    def pairs(self, steps: Sequence[ReadingStep]) -> Iterator[_LinePair]:
        past, final = self._view.past, self._view.final
        old = _range_of(past_range(step.part) for step in steps if step.past)
        new = _range_of(final_range(step.part) for step in steps if step.final)
        is_one_line = max(past.count(*old), final.count(*new)) == 1
        before, after = self._leaving(steps, *old, is_one_line), self._arriving(steps, *new, is_one_line)
        if before and after and past.starts_line(old[1]) != final.starts_line(new[1]):
            unended = before if final.starts_line(new[1]) else after
            if _text(before[-1]) == _text(after[-1]):
                unended.append(label_line("no line end", None))
        return _paired(before, after)

    def pairs_in_step(self, group: LineGroup) -> Iterator[_LinePair | ReadingStep]:
        """It gives what `pairs` would for each line, in less time. A text may have a million such lines."""
        past, final = self._view.past, self._view.final
        i, j = past.number_at(group.past_start), final.number_at(group.final_start)
        has_long_line = max(past.longest, final.longest) > LONGEST_CODE_LINE
        old: list[MarkedText] = []
        new: list[MarkedText] = []
        for span in group.spans:
            kind, past_start, past_end, start, end, _, _ = span
            if kind == "deleted":
                old.append(_piece(past.text[past_start:past_end], kind))
                continue
            if kind == "inserted":
                new.append(_piece(final.text[start:end], kind))
                continue
            if (first := final.text.find("\n", start, end) + 1) and (old or new):
                if start < first - 1:
                    old.append(MarkedText(text := final.text[start : first - 1], "old"))
                    new.append(MarkedText(text, "new"))
                before, after = _number_changed([Line(old)], i, "-"), _number_changed([Line(new)], j, "+")
                _clip_long_lines(before + after if has_long_line else ())
                yield _edited(before, after)
                old, new, i, j, start = [], [], i + 1, j + 1, first
            if last := final.text.rfind("\n", start, end) + 1:
                yield from kept_steps(span, start, last)
                count = final.text.count("\n", start, last)
                i, j, start = i + count, j + count, last
            if start < end:
                old.append(MarkedText(text := final.text[start:end], "old"))
                new.append(MarkedText(text, "new"))


def _rows(line_pairs: Sequence[_LinePair]) -> list[Line]:
    """For pairs with no unchanged line between them. A label must hold for all the rows up to the next kind of row."""
    old, new, rows = list[Line](), list[Line](), list[Line]()
    if line_pairs and all(pair.kind == "rewrapped" for pair in line_pairs):
        rows.append(label_line("only line breaks changed", None))
    for kind, group in groupby(line_pairs, itemgetter(2)):
        pairs = list(group)
        if kind in ("edited", "rewrapped") or (kind == "reindented" and len(pairs) < _LEAST_REINDENTED):
            old += [line for sides in pairs for line in sides.before]
            new += [line for sides in pairs for line in sides.after]
            continue
        rows += old + new + ([] if kind == "same" else [label_line(_reindenting(pairs), None)])
        rows += (_as_one(before, after, " " if kind == "same" else "~") for (before,), (after,), _ in pairs)
        old, new = [], []
    return rows + old + new


def _parts(steps: Iterable[ReadingStep], view: HunkView) -> Iterator[_LinePair | ReadingStep | list[Line]]:
    changed = _ChangedLines(view)
    for block in filter(None, blocks_of_lines(steps, view.past, view.final)):
        if isinstance(group := block[0].part, LineGroup):
            yield from changed.pairs_in_step(group) if group.kind == "in step" else [changed.reordered(group)]
        else:
            yield from changed.pairs(block) if any(_is_edit(step.part) for step in block) else block


def runs_of_lines(steps: Iterable[ReadingStep], view: HunkView) -> Iterator[ReadingStep | list[Line]]:
    """The steps of unchanged text, and between those the rows of each run of changed lines."""
    run: list[_LinePair] = []
    for part in _parts(steps, view):
        if isinstance(part, _LinePair):
            run.append(part)
        else:
            yield from [_rows(run), part] if run else [part]
            run = []
    yield _rows(run)
