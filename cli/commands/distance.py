"""`bdiff distance`: the exact distance between two texts, in a block model or a swap model."""

import json
import os
import re
import sys
from argparse import ArgumentTypeError, Namespace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ...align.script import Script
from ...distance import Edits, LimitError, Operation, distance, edit_script
from ...distance.functions import checked_options
from ...distance.models import MODELS, OPTIONS
from ...distance.results import Number, Symbols
from ...errors import BadInputError
from ...stream.detect.histories import read_history
from ...stream.history import Text
from ..output import open_output
from ..signals import raising_on_signal
from ..terminal.messages import describe, say
from ..terminal.progress import PERCENT, ProgressBar
from .flags import add_costs, add_reading
from .parser import CommandParser

_DESCRIPTION = """\
Print the least cost of turning A into B, or inf if there is no way. A single
character costs 1 to insert, and where the model allows it, to delete or swap."""

_EPILOG = """\
models:
  block         the main job's optimum: --B, --S
  eis-c         copies, shifted copies and block deletes at a fixed cost:
                --copy-cost, --shift-cost, --delete-cost, --copies
  ei-l          copies and block deletes that cost more the longer they are:
                --start-cost, --extend-cost, --copies
  ei-n          copies that may be edited further:
                --copy-cost, --delete-cost, --copies
  swap-insert   inserts, and swaps of neighbours
  swap-delete   deletes, and swaps of neighbours

examples:
  bdiff distance --model ei-l old.txt new.txt --extend-cost 1/8
  bdiff distance --model swap-insert --text form forum --script"""


def _cost(text: str) -> Fraction:
    decimal = r"([0-9]{1,30}\.?[0-9]{0,30}|\.[0-9]{1,30})([eE][-+]?[0-9]{1,2})?"
    if not re.fullmatch(decimal + "|[0-9]{1,30}/[1-9][0-9]{0,30}", text):
        raise ArgumentTypeError(f"expected a cost from 0, such as 2, 0.25 or 1/3, not {text!r}")
    return Fraction(text)


def _count(text: str) -> int:
    ungrouped = re.sub("(?<=[0-9])[,_](?=[0-9]{3})", "", text)
    if not (found := re.fullmatch(r"([1-9][0-9]{0,17})(?:[eE]([0-9]{1,2}))?", ungrouped)):
        raise ArgumentTypeError(f"expected a whole number from 1, such as 5000000 or 5e12, not {text!r}")
    return int(found[1] + "0" * int(found[2] or 0))


def parse(words: list[str]) -> Namespace:
    parser = CommandParser("bdiff distance", "bdiff distance --model NAME A B [options]", _DESCRIPTION, _EPILOG)
    parser.add_operands("A", "B")
    parser.add_argument("--model", required=True, choices=MODELS, metavar="NAME", help="one of those below")
    parser.add_argument("--script", action="store_true", help="also print a cheapest sequence of operations")
    parser.add_argument("--format", choices=("text", "json"), default="text", help="json has the script too")
    source = parser.add_argument_group("source")
    source.add_argument("--text", action="store_true", help="A and B are the strings themselves, not files")
    source.add_argument("--bytes", action="store_true", help="compare bytes, not characters")
    add_reading(source)
    costs, defaults = add_costs(parser), OPTIONS["eis-c"] | OPTIONS["ei-l"]
    for name, what in (
        ("copy", "of a copy"),
        ("shift", "of a shifted copy, in all"),
        ("delete", "of a block delete"),
        ("start", "of a copy or block delete, to start"),
        ("extend", "and for each of its characters"),
    ):
        help_text = f"{what} (default: {defaults[f'{name}_cost']})"
        costs.add_argument(f"--{name}-cost", type=_cost, metavar="X", help=help_text)
    costs.add_argument("--copies", metavar="KINDS", help="letters: External, Internal, Shifted; or none (default: all)")
    limits = parser.add_argument_group("limits")
    limits.add_argument("--max-cells", type=_count, metavar="N", help="for the block models (default: 1e10 or more)")
    limits.add_argument("--max-states", type=_count, metavar="N", help="for the swap models (default: 2e8)")
    return parser.parse(words)


def _flag(option: str) -> str:
    return "--" + option.replace("_", "-")


def _options(arguments: Namespace) -> dict[str, Any]:
    names = dict.fromkeys(name for options in OPTIONS.values() for name in options)
    given = {name: value for name in names if (value := getattr(arguments, name)) is not None}
    own = OPTIONS[arguments.model]
    for name in given:
        if name not in own:
            raise BadInputError(f"{_flag(name)} is not for {arguments.model}, which takes {', '.join(map(_flag, own))}")
    return checked_options(arguments.model, given)


def _texts(arguments: Namespace) -> list[Text]:
    if arguments.text:
        if arguments.encoding is not None:
            raise BadInputError("--encoding is for files, so it cannot go with --text")
        return [os.fsencode(text) if arguments.bytes else text for text in arguments.files]
    reading = {"encoding": arguments.encoding, "max_version_size": arguments.max_version_size}
    try:
        with read_history(arguments.files, format="files", as_bytes=arguments.bytes, **reading) as history:
            versions = list(history.versions())
    except FileNotFoundError as error:
        raise BadInputError(f"{describe(error)}; to compare two strings, add --text") from None
    for version in versions:
        if isinstance(version.text, str) and "\r\n" in version.text:
            say(f"warning: {version.name} has CRLF line ends, and each CR counts as a character")
    return [version.text for version in versions]


def _number(number: Number) -> str:
    """Never with an exponent."""
    return "inf" if number > sys.float_info.max else f"{Decimal(repr(number)):f}"


def _quoted(symbols: Symbols) -> str:
    if not isinstance(symbols, str):
        return repr(symbols)
    return '"' + "".join(c if c.isprintable() and c not in '"\\' else json.dumps(c)[1:-1] for c in symbols) + '"'


def _line(operation: Operation) -> str:
    words = [operation.kind, _quoted(operation.symbols), f"at {operation.at}"]
    if operation.source is not None:
        words.append(f"from {operation.source} {operation.start}")
    if operation.shift is not None:
        words.append(f"shift {operation.shift:+}")
    if operation.to is not None:
        words.append(f"to {operation.to}")
    return " ".join([*words, f"cost {_number(operation.cost)}"])


def _as_text(edits: Edits) -> str:
    lines = [edits.script.format("rle")] if isinstance(edits.script, Script) else map(_line, edits.script or [])
    return "\n".join([_number(edits.distance), *lines]) + "\n"


def _as_json(model: str, edits: Edits) -> str:
    script: object = None
    if isinstance(edits.script, Script):
        script = edits.script.format("rle")
    elif edits.script is not None:
        script = [{name: value for name, value in one._asdict().items() if value is not None} for one in edits.script]
    result = {"model": model, "distance": None if script is None else edits.distance, "script": script}
    return json.dumps(result, default=list) + "\n"


def run(arguments: Namespace) -> int:
    model, options = arguments.model, _options(arguments)
    a, b = _texts(arguments)
    try:
        with raising_on_signal(), ProgressBar("Measuring", unit=PERCENT) as bar:
            if arguments.script or arguments.format == "json":
                edits = edit_script(a, b, model, progress=bar.report, **options)
            else:
                edits = Edits(distance(a, b, model, progress=bar.report, **options), None)
    except LimitError as error:
        raise BadInputError(f"{error.cause}; {_flag(error.option)} raises it") from None
    with open_output(None) as output:
        output.write(_as_json(model, edits) if arguments.format == "json" else _as_text(edits))
    return 0
