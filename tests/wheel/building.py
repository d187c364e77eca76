"""Build a wheel of this checkout: python -m tests.wheel.building FOLDER

Run so, it also gives the wheel's kernels to the editable install, which then need not compile them again.
"""

import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from bdiff.native.prebuilt import LIBRARY


def build_wheel(folder):
    with tempfile.TemporaryDirectory() as scratch:
        ignored = shutil.ignore_patterns(".*", "build", "*.egg-info")
        source = shutil.copytree(Path(__file__).parents[2], Path(scratch, "source"), ignore=ignored)
        pip = [sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps"]
        subprocess.run([*pip, "--wheel-dir", folder, source], check=True)
    (built,) = Path(folder).glob("*.whl")
    return built


if __name__ == "__main__":
    with zipfile.ZipFile(build_wheel(sys.argv[1])) as wheel:
        for name in (name for name in wheel.namelist() if name.endswith(Path(LIBRARY).name)):
            Path(LIBRARY).unlink(missing_ok=True)  # a process may have the old one loaded
            Path(LIBRARY).write_bytes(wheel.read(name))
