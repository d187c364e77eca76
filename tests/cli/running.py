import contextlib
import json
import os
import pty
import re
import subprocess
import sys
import tempfile
import termios
import threading
import warnings
from pathlib import Path
from unittest import mock

from bdiff.cli.main import main

SAMPLES = Path(__file__).parents[2] / "samples"
EXAMPLE, ARTICLE = SAMPLES / "example.txt", SAMPLES / "lighthouse.jsonl"


def command(*arguments):
    return [sys.executable, "-m", "bdiff", *map(str, arguments)]


def bdiff_process(*arguments, input="", **options):
    """For a test in which the process is the point."""
    options.setdefault("stdout", subprocess.PIPE)
    return subprocess.run(command(*arguments), input=input, stderr=subprocess.PIPE, encoding="utf-8", **options)


@contextlib.contextmanager
def _redirected(name, descriptor, target):
    """Both a descriptor and Python's file for it."""
    saved, mode = os.dup(descriptor), "w" if descriptor else "r"
    os.dup2(target, descriptor)
    try:
        with open(descriptor, mode, encoding="utf-8", errors="backslashreplace", closefd=False) as file:
            file.buffer.raw.name = f"<{name}>"
            with mock.patch.object(sys, name, file):
                yield
    finally:
        os.dup2(saved, descriptor)
        os.close(saved)


@contextlib.contextmanager
def _pipe_with(data):
    reader, writer = os.pipe()

    def feed():
        with contextlib.suppress(BrokenPipeError), open(writer, "wb") as pipe:
            pipe.write(data)

    (feeder := threading.Thread(target=feed)).start()
    try:
        yield reader
    finally:
        os.close(reader)
        feeder.join()


def bdiff(*arguments, input="", cwd=".", env=None):
    """Run a command in this process, with a pipe for its input. Its output is bytes if the input is."""
    is_text = isinstance(input, str)
    with tempfile.TemporaryFile() as stdout, tempfile.TemporaryFile() as stderr:
        with (
            _pipe_with(input.encode() if is_text else input) as stdin,
            _redirected("stdin", 0, stdin),
            _redirected("stdout", 1, stdout.fileno()),
            _redirected("stderr", 2, stderr.fileno()),
            contextlib.chdir(cwd),
            contextlib.nullcontext() if env is None else mock.patch.dict(os.environ, env, clear=True),
            warnings.catch_warnings(),
        ):
            try:
                code = main(list(map(str, arguments)))
            except SystemExit as ending:  # as after --help
                code = ending.code
        stdout.seek(0)
        stderr.seek(0)
        output = stdout.read()
        return subprocess.CompletedProcess(
            arguments, code, output.decode() if is_text else output, stderr.read().decode()
        )


def output_of(*arguments, input=b"", **options):
    """The bytes that a command writes. It must succeed."""
    result = bdiff(*arguments, input=input, **options)
    assert result.returncode == 0, result.stderr
    return result.stdout


def objects_of(first, *arguments, **options):
    return list(map(json.loads, output_of(first, "--format=json", *arguments, **options).splitlines()))


def without_rules(drawn):
    """The lines that are drawn beside a file's name and a fold."""
    return re.sub(r"(?m)^━━ | [━┄]+(?=\r?$)", "", drawn)


def assert_refused(result, cause, code=2):
    assert result.returncode == code
    (line,) = result.stderr.splitlines()
    assert line.startswith("bdiff: ")
    assert cause in line


@contextlib.contextmanager
def terminal_process(words, size=(0, 0), **options):
    """The process, and the descriptor of its screen and keyboard. `size` is rows and columns."""
    screen, device = pty.openpty()
    termios.tcsetwinsize(device, size)
    with subprocess.Popen(words, stdin=device, stdout=device, stderr=device, **options) as run:
        os.close(device)
        try:
            yield run, screen
        finally:
            run.kill()
            os.close(screen)


@contextlib.contextmanager
def on_terminal(*arguments, program=None, **variables):
    """The process, and a function that reads its screen up to some text or to the end."""
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "80", "NO_COLOR": "", "BDIFF_PAGER": ""} | variables
    with terminal_process([*program, *arguments] if program else command(*arguments), env=environment) as (run, screen):

        def read(until=None):
            shown = b""
            with contextlib.suppress(OSError):
                while (until is None or until.encode() not in shown) and (more := os.read(screen, 4096)):
                    shown += more
            return shown.decode(errors="replace")

        yield run, read


def marks_in(drawn):
    """Its edits alone, on whichever rows they are."""
    return "".join(re.findall(r"\[-.*?-\]|\{\+.*?\+\}", drawn))
