"""The public functions: check the options and the size of the work, and call the model."""

import re
from fractions import Fraction
from numbers import Real
from typing import Any

from ..align.costs import checked_costs
from ..errors import BadInputError
from .block import block_edits
from .copies import BlockRules, CopySource
from .models import MODELS, OPTIONS
from .prices import Scale, exact_cost
from .results import DistanceProgress, Edits, LimitError, Number
from .sequences import SequenceInput, SequencePair, pair_of
from .swaps import swap_delete, swap_insert
from .table import BlockTable

_SOURCES: dict[str, CopySource] = {"E": "A", "I": "B"}
_NO_LIMIT = 10**30


def _kinds(copies: str, model: str) -> str:
    if not isinstance(copies, str):
        raise TypeError(f"copies must be a string of letters, not {copies!r}")
    kinds, known = "" if copies.lower() == "none" else re.sub("[, ]", "", copies.upper()), OPTIONS[model]["copies"]
    if not set(kinds) <= set(known):
        raise BadInputError(f"the copies of {model} are some of the letters {known}, or none, not {copies!r}")
    if set(kinds) == {"S"}:
        raise BadInputError("a shifted copy needs a source, so the copies must be ES, IS or EIS")
    return kinds


def checked_options(model: str, given: dict[str, Any]) -> dict[str, Any]:
    if model not in MODELS:
        raise BadInputError(f"the model must be one of {', '.join(MODELS)}, not {model!r}")
    options = OPTIONS[model] | given
    for name, value in options.items():
        if name not in OPTIONS[model]:
            raise TypeError(f"{model} has no option {name}; it has {', '.join(OPTIONS[model])}")
        if name.endswith("_cost"):
            options[name] = exact_cost(value, name)
        elif name == "copies":
            options[name] = _kinds(value, model)
        elif name.startswith("max_"):
            if not (isinstance(value, Real) and float(value) >= 1):
                raise BadInputError(f"{name} must be a number from 1, not {value!r}")
            options[name] = int(min(options[name], _NO_LIMIT))
    if model == "block":
        options["B"], options["S"] = checked_costs(options["B"], options["S"])
    return options


def _rules(model: str, options: dict[str, Any], pair: SequencePair) -> BlockRules:
    scale = Scale([cost for cost in options.values() if isinstance(cost, Fraction)], len(pair.a) + len(pair.b))
    copy, delete = ("start_cost", "start_cost") if model == "ei-l" else ("copy_cost", "delete_cost")
    return BlockRules(
        scale,
        sources=[source for kind, source in _SOURCES.items() if kind in options["copies"]],
        copy=scale.once(options[copy]),
        shift=scale.once(options["shift_cost"]) if "S" in options["copies"] else None,
        delete=scale.once(options[delete]),
        extend=scale.per_symbol(options.get("extend_cost", Fraction(0))),
        nested=model == "ei-n",
    )


def _solve(
    a: SequenceInput,
    b: SequenceInput,
    model: str,
    given: dict[str, Any],
    traced: bool,
    progress: DistanceProgress | None,
) -> Edits:
    options, pair = checked_options(model, given), pair_of(a, b)
    progress = progress or (lambda done, total: None)
    if "max_states" in options:
        return (swap_insert if model == "swap-insert" else swap_delete)(pair, traced, options["max_states"], progress)
    n, m = len(pair.a), len(pair.b)
    if (cells := (n + m) * m * m if model == "ei-n" and options["copies"] else n * m) > options["max_cells"]:
        needed = f"{model} needs {cells:,} cells for {n:,} and {m:,} symbols"
        raise LimitError(f"{needed}, past the limit of {options['max_cells']:,}", "max_cells")
    if model == "block":
        return block_edits(pair, options["B"], options["S"])
    return BlockTable(pair, _rules(model, options, pair), traced, progress).solve()


def distance(
    a: SequenceInput, b: SequenceInput, model: str, *, progress: DistanceProgress | None = None, **options: Any
) -> Number:
    """The least cost of turning `a` into `b`: an int if it is whole, and `math.inf` if there is no way."""
    return _solve(a, b, model, options, False, progress).distance


def edit_script(
    a: SequenceInput, b: SequenceInput, model: str, *, progress: DistanceProgress | None = None, **options: Any
) -> Edits:
    """The distance, and a script of that cost."""
    return _solve(a, b, model, options, True, progress)
