"""`bdiff-git`, which editors run in place of git. It answers a blame for programs, and hands all else to the real git.

Editors run it for every command, so until it knows that one is a blame, it loads nothing.
"""

import os
import sys
from typing import NoReturn

_NOT_FOUND = 127  # as a shell has it
_SCRIPT_BYTES = 4096


def _leads_here(program: str) -> bool:
    """Whether it is this command under git's name, or a script that runs it."""
    with open(program, "rb") as file:
        start = file.read(_SCRIPT_BYTES)
    return start.startswith(b"#!") and (b"bdiff-git" in start or __name__.encode() in start)


def _real_git() -> str | None:
    name = "git.exe" if os.name == "nt" else "git"
    programs = filter(os.path.isfile, (os.path.abspath(os.path.join(folder, name)) for folder in os.get_exec_path()))
    return next((path for path in programs if os.access(path, os.X_OK) and not _leads_here(path)), None)


def run() -> NoReturn:
    words, typed = sys.argv[1:], None
    if (git := _real_git()) is None:
        print("bdiff-git: the real git is not on the PATH", file=sys.stderr)
        sys.exit(_NOT_FOUND)
    if "blame" in words:
        from .git_blame import answer

        typed = answer(words, git)
    if typed is None and os.name != "nt":  # Windows has no way to become another program
        import signal

        for number in signal.SIGPIPE, signal.SIGXFSZ:  # Python ignores these, and git would inherit that
            signal.signal(number, signal.SIG_DFL)
        os.execv(git, [git, *words])
    import subprocess

    sys.exit(subprocess.run([git, *words], input=typed).returncode)
