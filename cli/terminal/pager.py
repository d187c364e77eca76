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
# So that the colour behind a row reaches the edge, and so that less takes UTF-8 whatever the locale.
_FOR_LESS = {"LESSANSIENDCHARS": "mK", "LESSCHARSET": "utf-8"}
_LESS = r"^(?:\S*/)?less(?!\S)"
_CANNOT_RUN = (126, 127)  # the shell's exit codes


def is_gits_pager() -> bool:
    """git does not tell its pager that it is one. But it sets these three, and the last two for nothing else."""
    return {"GIT_EXEC_PATH", *_PAGER_DEFAULTS} <= os.environ.keys() or under_gits_pager()


def _pager_command(setting: bool | str | None) -> str | None:
    import shutil

    if setting is False or os.environ.get("TERM") == "dumb":  # as in lazygit, where nobody can press its keys
        return None
    # git takes PAGER too, and bdiff must not start itself for ever.
    is_named = isinstance(setting, str) and not re.search(r"bdiff\S* show\b", setting)
    command = str(setting).strip() if is_named else "less" if shutil.which("less") else ""
    # The user's own LESS may lack the flag for colours.
    return None if command in ("", "cat") else re.sub(_LESS, r"\g<0> -R", command)


def _history_with_search(pattern: str, resources: contextlib.ExitStack) -> int | None:
    """A copy of less's history that ends with a search. Its key `n` repeats that, though nobody has typed it.

    less gets the descriptor. The copy has no name, so nothing is left of it however the process ends.
    """
    import tempfile

    home = os.path.expanduser("~")
    folders = os.environ.get("XDG_STATE_HOME", f"{home}/.local/state"), os.environ.get("XDG_DATA_HOME", home)
    places = [os.environ.get("LESSHISTFILE", ""), *(f"{folder}/lesshst" for folder in folders), f"{home}/.lesshst"]
    try:
        earlier = b".less-history-file:\n"
        for place in islice(filter(os.path.isfile, places), 1):
            with open(place, "rb") as file:
                earlier += file.read().removeprefix(earlier)
        copy = resources.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        copy.write(earlier + f'.search\n"{pattern}\n'.encode())
        copy.seek(0)
    except OSError:  # the report can be read without those keys
        return None
    return copy.fileno()


@contextlib.contextmanager
def _paged(command: str, exit_code: Callable[[], int], stops: str | None) -> Iterator[Output]:
    import subprocess
    import threading

    environment, inherited = _PAGER_DEFAULTS | _FOR_LESS | dict(os.environ), []
    with contextlib.ExitStack() as resources:
        is_less = os.name == "posix" and re.match(_LESS, command)
        if stops and is_less and (history := _history_with_search(stops, resources)):
            environment["LESSHISTFILE"], inherited = f"/dev/fd/{history}", [history]
        pager = subprocess.Popen(command, shell=True, stdin=subprocess.PIPE, env=environment, pass_fds=inherited)
    is_written = threading.Event()

    def end_with_pager() -> None:
        """A closed pipe would show only at the next write, which may be a long comparison away."""
        if pager.wait() not in _CANNOT_RUN and not is_written.is_set():
            os._exit(exit_code())

    # Ctrl-C now belongs to the pager. Ending before it does would leave it to fight the shell for the terminal.
    before = signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_pager, daemon=True).start()
    with contextlib.suppress(BrokenPipeError), pager:
        assert pager.stdin is not None
        try:
            yield Output(pager.stdin.fileno(), "the pager")
        finally:
            is_written.set()
    signal.signal(signal.SIGINT, before)
    if pager.returncode in _CANNOT_RUN:
        raise OSError(f"the pager could not be run: {command}; set BDIFF_PAGER, or add --no-pager")


def present(
    drawing: Drawing,
    draw: Callable[[Screen], Iterable[str]],
    exit_code: Callable[[], int] = int,
    stops: str | None = None,
) -> None:
    """On standard output. A pager takes a terminal only once the first part is made, and the process ends with it.

    In less, `n` and `N` go to the rows that match the pattern `stops`.
    """
    with open_output(None) as output:
        parts = iter(draw(screen_for(drawing, output)))
        first = list(islice(parts, 1))
        is_paged = first and output.is_terminal() and not under_gits_pager()
        command = _pager_command(drawing.settings().pager) if is_paged else None
        with contextlib.nullcontext(output) if command is None else _paged(command, exit_code, stops) as target:
            write_all(target, chain(first, parts))
