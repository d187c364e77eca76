import shutil
import subprocess

import pytest

import bdiff as library
from bdiff.cli.commands import solve
from bdiff.delta import PatchError
from bdiff.distance import LimitError
from bdiff.dump import DumpError
from bdiff.markup import MarkupError
from tests.cli.running import EXAMPLE, assert_refused, bdiff


@pytest.mark.parametrize(
    "error", [library.InvalidScript, library.HistoryError, PatchError, DumpError, LimitError, MarkupError]
)
def test_bad_input_has_one_base(error):
    assert issubclass(error, library.BadInputError)


def failing_with(error, monkeypatch):
    def fail(*_):
        raise error

    monkeypatch.setattr(solve, "history_of", fail)
    return bdiff(EXAMPLE)


@pytest.mark.parametrize("kind", [ValueError, KeyError, AssertionError, TypeError])
def test_any_other_exception_is_our_fault(kind, monkeypatch):
    result = failing_with(kind("\x1b[2J"), monkeypatch)
    assert result.returncode == 70
    assert result.stderr.startswith("bdiff: this is a fault in bdiff")
    assert "Traceback" in result.stderr
    assert kind.__name__ in result.stderr
    assert "\x1b" not in result.stderr


@pytest.mark.parametrize(
    ("error", "cause"),
    [
        (library.BadInputError("no good"), "no good"),
        (MemoryError(), "out of memory"),
        (OSError(28, "No space left on device", "out"), "out: No space left"),
        (ModuleNotFoundError(name="lxml"), "needs the Python package lxml"),
    ],
)
def test_what_the_input_or_the_machine_causes_gets_one_line(error, cause, monkeypatch):
    assert_refused(failing_with(error, monkeypatch), cause)


@pytest.mark.parametrize(("word", "meant"), [("balme", "blame"), ("Show", "show"), ("lgo", "log"), ("hepl", "help")])
def test_a_mistyped_command_gets_a_suggestion(word, meant, tmp_path):
    assert_refused(
        bdiff(word, "app.py", cwd=tmp_path), f"{word}: No such file or directory; did you mean bdiff {meant}?"
    )


@pytest.mark.skipif(not shutil.which("zstd"), reason="needs zstd")
def test_a_patch_of_zstds_gets_the_command_that_applies_it(tmp_path):
    old = "".join(f"{k * k}\n" for k in range(999))
    (tmp_path / "my old").write_text(old)
    (tmp_path / "new").write_text(old + "more\n")
    subprocess.run(["zstd", "-q", "--patch-from=my old", "new", "-o", "patch"], cwd=tmp_path, check=True)
    assert_refused(result := bdiff("apply", "my old", "patch", cwd=tmp_path), "zstd -d")
    subprocess.run(result.stderr[result.stderr.index("zstd -d") :], shell=True, cwd=tmp_path, check=True)
    assert (tmp_path / "NEW").read_text() == old + "more\n"
