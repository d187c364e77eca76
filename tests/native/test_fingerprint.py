import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import bdiff

DIGEST = "print(source_digest('bdiff.distance.probe'))"


@pytest.fixture
def package(tmp_path):
    """A copy of bdiff with a module that takes a plain constant from another folder, by way of a third."""
    copy = shutil.copytree(
        Path(bdiff.__file__).parent, tmp_path / "bdiff", ignore=shutil.ignore_patterns("__pycache__")
    )
    (copy / "distance" / "probe.py").write_text("from ..markup import (\n    passed_on,\n)\n")
    (copy / "markup" / "passed_on.py").write_text("from ..stream.io.limit import LIMIT\n")
    (copy / "stream" / "io" / "limit.py").write_text("LIMIT = 1\n")
    return copy


def digest(package, edit=""):
    program = f"import bdiff.distance.probe\nfrom bdiff.native.fingerprint import source_digest\n{edit}\n{DIGEST}"
    return subprocess.check_output([sys.executable, "-B", "-c", program], cwd=package.parent)


def test_an_imported_constant_counts_and_other_files_do_not(package):
    before = digest(package)
    (package / "stream" / "io" / "unused.py").write_text("LIMIT = 3\n")
    assert digest(package) == before
    (package / "stream" / "io" / "limit.py").write_text("LIMIT = 2\n")
    assert digest(package) != before


def test_what_was_loaded_before_an_edit_does_not_pass_for_the_edited_source(package):
    during = digest(package, "import pathlib; pathlib.Path('bdiff/stream/io/limit.py').write_text('LIMIT = 2')")
    assert digest(package) == digest(package) != during
