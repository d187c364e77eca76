"""`bdiff verify`: replay scripts, whoever wrote them."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack

from ...align.costs import costs_or_defaults
from ...align.script import InvalidScript, Script, parse_numbered
from ...errors import BadInputError
from ...pipeline.score import Totals
from ...stream.history import History
from ...stream.io.inputs import open_input
from ...stream.io.lines import read_lines
from ..output import open_output
from ..signals import raising_on_signal
from ..sources.opening import open_history
from ..terminal.messages import say
from ..terminal.progress import ProgressBar
from ..terminal.statistics import statistics
from .flags import add_costs, add_source, source_from
from .parser import CommandParser, seconds

# A script has an op for each character of the final version, and may delete and name blocks besides.
_SCRIPT_BYTES_PER_VERSION_BYTE = 8


def parse(words: list[str]) -> Namespace:
    description = "Replay one script for each past version, and print their cost. Exits 1 if one is invalid."
    parser = CommandParser("bdiff verify", "bdiff verify [FILE...] --scripts FILE [options]", description)
    parser.add_argument("--scripts", required=True, metavar="FILE", help="contest, rle or json; - is standard input")
    parser.add_argument("--seconds", type=seconds, metavar="T", help="the time that they took, for the score")
    add_source(parser)
    add_costs(parser)
    return parser.parse(words)


def _replay(history: History, lines: Iterator[str], arguments: Namespace, bar: ProgressBar) -> Totals:
    totals, B, S = Totals(len(history.final)), arguments.B, arguments.S
    for number, past in enumerate(history.pasts):
        try:
            if (line := next(lines, None)) is None:
                raise InvalidScript("it has no script")
            if not line.strip() and history.final:  # only an empty final version has an empty script
                raise InvalidScript(f"line {number + 1} of the scripts is blank")
            script, stated = parse_numbered(line, B, S)
            if stated not in (None, number):
                raise InvalidScript(f"its script says that it is for version {stated}")
            script.check(past, history.final)
        except InvalidScript as error:
            raise InvalidScript(f"version {number}: {error}") from None
        B, S = script.B, script.S  # one total needs one price, so the first script settles it
        totals.add_all([len(past)], [script.cost])
        bar.advance()
    if any(line.strip() for line in lines):
        raise InvalidScript(f"version {totals.pasts}: it is the final version, but there are more scripts")
    return totals


def run(arguments: Namespace) -> int:
    costs_or_defaults(arguments.B, arguments.S)
    if arguments.scripts == "-" and "-" in source_from(arguments).inputs:
        raise BadInputError("the history and the scripts cannot both be on standard input")
    with ExitStack() as resources:
        scripts = open_input(arguments.scripts, resources)
        history = resources.enter_context(open_history(source_from(arguments)))
        lines = read_lines(scripts, _SCRIPT_BYTES_PER_VERSION_BYTE * arguments.max_version_size, resources)
        Script.parse("")  # any compiling happens here, where Ctrl-C still ends it at once
        try:
            with raising_on_signal(), ProgressBar("Replaying", lambda: len(history) - 1) as bar:
                totals = _replay(history, lines, arguments, bar)
        except InvalidScript as error:
            say(f"invalid script for {error}")
            return 1
    with open_output(None) as output:
        output.write(statistics(totals, arguments.seconds))
    return 0
