"""Find the lines that an edit brought back, as the revert of an earlier edit does."""

from bisect import bisect_right
from collections.abc import Mapping
from itertools import islice
from operator import attrgetter

from ...text.matches import Match, Range, past_range
from ..words.shared_letters import letters_in
from .equal_lines import MOST_PLACES, equal_lines
from .line_edit import LineEdit
from .plain_lines import line_beside, lines_in, stripped
from .shared_text import SharedText

# Lines are restored if they undo a replacement, or stand between the same lines as they did. The same lines on one side
# need the first number of letters, and with none they need the second themselves. If lower, a stock line goes to
# whoever once wrote it in another function. If higher, a revert after an edit of the next line gets the credit.
_LEAST_BESIDE, _LEAST_ALONE = 20, 80
_LONGEST_CONTEXT = 8  # in lines


def _run_from(edit: LineEdit, old: str, old_line: Range, line: Range, step: int) -> tuple[list[Match], int]:
    """The equal added lines past two equal ones, and the letters of the equal kept lines past those.

    Where both texts end, that is as sure as any number of letters.
    """
    matches, context = list[Match](), list[str]()
    while letters_in("".join(context)) < _LEAST_BESIDE and len(context) < _LONGEST_CONTEXT:
        old_next, new_next = line_beside(old, old_line, step), line_beside(edit.new, line, step)
        if not old_next and not new_next:
            return matches, _LEAST_BESIDE
        if not old_next or not new_next or (text := stripped(old, old_next)) != stripped(edit.new, new_next):
            break
        old_line, line = old_next, new_next
        if edit.gap_at(line[0]) and not context:
            matches.append(equal_lines(old, old_line, edit.new, line))
        else:
            context.append(text)
    return matches, letters_in("".join(context))


def _undoes(edit: LineEdit, line: Range, earlier: LineEdit, old_line: Range) -> bool:
    """Whether an added line replaces one that the earlier edit put in the place of the same line."""
    gap = edit.gap_at(line[0])
    old_gap = earlier.gaps[bisect_right(earlier.gaps, old_line[0], key=attrgetter("past_start")) - 1]
    replaced = islice(lines_in(edit.old, *past_range(gap)), _LONGEST_CONTEXT) if gap else ()
    return any(
        letters_in(text) and old_gap.final_start <= start < old_gap.final_end
        for text in (stripped(edit.old, one) for one in replaced)
        for start, _ in earlier.added.get(text, ())[:MOST_PLACES]
    )


def restored_lines(edit: LineEdit, added: Mapping[str, list[Range]], earlier: LineEdit) -> SharedText | None:
    """Among some added lines, with the version before an earlier edit, which removed them."""
    texts = [text for text in added.keys() & earlier.removed.keys() if text not in earlier.added]
    lines = sorted((line, text) for text in texts for line in edit.added[text][:MOST_PLACES] if line in added[text])
    found: dict[int, Match] = {}  # by column
    tried: set[Match] = set()
    for line, text in lines:
        for old_line in earlier.removed[text][:MOST_PLACES]:
            if (match := equal_lines(earlier.old, old_line, edit.new, line)) in tried or match.column in found:
                continue
            (up, before), (down, after) = (_run_from(edit, earlier.old, old_line, line, step) for step in (-1, 1))
            tried.update(run := [*up, match, *down])
            letters = sum(letters_in(edit.new[one.column : one.column_end]) for one in run)
            is_in_place = min(before, after) > 0 or max(before, after) >= _LEAST_BESIDE
            if is_in_place or letters >= _LEAST_ALONE or _undoes(edit, line, earlier, old_line):
                found |= {one.column: one for one in run if one.column not in found}
    return SharedText(earlier.old, edit.new, [found[column] for column in sorted(found)]) if found else None
