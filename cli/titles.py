"""What a report calls its source, and the command that opens that source again."""

import os
import shlex
from argparse import Namespace

from ..report.render.display_text import one_line
from ..stream.history import History
from ..stream.inputs import name_of
from ..stream.options import DEFAULT_MAX_VERSION_SIZE
from .source import input_files, version_files


def title_of(history: History, arguments: Namespace) -> str:
    return one_line(history.final_version.name or name_of(input_files(arguments)[-1]))


def _quoted(word: str) -> str:
    """For a POSIX shell. What must not reach the terminal is spelled out in a way that bash and zsh read."""
    if one_line(word) == word:
        return shlex.quote(word)
    plain = (
        chr(byte) if 32 <= byte < 127 and chr(byte) not in "\\'" else f"\\x{byte:02x}" for byte in os.fsencode(word)
    )
    return f"$'{''.join(plain)}'"


def show_command(arguments: Namespace, number: int) -> str:
    """The command that shows what version `number` changed."""
    several = bool(version_files(arguments))
    files = version_files(arguments)[number - 1 : number + 1] if several else arguments.files
    words = [os.path.join(os.curdir, file) if file.startswith("-") and file != "-" else file for file in files]
    for flag, value, default in (
        ("--git", arguments.git, None),
        ("--rev", arguments.rev, None),
        ("--from", arguments.source_format, "auto"),
        ("--page", arguments.page, None),
        ("--field", arguments.field, None),
        ("--encoding", arguments.encoding, None),
        ("--max-version-size", arguments.max_version_size, DEFAULT_MAX_VERSION_SIZE),
    ):
        if value != default:
            words += [f"{flag}={value}"] if str(value).startswith("-") else [flag, str(value)]
    words += ["--worktree"] * arguments.worktree + ["--bytes"] * arguments.bytes
    words += (["--newest-first"] * arguments.newest_first + ["--to", str(number)]) * (not several)
    return "… | " * ("-" in input_files(arguments)) + " ".join(["bdiff", "show", *map(_quoted, words)])
