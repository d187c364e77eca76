"""Lay out a script as marks under the characters of its two versions."""

from string import ascii_lowercase, digits
from typing import NamedTuple

from ....align.script import Script
from ....align.symbols import Text
from .captions import counted
from .display_text import one_line

COST_TITLE = "Cost of each version's script"
COST_NOTE = "Text left out is free, and a version equal to the final one costs a block."
MARKS_NOTE = (
    "Each block has its own mark, under the text that it takes and where that lands. - is a delete, and + an insert."
)

INSERT, DELETE = "+", "-"
_LABELS = digits[1:] + ascii_lowercase


class Mark(NamedTuple):
    label: str
    block: int = 0  # its number from 1, or 0 for an insert


class MarkedVersion(NamedTuple):
    """Blocks may overlap in a past version, so that can need several rows of marks."""

    name: str
    characters: list[str]  # as they are drawn
    rows: list[dict[int, Mark]]  # by place


class ScriptMarks(NamedTuple):
    caption: str
    past: MarkedVersion
    final: MarkedVersion


def _characters(text: Text) -> list[str]:
    return list(map(one_line, text.decode("ascii", "surrogateescape") if isinstance(text, bytes) else text))


def _caption(number: int, script: Script) -> str:
    parts = [
        (len(script.blocks), "block", script.B),
        (script.ops.count("I"), "insert", 1),
        (script.ops.count("D"), "delete", 1),
        (len(script.runs), "run", script.S),
    ]
    terms = [
        counted(count, noun) + (f" at {cost}" if cost > 1 else "") for count, noun, cost in parts if count and cost
    ]
    return f"Version {number} costs {script.cost:,}" + (f": {', '.join(terms)}" if terms else "")


def _in_rows(blocks: list[dict[int, Mark]]) -> list[dict[int, Mark]]:
    rows: list[dict[int, Mark]] = []
    for marks in sorted(blocks, key=min):
        if (row := next((row for row in rows if row.keys().isdisjoint(marks)), None)) is None:
            rows.append(marks)
        else:
            row.update(marks)
    return rows


def marks_of(number: int, script: Script, past: Text, final: Text) -> ScriptMarks:
    joined = ((k, place) for k, (start, end) in enumerate(script.blocks) for place in range(start, end + 1))
    blocks: list[dict[int, Mark]] = [{} for _ in script.blocks]
    columns: list[Mark] = []
    for op in script.ops:
        if op == "I":
            columns.append(Mark(INSERT))
            continue
        k, place = next(joined)
        blocks[k][place] = Mark(_LABELS[k % len(_LABELS)] if op == "M" else DELETE, k + 1)
        if op == "M":
            columns.append(blocks[k][place])
    return ScriptMarks(
        _caption(number, script),
        MarkedVersion("past", _characters(past), _in_rows(blocks)),
        MarkedVersion("final", _characters(final), [dict(enumerate(columns))] if columns else []),
    )
