"""Run a command, and turn whatever goes wrong into one line and an exit code."""

import gc
import os
import signal
import sys
import time
import warnings
from importlib import import_module
from typing import NoReturn

from ..stream.errors import HistoryWarning, warn
from .flags import COMMANDS, LATER_COMMANDS, is_completing
from .memory import is_out_of_memory
from .messages import UsageError, describe, say
from .signals import Stopped, exit_by_signal, stop_without_python

BAD_INPUT = 2


def _with_help_as_flag(words: list[str]) -> list[str]:
    """`bdiff help show` is `bdiff show --help`."""
    if words[:1] != ["help"]:
        return words
    if os.path.isfile("help"):
        warn("help is read as the file of that name; for help, write bdiff --help or bdiff COMMAND --help")
        return words
    if len(words) > 1 and words[1] not in (*COMMANDS, "help", "-h", "--help"):
        raise UsageError(f"there is no command {words[1]!r}; the commands are {', '.join(COMMANDS)}")
    return [*(word for word in words[1:2] if word in COMMANDS), "--help"]


def _is_command(word: str) -> bool:
    if word in LATER_COMMANDS and os.path.isfile(word):
        warn(f"{word} is read as the file of that name; for the command, run it from another folder")
        return False
    if word == "patch" and not os.path.lexists(word):  # rdiff's word
        raise UsageError("patch: No such file or directory; the command that applies a patch is bdiff apply")
    return word in COMMANDS


def _dispatch(words: list[str]) -> int:
    started = time.perf_counter()
    if is_completing():
        from .completion import command_being_completed

        words = command_being_completed()
    asks_for_help, words = words[:1] == ["help"], _with_help_as_flag(words)
    is_command = bool(words) and (words[0] in COMMANDS if asks_for_help else _is_command(words[0]))
    name, words = (words[0], words[1:]) if is_command else ("solve", words)
    command = import_module(f".commands.{name}", __package__)
    arguments = command.parse(words)
    arguments.started = started
    from ..native import EntryPoint

    EntryPoint.on_compile = lambda: say("compiling the kernels for this processor; later runs reuse them")
    return command.run(arguments)


def run() -> NoReturn:
    stop_without_python()
    # Little here makes cycles, and the default pace of collection slows the imports and the making of long reports.
    gc.set_threshold(100_000, 50, 50)
    # bdiff does no linear algebra, and numpy's BLAS would start a spinning thread for each core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    warnings.simplefilter("always", HistoryWarning)
    warnings.showwarning = lambda message, *where, **more: say(f"warning: {message}")
    code = BAD_INPUT
    try:
        code = _dispatch(sys.argv[1:])
    except Stopped as stopped:
        exit_by_signal(stopped.number)
    except BrokenPipeError:
        exit_by_signal(getattr(signal, "SIGPIPE", 13))
    except Exception as error:
        if is_out_of_memory(error):
            say("out of memory")
        elif isinstance(error, OSError):
            say(describe(error))
        elif isinstance(error, UsageError | ValueError):
            say(str(error))
        elif isinstance(error, ModuleNotFoundError):
            say(f"this needs the Python package {error.name}, which is not installed")
        else:
            raise
    # Every output is written and closed by now, and taking Python apart would only cost time.
    os._exit(code)
