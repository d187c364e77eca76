"""Run a command, and turn whatever goes wrong into one line and an exit code."""

import gc
import os
import signal
import sys
import time
import warnings
from importlib import import_module
from typing import NoReturn

from ..errors import BadInputError
from ..stream.errors import HistoryWarning
from .commands import COMMANDS
from .commands.parser import is_completing
from .memory import is_out_of_memory
from .signals import Stopped, exit_by_signal, stop_without_python
from .terminal.messages import describe, printable, say, to_stderr

BAD_INPUT, OUR_FAULT = 2, 70  # the second is EX_SOFTWARE of sysexits.h
_LEAST_LIKENESS = 0.65  # of a mistyped command, which is enough for `lgo`


def _with_help_as_flag(words: list[str]) -> list[str]:
    """`bdiff help show` is `bdiff show --help`."""
    if words[:1] != ["help"]:
        return words
    if len(words) > 1 and words[1] not in (*COMMANDS, "help", "-h", "--help"):
        raise BadInputError(f"there is no command {words[1]!r}; the commands are {', '.join(COMMANDS)}")
    return [*(word for word in words[1:2] if word in COMMANDS), "--help"]


def _is_command(word: str) -> bool:
    if word == "patch" and not os.path.lexists(word):  # rdiff's word
        raise BadInputError("patch: No such file or directory; the command that applies a patch is bdiff apply")
    if word.isalpha() and word not in COMMANDS and not os.path.lexists(word):
        from difflib import get_close_matches

        for command in get_close_matches(word.lower(), (*COMMANDS, "help"), 1, _LEAST_LIKENESS):
            raise BadInputError(f"{word}: No such file or directory; did you mean bdiff {command}?")
    return word in COMMANDS


def _dispatch(words: list[str]) -> int:
    started = time.perf_counter()
    if is_completing():
        from .commands.completion import command_being_completed

        words = command_being_completed()
    words = _with_help_as_flag(words)
    name, words = (words[0], words[1:]) if words and _is_command(words[0]) else ("solve", words)
    command = import_module(f".commands.{name}", __package__)
    arguments = command.parse(words)
    arguments.started = started
    from ..native import EntryPoint

    EntryPoint.on_compile = lambda: say("compiling the kernels for this processor; later runs reuse them")
    return command.run(arguments)


def _message_for(error: Exception) -> str | None:
    """None if neither the input nor the machine is the cause."""
    if is_out_of_memory(error):
        return "out of memory"
    if isinstance(error, ModuleNotFoundError):
        return f"this needs the Python package {error.name}, which is not installed"
    return describe(error) if isinstance(error, OSError) else str(error) if isinstance(error, BadInputError) else None


def main(words: list[str]) -> int:
    """Returns the exit code. A signal or a closed pipe is raised, for the caller to end the process by."""
    warnings.simplefilter("always", HistoryWarning)
    warnings.showwarning = lambda message, *where, **more: say(f"warning: {message}")
    try:
        return _dispatch(words)
    except BrokenPipeError:
        raise Stopped(getattr(signal, "SIGPIPE", 13)) from None
    except Exception as error:
        if (message := _message_for(error)) is not None:
            say(message)
            return BAD_INPUT
        import traceback

        say("this is a fault in bdiff, not in your input; please report it with the lines below")
        to_stderr("".join(f"{printable(line)}\n" for line in traceback.format_exc().splitlines()))
        return OUR_FAULT


def prepare_process() -> None:
    stop_without_python()
    # Little here makes cycles, and the default pace of collection slows the imports and the making of long reports.
    gc.set_threshold(100_000, 50, 50)
    # bdiff does no linear algebra, and numpy's BLAS would start a spinning thread for each core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def run() -> NoReturn:
    prepare_process()
    try:
        # Every output is written and closed by now, and taking Python apart would only cost time.
        os._exit(main(sys.argv[1:]))
    except Stopped as stopped:
        exit_by_signal(stopped.number)
