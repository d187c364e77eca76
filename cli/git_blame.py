"""Answer a command line of `git blame`, if it asks for a format for programs and bdiff supports all of it."""

import io
import os
import re
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import chdir, suppress
from typing import NamedTuple

from ..errors import BadInputError
from ..stream.git.command import Git
from .main import prepare_process
from .signals import Stopped, exit_by_signal

_FORMATS = ("--incremental", "--line-porcelain", "--porcelain", "-p")  # the first that is given wins, as in git
_SWITCHES = r"--root|-[wlt]|-[MC][0-9]*|(?i:--encoding=utf-?8)"
_WITH_VALUES = ("-L", "--contents", "--ignore-rev", "--ignore-revs-file")
# Of git's own options, before the command. bdiff's blame never pages, takes no lock, and has no patterns for paths.
_HARMLESS = ("--no-pager", "-P", "--literal-pathspecs", "--no-optional-locks")
_VARIABLES = {"--git-dir": "GIT_DIR", "--work-tree": "GIT_WORK_TREE"}


class _Unsupported(Exception):
    pass


class _BlameCall(NamedTuple):
    folder: str
    program: list[str]  # git, with the settings that the call gives it
    environment: dict[str, str]
    words: list[str]  # for `bdiff blame`


def _value(word: str, rest: Iterator[str]) -> str:
    """Of a flag, which has it attached or in the next word."""
    attached = word.partition("=")[2] if word.startswith("--") else word[2:]
    if attached or "=" in word:
        return attached
    if (value := next(rest, None)) is None:
        raise _Unsupported
    return value


def _blame_words(rest: Iterator[str]) -> list[str]:
    flags, formats, operands, after = list[str](), set[str](), list[str](), None
    for word in rest:
        name = word.partition("=")[0] if word.startswith("--") else word[:2]
        if word == "--":
            after = list(rest)
        elif word in _FORMATS:
            formats.add(word)
        elif name in _WITH_VALUES:
            flags.append(f"{name}={_value(word, rest)}")
        elif re.fullmatch(_SWITCHES, word):
            flags += ["--root"] if word == "--root" else []
        elif word.startswith("-"):
            raise _Unsupported
        else:
            operands.append(word)
    *revs, path = [*operands, *(after or ())] or [""]
    if not formats or not path or len(revs) > 1 or (after is not None and len(after) != 1):
        raise _Unsupported
    return [next(filter(formats.__contains__, _FORMATS)), *flags, *(f"--rev={rev}" for rev in revs), f"--git={path}"]


def _parsed(words: Sequence[str], git: str) -> _BlameCall:
    rest, folder, program, environment = iter(words), os.curdir, [git], dict[str, str]()
    for word in rest:
        if word == "blame":
            return _BlameCall(folder, program, environment, _blame_words(rest))
        if word == "-C":
            folder = os.path.join(folder, _value(word, rest))
        elif word == "-c":
            program += word, _value(word, rest)
        elif (name := word.partition("=")[0]) in _VARIABLES:
            environment[_VARIABLES[name]] = _value(word, rest)
        elif word not in _HARMLESS:
            break
    raise _Unsupported


def answer(words: Sequence[str], git: str) -> bytes | None:
    """It ends the process if it answers. If not, it gives what it has read of standard input, for the real git.

    git also gets whatever bdiff refuses, such as a binary file, since editors know git's messages and exit codes.
    """
    from .commands import blame

    typed, environment = None, os.environ.copy()
    try:
        with suppress(_Unsupported, BadInputError, OSError):
            call = _parsed(words, git)
            arguments = blame.parse(call.words)
            if arguments.contents == "-":
                sys.stdin = io.TextIOWrapper(io.BytesIO(typed := sys.stdin.buffer.read()))
            prepare_process()
            warnings.simplefilter("ignore")  # git has none of these, and some editors take any for a failure
            os.environ |= call.environment
            Git.program = call.program
            with chdir(call.folder):
                os._exit(blame.run(arguments))
    except Stopped as stopped:
        exit_by_signal(stopped.number)
    os.environ.clear()
    os.environ |= environment
    return typed
