"""`bdiff verify`: replay scripts, whoever wrote them."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack

from bdiff.align.costs import costs_or_defaults
from bdiff.align.script import InvalidScript, Script, parse_numbered
from bdiff.cli.figures import figures
from bdiff.cli.messages import UsageError, say
from bdiff.cli.output import open_output
from bdiff.cli.progress import ProgressBar
from bdiff.cli.signals import cleaning_up
from bdiff.cli.source import input_files, open_history
from bdiff.score import Tally
from bdiff.stream.history import History
from bdiff.stream.inputs import open_input
from bdiff.stream.lines import read_lines

# A script has an op for each character of the final version, and may delete and name blocks besides.
_SCRIPT_BYTES_PER_VERSION_BYTE = 8


def _replay(history: History, lines: Iterator[str], arguments: Namespace, bar: ProgressBar) -> Tally:
    tally, B, S = Tally(len(history.final)), arguments.B, arguments.S
    for number, past in enumerate(history.pasts):
        try:
            if (line := next(lines, None)) is None:
                raise InvalidScript("it has no script")
            script, stated = parse_numbered(line, B, S)
            if stated not in (None, number):
                raise InvalidScript(f"its script says that it is for version {stated}")
            script.check(past, history.final)
        except InvalidScript as error:
            raise InvalidScript(f"version {number}: {error}") from None
        B, S = script.B, script.S  # one total needs one price, so the first script settles it
        tally.add_all([len(past)], [script.cost])
        bar.advance()
    if any(line.strip() for line in lines):
        raise InvalidScript(f"version {tally.pasts}: it is the final version, but there are more scripts")
    return tally


def verify(arguments: Namespace) -> int:
    costs_or_defaults(arguments.B, arguments.S)
    if arguments.scripts == "-" and "-" in input_files(arguments):
        raise UsageError("the history and the scripts cannot both be on standard input")
    with ExitStack() as resources:
        scripts = open_input(arguments.scripts, resources)
        history = resources.enter_context(open_history(arguments))
        lines = read_lines(scripts, _SCRIPT_BYTES_PER_VERSION_BYTE * arguments.max_version_size, resources)
        Script.parse("")  # any compiling happens here, where Ctrl-C still ends it at once
        try:
            with cleaning_up(), ProgressBar("Replaying", lambda: len(history) - 1) as bar:
                tally = _replay(history, lines, arguments, bar)
        except InvalidScript as error:
            say(f"invalid script for {error}")
            return 1
    with open_output(None) as output:
        output.write(figures(tally, arguments.seconds))
    return 0
