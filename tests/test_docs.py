import html
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from docs.picture import PICTURE, picture

ROOT = Path(__file__).parents[1]
EXAMPLES = re.findall(r"^\$ bdiff (.*)\n([^`]*)```", (ROOT / "docs" / "reports.md").read_text("utf-8"), re.MULTILINE)


def test_the_picture_shows_what_bdiff_prints():
    def words(svg):
        return html.unescape("".join(re.findall(r"<text[^>]*>([^<]*)", svg))).split()

    assert "clockwork" in words(picture())
    assert words(PICTURE.read_text("utf-8")) == words(picture()), "run make picture"


@pytest.mark.parametrize("number", range(2))
def test_the_examples_of_reports_are_real(number):
    arguments, expected = EXAMPLES[number]
    command = f"{shlex.quote(sys.executable)} -m bdiff {arguments}"
    environment = os.environ | {"GIT_PAGER_IN_USE": ""}
    assert subprocess.check_output(command, shell=True, cwd=ROOT, env=environment, encoding="utf-8") == expected
