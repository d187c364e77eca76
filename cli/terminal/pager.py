"""Put a report in front of its reader, through a pager if that is wanted."""

import contextlib
import os
import re
import signal
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice

from ...report.render.terminal.screen import Screen
from ..output import Output, open_output, write_all
from .drawing import Drawing, screen_for, under_gits_pager

# Quit if it fits the screen, pass colours on, and leave the text there afterwards.
_PAGER_DEFAULTS = {"LESS": "FRX", "LV": "-c"}
_CANNOT_RUN = (126, 127)  # the shell's exit codes


def is_gits_pager() -> bool:
    """git does not tell its pager that it is one. But it sets these three, and the last two for nothing else."""
    return {"GIT_EXEC_PATH", *_PAGER_DEFAULTS} <= os.environ.keys() or under_gits_pager()


def _pager_command() -> str | None:
    import shutil

    default = "less -R" if shutil.which("less") and os.environ.get("TERM") != "dumb" else ""
    command = os.environ.get("BDIFF_PAGER", os.environ.get("PAGER", default)).strip()
    if re.search(r"bdiff\S* show\b", command):  # git takes PAGER too, and bdiff must not start itself for ever
        command = default
    return None if command in ("", "cat") else command


@contextlib.contextmanager
def _paged(command: str, exit_code: Callable[[], int]) -> Iterator[Output]:
    import subprocess
    import threading

    pager = subprocess.Popen(command, shell=True, stdin=subprocess.PIPE, env=_PAGER_DEFAULTS | dict(os.environ))
    is_written = threading.Event()

    def end_with_pager() -> None:
        """A closed pipe would show only at the next write, which may be a long comparison away."""
        if pager.wait() not in _CANNOT_RUN and not is_written.is_set():
            os._exit(exit_code())

    # Ctrl-C now belongs to the pager. Ending before it does would leave it to fight the shell for the terminal.
    before = signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_pager, daemon=True).start()
    with pager, contextlib.suppress(BrokenPipeError):
        assert pager.stdin is not None
        try:
            yield Output(pager.stdin.fileno(), "the pager")
        finally:
            is_written.set()
    signal.signal(signal.SIGINT, before)
    if pager.returncode in _CANNOT_RUN:
        raise OSError(f"the pager could not be run: {command}; set BDIFF_PAGER, or add --no-pager")


def present(drawing: Drawing, draw: Callable[[Screen], Iterable[str]], exit_code: Callable[[], int] = int) -> None:
    """On standard output. A pager takes a terminal only once the first part is made, and the process ends with it."""
    with open_output(None) as output:
        parts = iter(draw(screen_for(drawing, output)))
        first = list(islice(parts, 1))
        is_paged = first and drawing.is_paged and output.is_terminal() and not under_gits_pager()
        command = _pager_command() if is_paged else None
        with contextlib.nullcontext(output) if command is None else _paged(command, exit_code) as target:
            write_all(target, chain(first, parts))
