"""`bdiff distance`."""

import json
import os
import sys
from argparse import Namespace
from decimal import Decimal
from typing import Any

from bdiff.align.script import Script
from bdiff.cli.messages import UsageError, describe, say
from bdiff.cli.output import open_output
from bdiff.cli.progress import PERCENT, ProgressBar
from bdiff.cli.signals import cleaning_up
from bdiff.distance import Edits, LimitError, Operation, distance, edit_script
from bdiff.distance.jobs import checked_options
from bdiff.distance.models import OPTIONS
from bdiff.distance.results import Number, Symbols
from bdiff.stream.history import Text
from bdiff.stream.reader import read_history


def _flag(option: str) -> str:
    return "--" + option.replace("_", "-")


def _options(arguments: Namespace) -> dict[str, Any]:
    names = dict.fromkeys(name for options in OPTIONS.values() for name in options)
    given = {name: value for name in names if (value := getattr(arguments, name)) is not None}
    own = OPTIONS[arguments.model]
    for name in given:
        if name not in own:
            raise UsageError(f"{_flag(name)} is not for {arguments.model}, which takes {', '.join(map(_flag, own))}")
    return checked_options(arguments.model, given)


def _texts(arguments: Namespace) -> list[Text]:
    if arguments.text:
        if arguments.encoding is not None:
            raise UsageError("--encoding is for files, so it cannot go with --text")
        return [os.fsencode(text) if arguments.bytes else text for text in arguments.files]
    reading = {"encoding": arguments.encoding, "max_version_size": arguments.max_version_size}
    try:
        with read_history(arguments.files, as_bytes=arguments.bytes, **reading) as history:
            versions = list(history.versions())
    except FileNotFoundError as error:
        raise UsageError(f"{describe(error)}; to compare two strings, add --text") from None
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


def run_distance(arguments: Namespace) -> int:
    model, options = arguments.model, _options(arguments)
    a, b = _texts(arguments)
    try:
        with cleaning_up(), ProgressBar("Measuring", unit=PERCENT) as bar:
            if arguments.script or arguments.format == "json":
                edits = edit_script(a, b, model, progress=bar.report, **options)
            else:
                edits = Edits(distance(a, b, model, progress=bar.report, **options), None)
    except LimitError as error:
        raise UsageError(f"{error.cause}; {_flag(error.option)} raises it") from None
    with open_output(None) as output:
        output.write(_as_json(model, edits) if arguments.format == "json" else _as_text(edits))
    return 0
