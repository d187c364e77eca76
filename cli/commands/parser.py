"""The parser of a command line, and the kinds of value that flags take."""

import argparse
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import NoReturn

from ...errors import BadInputError

# bdiff speaks English alone, and looking for translations of argparse's few words takes a thirtieth of a short run.
argparse._ = str  # type: ignore[attr-defined]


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
        raise BadInputError(f"{message} (see {self.prog} --help)")


@contextmanager
def as_flag_error() -> Iterator[None]:
    """For converting a flag's value, so that the message names the flag."""
    try:
        yield
    except BadInputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def whole_number(least: int, most: int | None = None) -> Callable[[str], int]:
    def convert(text: str) -> int:
        if not re.fullmatch(r"[0-9]{1,9}", text) or not least <= int(text) <= (most or int(text)):
            limit = f" to {most}" if most else ""
            raise argparse.ArgumentTypeError(f"expected a whole number from {least}{limit}, not {text!r}")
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
