"""Draw the rows of one file in a terminal, or as plain text."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import zip_longest
from typing import NamedTuple

from ...compare.view import View
from ..layout.blanks import Blanks
from ..layout.display_text import ELLIPSIS, Segment, visible, width_of
from ..layout.marked_lines import Line, MarkedText, Row
from ..layout.options import Layout
from ..layout.rows import Fold, file_rows
from ..layout.syntax import Run, syntax_of
from . import colours
from .screen import Screen, linked
from .themes import Band, Theme, theme_named

_BRACKETS = {"deleted": "[-{}-]", "inserted": "{{+{}+}}"}
_SIGN_STYLES = {"-": colours.RED, "+": colours.GREEN, "~": colours.BOLD}
_BANDS: dict[str, Band] = {"-": "removed", "+": "added", "<": "left", ">": "moved"}

_SLOT = "\0"  # where a template takes text
_MOST_IN_TEMPLATE = 12  # pieces. A row with more is seldom like another

_Styled = tuple[str, str]  # a Segment, which is quicker to make


class Look(NamedTuple):
    """What a diff has in colour."""

    theme: Theme = theme_named()
    address_of: Callable[[str, int | None], str | None] | None = None  # of a file and a line in it, for a hyperlink

    def link_to(self, path: str | None, screen: Screen, number: int | None = None) -> str | None:
        return self.address_of(path, number) if self.address_of and path and screen.color else None


class LinePainter:
    """Styles the text of one file's lines. A row of only one version has a band of colour behind it."""

    def __init__(self, hunks: Sequence[View], layout: Layout, color: bool, theme: Theme, rows: int) -> None:
        self.draws_signs = True  # for blanks
        self._color, self._theme, self._is_lines = color, theme, layout.edits == "lines"
        self._syntax = syntax_of(hunks if color else (), layout, rows)

    def band_of(self, sign: str, move: int | None = None) -> Band:
        """In the layout `words`, a move can be a part of a row, so its letters have its colour."""
        has_band = self._is_lines or (sign in "+-" and move is None)
        return _BANDS.get(sign, "") if self._color and has_band else ""

    def may_have_syntax(self, line: Line) -> bool:
        return bool(line.final_number) and self._syntax[1].has_more

    def _plain_style(self, piece: MarkedText) -> str | None:
        """Where there is no band. None leaves it to the syntax."""
        if piece.role in _BRACKETS:
            return self._theme.lone_edits[piece.role]
        if piece.move is not None:
            return f"{colours.ITALIC};" * (piece.role == "left") + colours.tone(colours.move_tone(piece.move))
        return None

    def _runs(self, line: Line, band: Band) -> list[list[Run]] | None:
        """Old rows have no syntax colours, so that the eye goes to the code that is there now."""
        if line.final_number:
            return self._syntax[1].runs_in(line, line.final_number)
        return None if band or line.notable else self._syntax[0].runs_in(line, line.past_number)

    def segments(self, line: Line, band: Band, instead: Sequence[str] = ()) -> list[_Styled]:
        """`instead` has other texts to draw for the pieces."""
        styles, runs, segments = self._theme.bands[band], self._runs(line, band), list[_Styled]()
        is_stressed = band == "moved" or line.stands_out or not line.is_all_edited
        for k, piece in enumerate(line.pieces):
            text, role, move = piece
            if role == "elided":
                segments.append((f"{ELLIPSIS} " if k + 1 < len(line.pieces) else ELLIPSIS, styles[""] or colours.GREY))
                continue
            if instead:
                text = instead[k]
            elif type(text) is Blanks and self.draws_signs:
                text = text.signs
            elif not text.isprintable():
                text = visible(text)
            if role == "label":
                segments.append((text, colours.badge(colours.GREY_TONE if move is None else colours.move_tone(move))))
                segments += [(" ", styles[""])] * text.endswith(":")
                continue
            if not self._color:
                style: str | None = ""
                text = _BRACKETS[role].format(text) if role in _BRACKETS else text
            elif type(piece.text) is Blanks:
                style = self._theme.edits[role]
            elif self._is_lines and role == "inserted" and band != "added" and not k and piece.text.isspace():
                style = self._theme.bands["added"][""]  # the indentation of many rows, which is no news
            elif band:
                style = self._theme.edits.get(role) if is_stressed else None
            else:
                style = None if role == "kept" and move is None else self._plain_style(piece)
            if style is None and runs and text == piece.text:
                segments += [(part, styles[name]) for part, name in runs[k]]
            else:
                segments.append((text, styles[""] if style is None else style))
        return segments


class _RowDrawer:
    def __init__(self, painter: LinePainter, digits: int, path: str | None, screen: Screen, look: Look) -> None:
        self._painter, self._digits, self._path, self._screen, self._look = painter, digits, path, screen, look
        self._templates: dict[tuple[object, ...], str] = {}
        self._gutter = cache(self._new_gutter)

    def _new_gutter(self, sign: str, move: int | None) -> list[str]:
        """What stands before and after the numbers."""
        bar = colours.GREY if move is None else colours.tone(colours.move_tone(move))
        return self._screen.styled([(f"{_SLOT} {sign}", _SIGN_STYLES.get(sign, bar)), ("│", bar)]).split(_SLOT)

    def _new_number(self, number: int | None) -> str:
        text = str(number or "")
        if number and self._look.address_of:
            address = self._look.link_to(self._path, self._screen, number)
            return " " * (self._digits - len(text)) + linked(text, address)
        return text.rjust(self._digits)

    def _fitted(self, segments: list[_Styled], screen: Screen, indent: int) -> Sequence[Sequence[_Styled]]:
        if screen.wraps or screen.tabs:
            text = "".join([text for text, _ in segments])
            if "\t" in text or width_of(text) + indent > screen.width:
                return screen.fit(map(Segment._make, segments), indent)
        return [segments]

    def inline(self, line: Line) -> str:
        """Most rows are like an earlier one but for their numbers and words, and are filled into its template."""
        texts, digits, screen = [piece[0] for piece in line.pieces], self._digits, self._screen
        numbers = f"{line.past_number or '':>{digits}} {self._new_number(line.final_number)}"
        text = "".join(texts)
        is_plain = text.isprintable() or (not screen.tab_width and text.replace("\t", "").isprintable())
        brackets = 0 if screen.color else 4 * len(texts)
        fits = not screen.wraps or (text.isascii() and len(text) + brackets + 2 * digits + 5 < screen.width)
        is_plain = is_plain and Blanks not in map(type, texts)
        if not (is_plain and fits and 0 < len(texts) <= _MOST_IN_TEMPLATE) or self._painter.may_have_syntax(line):
            return self._inline(line, numbers)
        key = line.sign, line.move, line.stands_out, *[(role, move, own.isspace()) for own, role, move in line.pieces]
        if (template := self._templates.get(key)) is None:
            template = self._templates[key] = self._template(line)
        return template.format(numbers, *texts) if template else self._inline(line, numbers)

    def _template(self, line: Line) -> str:
        """It is empty if the row has text that is not drawn as it is. What is elided at its end has no slot."""
        if any(piece.role in ("label", "elided") for piece in line.pieces[:-1]) or line.pieces[-1].role == "label":
            return ""
        sign = line.sign
        band = self._painter.band_of(sign, line.move)
        segments = self._painter.segments(line, band, [_SLOT] * len(line.pieces))
        row = self._row(segments, _SLOT, sign, line.move, band, is_full=False)
        return row.replace("{", "{{").replace("}", "}}").replace(_SLOT, "{}")

    def _row(
        self, segments: Sequence[_Styled], numbers: str, sign: str, move: int | None, band: Band, is_full: bool
    ) -> str:
        style, (before, after) = self._look.theme.bands[band][""], self._gutter(sign, move)
        text = self._screen.styled([(" " if segments or band else "", style), *segments])
        # In a full row, this would erase the last character.
        rest = f"\x1b[{style}m\x1b[K\x1b[m" if band and self._screen.is_terminal and not is_full else ""
        return f"{before}{numbers}{after}{text}{rest}\n"

    def _inline(self, line: Line, numbers: str) -> str:
        screen, sign, move, indent = self._screen, line.sign, line.move, 2 * self._digits + 5
        band, drawn = self._painter.band_of(sign, line.move), ""
        for row in self._fitted(self._painter.segments(line, band), screen, indent):
            is_full = screen.is_terminal and indent + sum([width_of(text) for text, _ in row]) >= screen.width
            drawn += self._row(row, numbers, sign, move, band, is_full)
            numbers, sign = " " * (indent - 4), " " if sign == "~" else sign
        return drawn

    def _column(self, line: Line, is_new: bool, half: Screen) -> Iterator[tuple[str, int]]:
        """Its rows, each with its width."""
        sign, move, indent = line.sign, line.move, self._digits + 4
        number = self._new_number(line.final_number) if is_new else str(line.past_number or "").rjust(self._digits)
        band = self._painter.band_of(("+" if is_new else "-") if sign == "~" else sign, move)
        style = self._look.theme.bands[band][""]
        for row in self._fitted(self._painter.segments(line, band), half, indent):
            before, after = self._gutter(sign, move)
            width = indent - (not (row or band)) + sum(width_of(text) for text, _ in row)
            padding = max(half.width - width, 0) * bool(band)
            text = half.styled([(" " if row or band else "", style), *row, (" " * padding, style)])
            yield before + number + after + text, width + padding
            number, sign = " " * self._digits, " " if sign == "~" else sign

    def side_by_side(self, row: Row) -> str:
        half = self._screen._replace(width=(self._screen.width - 1) // 2, wraps=True)
        past, final = (line or Line([]) for line in row)
        (nothing,) = self._column(Line([]), False, half)
        pairs = zip_longest(self._column(past, False, half), self._column(final, True, half), fillvalue=nothing)
        return "".join(f"{left}{' ' * (half.width + 1 - width)}{right}\n" for (left, width), (right, _) in pairs)


def _draw_fold(caption: str, screen: Screen) -> str:
    """A rule tells it from a comment, and parts one hunk from the next."""
    if (room := screen.rule_width - width_of(caption) - 1) >= 0:
        return screen.row([(caption, colours.FOLD), (f" {'┄' * room}", colours.GREY)])
    return screen.paragraph(caption, colours.FOLD)


def draw_file(
    hunks: Sequence[View], headings: Sequence[str], screen: Screen, layout: Layout, look: Look
) -> Iterator[str]:
    """`headings` are those that a patch gives its hunks."""
    layout = layout.for_file(hunks)
    if not (rows := file_rows(hunks, layout, headings)):
        return
    shown = [line for row in rows if not isinstance(row, Fold) for line in row if line is not None]
    digits = len(str(max([0, *[line.past_number or 0 for line in shown], *[line.final_number or 0 for line in shown]])))
    drawer = _RowDrawer(
        LinePainter(hunks, layout, screen.color, look.theme, len(rows)), digits, hunks[0].final_lines.path, screen, look
    )
    for row in rows:
        if isinstance(row, Fold):
            indent = " " * ((digits + 1) * (1 if layout.side_by_side else 2) + 1)
            yield _draw_fold(f"{indent}┊ {row.caption}", screen)
        elif layout.side_by_side:
            yield drawer.side_by_side(row)
        elif row[0] is not None:
            yield drawer.inline(row[0])
