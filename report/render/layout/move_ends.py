"""Both ends of the moves in a view."""

from itertools import groupby

from ...compare.spans import HunkView, Move, Span
from ...text.lines import Lines


class MoveEnds:
    """The spans of each move, and the text at its other end."""

    def __init__(self, view: HunkView) -> None:
        self._view = view
        self._targets = {departure.move.number: departure.target for departure in view.departures}
        self._departed = {departure.move.number: departure.spans for departure in view.departures}
        self._inside: dict[int | None, list[Span]] | None = None

    def spans_of(self, move: Move) -> list[Span]:
        if self._inside is None:
            self._inside = {number: list(spans) for number, spans in groupby(self._view.spans, lambda span: span.move)}
        return self._departed.get(move.number) or self._inside[move.number]

    def other_end(self, move: Move, arriving: bool) -> Lines:
        view = self._view
        return view.sources.get(move.number, view.past) if arriving else self._targets.get(move.number, view.final)
