"""A wheel that is built from this checkout, and installed where numba, llvmlite and numpy are not."""

import json
import os
import platform
import resource
import shlex
import shutil
import subprocess
import sys
import venv
from pathlib import Path

import pytest

from bench.generated import Writer
from tests.cli.running import ARTICLE, EXAMPLE, SAMPLES, assert_refused, bdiff
from tests.wheel.building import build_wheel

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="kernels are prebuilt only for Linux")

NOTES = SAMPLES / "notes-old.txt", SAMPLES / "notes-new.txt"
COMPILING = "bdiff: compiling the kernels"


def pip(*arguments):
    subprocess.run([sys.executable, "-m", "pip", *arguments, "--quiet"], check=True)


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    return Path(shutil.copy(os.environ.get("BDIFF_TEST_WHEEL") or build_wheel(folder), tmp_path_factory.mktemp("venv")))


@pytest.fixture(scope="module")
def python(wheel):
    venv.create(wheel.parent / "venv", symlinks=True)
    python = wheel.parent / "venv" / "bin" / "python"
    pip("--python", python, "install", "--no-deps", wheel, "mmh3", "regex", "xxhash")
    return python


@pytest.fixture
def installed(python):
    def run(*arguments, under=(), kilobytes=None, **variables):
        def limit():
            resource.setrlimit(resource.RLIMIT_AS, (kilobytes << 10,) * 2)

        return subprocess.run(
            [*under, python, "-m", "bdiff", *map(str, arguments)],
            env={"HOME": os.devnull, **variables},
            cwd=python.parent,
            preexec_fn=limit if kilobytes else None,
            capture_output=True,
            encoding="utf-8",
        )

    return run


@pytest.fixture(scope="module")
def long_history(tmp_path_factory):
    """Its versions are too long to be solved exactly, so it needs every kernel of the search."""
    path = tmp_path_factory.mktemp("history") / "long.jsonl"
    path.write_text("".join(json.dumps(version) + "\n" for version in Writer(1).history(30, 20_000)))
    return path


@pytest.fixture(scope="module")
def large_files(tmp_path_factory):
    folder, text = tmp_path_factory.mktemp("large"), Writer(1).prose(3_000_000)
    (folder / "old").write_text(text)
    (folder / "new").write_text(text[2_000_000:] + "Something new. " + text[:1_000_000] + text[1_000_500:2_000_000])
    return folder / "old", folder / "new"


def test_the_tags_name_the_processor_and_no_version_of_python(wheel):
    assert wheel.name.endswith(f"_{platform.machine()}.whl")
    assert "-py3-none-" in wheel.name


@pytest.mark.parametrize("words", ["{article}", "{article} --S 2 --format json", "{article} --exact", "show {notes}"])
def test_it_runs_at_once_without_a_compiler_or_a_home(installed, words):
    arguments = shlex.split(words.format(article=shlex.quote(str(ARTICLE)), notes=shlex.join(map(str, NOTES))))
    result = installed(*arguments)
    assert (result.returncode, result.stderr) == (0, "")
    assert result.stdout == bdiff(*arguments).stdout != ""


def test_every_entry_point_of_every_command_is_prebuilt(python, wheel):
    program = (
        "import pkgutil, bdiff\n"
        "from bdiff.native import marks, prebuilt\n"
        "for module in pkgutil.walk_packages(bdiff.__path__, 'bdiff.'):\n"
        "    if not module.name.endswith('__main__') and module.name != 'bdiff.dump.cluster': __import__(module.name)\n"
        "print(*(prebuilt.prebuilt_address(marks.symbol_of(point)) is not None for point in marks.ENTRY_POINTS))"
    )
    (packages,) = python.parents[1].glob("lib/*/site-packages")
    found = subprocess.check_output([sys.executable, "-c", program], cwd=packages, text=True).split()
    marked = sum(path.read_text().count("\n@entry_point\n") for path in (packages / "bdiff").rglob("*.py"))
    assert found == ["True"] * marked


@pytest.mark.skipif(not (platform.machine() == "x86_64" and shutil.which("qemu-x86_64")), reason="needs qemu-user")
@pytest.mark.parametrize("S", [0, 2])
@pytest.mark.parametrize("cpu", ["Nehalem", "SandyBridge", "Haswell"])
def test_older_processors_give_the_same_scripts(installed, long_history, cpu, S):
    emulated = installed(long_history, "--S", S, under=[shutil.which("qemu-x86_64"), "-cpu", cpu])
    assert emulated.returncode == 0
    assert emulated.stdout == installed(long_history, "--S", S).stdout


def test_the_generic_build_gives_the_same_scripts(installed, long_history):
    assert installed(long_history, BDIFF_CPU="generic").stdout == bdiff(long_history).stdout != ""


@pytest.mark.parametrize("variable", [{"BDIFF_CHECK_BOUNDS": "1"}, {"BDIFF_CPU": "znver2"}])
def test_a_build_that_the_wheel_lacks_needs_the_compiler(installed, variable):
    assert_refused(installed(EXAMPLE, **variable), "needs the Python package llvmlite")


def test_an_installed_wheel_reads_its_source_only_after_an_edit(python, tmp_path):
    for folder in python.parents[1].glob("lib/*/site-packages/bdiff*"):
        shutil.copytree(folder, tmp_path / folder.name)
    program = (
        "import bdiff.align.packed; from bdiff.native import fingerprint as f\n"
        "print(f.source_digest('bdiff.align.packed'), f._read.cache_info().currsize > 0)"
    )

    def digest_and_whether_read():
        return subprocess.check_output([python, "-c", program], cwd=tmp_path, text=True).split()

    recorded, source = digest_and_whether_read(), tmp_path / "bdiff" / "align" / "sweep.py"
    assert recorded[1] == "False"
    source.touch()
    assert digest_and_whether_read() == [recorded[0], "True"]
    source.write_text(source.read_text() + "# An edit.\n")
    assert digest_and_whether_read()[0] != recorded[0]


def test_an_edited_kernel_is_compiled_again_and_that_is_said_once(python, tmp_path):
    (package,) = python.parents[1].glob("lib/*/site-packages/bdiff")
    source = Path(shutil.copytree(package, tmp_path / "bdiff"), "distance", "automaton.py")
    program = "import bdiff.cli.main, sys; sys.argv[1:] = ['distance', '--model', 'eis-c', '--text', 'ab', 'ba']"

    def run():
        return subprocess.run(
            [sys.executable, "-c", f"{program}; bdiff.cli.main.run()"],
            cwd=tmp_path,
            env=os.environ | {"BDIFF_CACHE_DIR": str(tmp_path / "cache")},
            capture_output=True,
            text=True,
            check=True,
        )

    assert run().stderr == ""
    source.write_text(source.read_text() + "# An edit.\n")
    assert run().stderr.count(COMPILING) == 1
    assert run().stderr == ""


@pytest.mark.parametrize("command", [[], ["show"]])
def test_two_large_files_fit_under_a_cap_on_address_space(installed, large_files, command):
    result = installed(*command, *large_files, kilobytes=1_000_000 if command else 600_000)
    assert (result.returncode, result.stderr) == (0, "")
    assert result.stdout == installed(*command, *large_files).stdout


@pytest.mark.parametrize("command", [[], ["show"]])
@pytest.mark.parametrize("kilobytes", [25_000, 35_000, 60_000, 120_000])
def test_a_cap_that_is_too_low_is_named(installed, large_files, command, kilobytes):
    assert_refused(installed(*command, *large_files, kilobytes=kilobytes), "out of memory")
