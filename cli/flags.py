"""The parser, the kinds of value, and the flags that several commands share."""

import argparse
import os
import re
from collections.abc import Callable
from functools import partial
from typing import NoReturn

from ..stream.options import DEFAULT_MAX_VERSION_SIZE, FORMATS
from .messages import UsageError

# Each is a module of `commands`, and only the one that runs is imported. Any other first word goes to the main job.
COMMANDS = ("show", "blame", "log", "verify", "signature", "delta", "apply", "dump", "distance", "markup")
# In the first release these words named a history's file, and they still do where there is such a file.
LATER_COMMANDS = ("log", "signature")


def is_completing() -> bool:
    """Whether a shell asks for completions, as argcomplete has it do."""
    return "_ARGCOMPLETE" in os.environ


def _with_names_attached(words: list[str]) -> list[str]:
    """A path or a title may start with a dash, which argparse would take for a flag."""
    attached: list[str] = []
    for word in words:
        if attached and attached[-1] in ("--git", "--page", "--field") and not word.startswith("--"):
            attached[-1] += f"={word}"
        else:
            attached.append(word)
    return attached


class CommandParser(argparse.ArgumentParser):
    def __init__(self, prog: str, usage: str, description: str, epilog: str | None = None) -> None:
        # argparse makes a formatter to check each flag, and one with no width imports shutil to find the terminal's.
        formatter = partial(argparse.RawDescriptionHelpFormatter, width=80)
        # An abbreviation that works today would break when a flag is added.
        super().__init__(prog, usage, description, epilog, formatter_class=formatter, allow_abbrev=False)
        self.operands: tuple[str, ...] = ()

    def add_operands(self, *names: str) -> None:
        """Exactly these, in `files`. They are counted after parsing, since some may follow `--`."""
        self.operands = names
        self.add_argument("files", nargs="*", help=argparse.SUPPRESS)

    def parse(self, words: list[str]) -> argparse.Namespace:
        if is_completing():
            from .completion import complete

            complete(self)
        # Intermixed parsing lets flags stand between files, but loses `--` in some versions of Python.
        end = words.index("--") if "--" in words else len(words)
        parsed = self.parse_intermixed_args(_with_names_attached(words[:end]))
        parsed.before_dashes = len(parsed.files) if end < len(words) else None  # how many of the files
        parsed.files += words[end + 1 :]
        if self.operands:
            self.check_operands(parsed, self.operands)
        return parsed

    def check_operands(self, parsed: argparse.Namespace, names: tuple[str, ...]) -> None:
        if (count := len(parsed.files)) != len(names):
            advice = "; an output is named with -o" * (count == len(names) + 1 and "output" in parsed)
            self.error(f"expected {' and '.join(names)}, but got {count} {'of them' if names[1:] else 'names'}{advice}")

    def format_help(self) -> str:
        self.formatter_class = argparse.RawDescriptionHelpFormatter
        return super().format_help()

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
        if 0 < float(text) < float("inf"):
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected a number above 0, not {text!r}")


def size(text: str) -> int:
    if not (found := re.fullmatch(r"([1-9][0-9]{0,11})(?:([KMGT])(?:I?B)?)?", text.upper())):
        raise argparse.ArgumentTypeError(f"expected a size such as 500M, not {text!r}")
    return int(found[1]) << 10 * " KMGT".index(found[2] or " ")


def add_costs(parser: CommandParser, B: int = 25, S: int = 0, block: str = "block") -> argparse._ArgumentGroup:
    """The defaults are only for the help: a command settles them, and `verify` may take them from its scripts."""
    group = parser.add_argument_group("costs")
    group.add_argument("--B", type=whole_number(1), metavar="N", help=f"of a {block}, 1 to 200 (default: {B})")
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


def add_source(parser: CommandParser, worktree: str = "with --git: the working copy is the final version") -> None:
    group = parser.add_argument_group("source")
    group.add_argument(
        "files",
        nargs="*",
        metavar="FILE",
        help="a history (by default, or with -, on standard input); or several files, one version each",
    )
    group.add_argument(
        "--from",
        dest="source_format",
        choices=FORMATS,
        default="auto",
        help="how a history holds its versions",
    )
    group.add_argument("--page", metavar="TITLE", help="the page of an export or a table, by its title or its id")
    group.add_argument(
        "--field", metavar="NAME", help="the key or column that has the text, such as slots.main.content"
    )
    group.add_argument("--newest-first", action="store_true", help="versions with no times come in reverse")
    group.add_argument("--git", metavar="PATH", help="read this file's history from git")
    group.add_argument("--rev", metavar="RANGE", help="with --git: the commits to read (default: HEAD)")
    group.add_argument("--worktree", action="store_true", help=worktree)
    group.add_argument("--bytes", action="store_true", help="compare bytes, not characters")
    add_reading(group)


def add_drawing(parser: CommandParser, paged: bool) -> None:
    group = parser.add_argument_group("drawing")
    group.add_argument("--html", metavar="FILE", help="write the report as one web page")
    group.add_argument("--color", choices=("auto", "always", "never"), default="auto", help="auto obeys NO_COLOR")
    group.add_argument("--width", type=whole_number(20), metavar="N", help="wrap here (default: the terminal's)")
    if paged:
        group.add_argument("--no-pager", dest="pager", action="store_false", help="write straight to the terminal")
