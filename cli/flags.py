"""The parser, the kinds of value, and the flags that several commands share."""

import argparse
import math
import re
from collections.abc import Callable
from typing import NoReturn

from bdiff.cli.messages import UsageError
from bdiff.stream.options import DEFAULT_MAX_VERSION_SIZE


class Parser(argparse.ArgumentParser):
    def __init__(self, prog: str, usage: str, description: str, epilog: str | None = None) -> None:
        # An abbreviation that works today would break when a flag is added.
        formatter = argparse.RawDescriptionHelpFormatter
        super().__init__(prog, usage, description, epilog, formatter_class=formatter, allow_abbrev=False)
        self.operands: tuple[str, ...] = ()

    def add_operands(self, *names: str) -> None:
        """Exactly these, in `files`. They are counted after parsing, since some may follow `--`."""
        self.operands = names
        self.add_argument("files", nargs="*", help=argparse.SUPPRESS)

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see {self.prog} --help)")


def whole_number(least: int) -> Callable[[str], int]:
    def convert(text: str) -> int:
        if not re.fullmatch(r"[0-9]{1,9}", text) or int(text) < least:
            raise argparse.ArgumentTypeError(f"expected a whole number from {least}, not {text!r}")
        return int(text)

    return convert


def seconds(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected a number above 0, not {text!r}")


def size(text: str) -> int:
    if not (found := re.fullmatch(r"([1-9][0-9]{0,11})(?:([KMGT])(?:I?B)?)?", text.upper())):
        raise argparse.ArgumentTypeError(f"expected a size such as 500M, not {text!r}")
    return int(found[1]) << 10 * " KMGT".index(found[2] or " ")


def add_costs(parser: Parser, B: int = 25, S: int = 0) -> argparse._ArgumentGroup:
    """The defaults are only for the help: a command settles them, and `verify` may take them from its scripts."""
    group = parser.add_argument_group("costs")
    group.add_argument("--B", type=whole_number(1), metavar="N", help=f"of a block, 1 to 200 (default: {B})")
    group.add_argument("--S", type=whole_number(0), metavar="N", help=f"of a run of one op, 0 to 25 (default: {S})")
    return group


def add_reading(group: argparse._ArgumentGroup) -> None:
    group.add_argument("--encoding", metavar="E", help="of text with no byte-order mark (default: UTF-8)")
    group.add_argument(
        "--max-version-size",
        type=size,
        default=DEFAULT_MAX_VERSION_SIZE,
        metavar="SIZE",
        help=f"refuse a longer version (default: {DEFAULT_MAX_VERSION_SIZE >> 20}M)",
    )
