"""Find the lines that an edit brought back, as the revert of an earlier edit does."""

from ...text.matches import Match
from ..moved_text import letters_in
from .equal_lines import MOST_PLACES, equal_lines
from .line_edit import LineEdit
from .plain_lines import Range, line_beside, stripped
from .shared_text import SharedText

# Lines are restored if they stand between the same lines as they did. With the same lines on one side only, both they
# and those need the first number of letters, and anywhere else they need the second. If lower, a stock line goes to
# whoever once wrote it in another function. If higher, a revert that edits the next line too gets the credit.
_LEAST_BESIDE, _LEAST_ALONE = 20, 80
_LONGEST_CONTEXT = 8  # in lines


def _run_from(edit: LineEdit, old: str, old_line: Range, line: Range, step: int) -> tuple[list[Match], int | None]:
    """The equal added lines past two equal ones, and the letters of the equal kept lines past those.

    That count is None where both texts end.
    """
    matches, context = list[Match](), list[str]()
    while letters_in("".join(context)) < _LEAST_BESIDE and len(context) < _LONGEST_CONTEXT:
        old_next, new_next = line_beside(old, old_line, step), line_beside(edit.new, line, step)
        if not old_next and not new_next:
            return matches, letters_in("".join(context)) or None
        if not old_next or not new_next or (text := stripped(old, old_next)) != stripped(edit.new, new_next):
            break
        old_line, line = old_next, new_next
        if edit.gap_at(line[0]) and not context:
            matches.append(equal_lines(old, old_line, edit.new, line))
        else:
            context.append(text)
    return matches, letters_in("".join(context))


def _is_restored(letters: int, before: int | None, after: int | None) -> bool:
    is_beside = min(letters, max(before or 0, after or 0)) >= _LEAST_BESIDE
    return 0 not in (before, after) or is_beside or letters >= _LEAST_ALONE


def restored_lines(edit: LineEdit, earlier: LineEdit) -> SharedText | None:
    """With the version before an earlier edit, which removed them."""
    if not (texts := edit.added.keys() & earlier.lost):
        return None
    lines = sorted((line, text) for text in texts for line in edit.added[text][:MOST_PLACES])
    found: dict[int, Match] = {}  # by column
    tried: set[Match] = set()
    for line, text in lines:
        for old_line in earlier.removed[text][:MOST_PLACES]:
            if (match := equal_lines(earlier.old, old_line, edit.new, line)) in tried or match.column in found:
                continue
            (up, before), (down, after) = (_run_from(edit, earlier.old, old_line, line, step) for step in (-1, 1))
            tried.update(run := [*up, match, *down])
            if _is_restored(sum(letters_in(edit.new[one.column : one.column_end]) for one in run), before, after):
                found |= {one.column: one for one in run if one.column not in found}
    return SharedText(earlier.old, edit.new, [found[column] for column in sorted(found)]) if found else None
