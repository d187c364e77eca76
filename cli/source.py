"""Open the history that a command's arguments name."""

import sys
from argparse import Namespace

from bdiff.cli.messages import UsageError
from bdiff.stream.history import History
from bdiff.stream.reader import read_history


def reads_standard_input(arguments: Namespace) -> bool:
    return not arguments.files or "-" in arguments.files


def open_history(arguments: Namespace) -> History:
    files = arguments.files
    if not files and sys.stdin is not None and sys.stdin.isatty():
        raise UsageError("no history: name a file, or pipe one in (see bdiff --help)")
    return read_history(
        files if len(files) > 1 else files[0] if files else "-",
        format=arguments.source_format,
        encoding=arguments.encoding,
        as_bytes=arguments.bytes,
        max_version_size=arguments.max_version_size,
    )
