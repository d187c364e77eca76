"""What a model gives back."""

from collections.abc import Callable, Iterable
from typing import Any, Literal, NamedTuple

from ..align.script import Script
from ..errors import BadInputError

Number = int | float
Symbols = str | bytes | tuple[int, ...]
DistanceProgress = Callable[[int, int], object]


class Operation(NamedTuple):
    """A change to the working text, which starts as A. `symbols` are what it adds, removes or carries at `at`."""

    kind: Literal["insert", "delete", "delete-block", "copy", "swap"]
    at: int
    symbols: Symbols
    cost: Number
    source: Literal["A", "B"] | None = None  # of a copy, which takes its symbols from `start` and adds `shift`
    start: int | None = None
    shift: int | None = None
    to: int | None = None  # where swaps with its neighbours take the symbol


class Edits(NamedTuple):
    """The block model's script is the main job's. Where the distance is infinite, there is none."""

    distance: Number
    script: list[Operation] | Script | None


class LimitError(BadInputError):
    """The work is past a limit. `option` names the one that raises it."""

    def __init__(self, cause: str, option: str) -> None:
        super().__init__(cause, option)
        self.cause, self.option = cause, option

    def __str__(self) -> str:
        return f"{self.cause}; {self.option} raises it"


def _goes_on(before: Operation, operation: Operation) -> bool:
    end = before.at + len(before.symbols) * (before.kind == "insert")
    return before.kind == operation.kind in ("insert", "delete") and operation.at == end


def joined(operations: Iterable[Operation]) -> list[Operation]:
    """With each run of single inserts, or of single deletes, as one operation."""
    runs: list[list[Operation]] = []
    for operation in operations:
        if runs and _goes_on(runs[-1][-1], operation):
            runs[-1].append(operation)
        else:
            runs.append([operation])
    return [_whole(run) if len(run) > 1 else run[0] for run in runs]


def _whole(run: list[Operation]) -> Operation:
    parts: list[Any] = [operation.symbols for operation in run]
    symbols = tuple(part[0] for part in parts) if isinstance(parts[0], tuple) else parts[0][:0].join(parts)
    return run[0]._replace(symbols=symbols, cost=len(run))
