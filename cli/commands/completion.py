"""Completion in bash, zsh and fish, through argcomplete. The shell runs bdiff for each completion."""

import os
from argparse import Action, ArgumentParser, Namespace
from collections.abc import Sequence
from typing import Any

from . import COMMANDS


def command_being_completed() -> list[str]:
    """The command's name, if that has been typed whole."""
    typed = os.environ.get("COMP_LINE", "")
    words = (typed[: int(os.environ.get("COMP_POINT", len(typed)))] + "_").split()
    return [word for word in words[1:-1][:1] if word in COMMANDS]


def _refs(prefix: str) -> list[str]:
    from ...stream.errors import HistoryError
    from ...stream.git.command import Git

    start, dots, _ = prefix.rpartition("..")
    try:
        names = Git(os.curdir, "").run("for-each-ref", "--format=%(refname:short)")
    except HistoryError:
        return []
    return [start + dots + name for name in ("HEAD", *os.fsdecode(names).split())]


def complete(parser: ArgumentParser) -> None:
    """Answers the shell, and ends the process."""
    import argcomplete
    from argcomplete.completers import FilesCompleter

    def operands(prefix: str, parsed_args: Namespace, **more: Any) -> list[str]:
        earlier: Sequence[str] = getattr(parsed_args, "files", None) or []
        if parser.prog == "bdiff" and list(earlier) == ["help"]:
            return list(COMMANDS)
        words = [*COMMANDS, "help"] if parser.prog == "bdiff" and not earlier else []
        return [*words, *(_refs(prefix) if parser.prog == "bdiff show" else []), *FilesCompleter()(prefix)]

    def default(action: Action, **more: Any) -> list[str]:
        if not action.option_strings:
            return operands(**more)
        return list(FilesCompleter()(more["prefix"])) if action.type is None else []

    argcomplete.autocomplete(parser, always_complete_options=False, default_completer=default)  # type: ignore[arg-type]


def shell_code(shell: str) -> str:
    import argcomplete

    return argcomplete.shellcode(["bdiff"], shell=shell)
