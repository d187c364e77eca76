"""The blanks that an edit changed and that nobody would see: at the end of a line, and tabs that became spaces."""

from collections.abc import Iterator

from ...compare.view import View


class Blanks(str):
    """The text of a piece that is drawn as signs."""

    @property
    def signs(self) -> str:
        """A no-break space is spelled out, or it would look like the space that it replaces."""
        return "".join({" ": "·", "\t": "→\t"}.get(blank) or ascii(blank)[1:-1] for blank in self)


def pairs_of_single_lines(view: View) -> Iterator[tuple[int, int, str, str]]:
    """The numbers and the texts of the old and the new lines that changed one for one."""
    past, final = view.past_lines, view.final_lines
    for pair in view.pairs if not view.how.ignores_blanks else ():
        if pair.kind == "reindented" or (pair.kind == "edited" and pair.size == 2):
            for i, j in zip(range(*pair[1:3]), range(*pair[3:]), strict=True):
                yield i, j, past.texts[i - past.first_number], final.texts[j - final.first_number]


def retabbing(old: str, new: str) -> str | None:
    """What became of a line's indentation, if it changed its kind."""
    if old[:1] + new[:1] not in ("\t ", " \t"):
        return None
    return "tabs became spaces" if old[0] == "\t" else "spaces became tabs"
