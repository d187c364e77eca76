import html
import os
import re
import shlex
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

from bdiff.cli.commands import solve
from bdiff.cli.commands.flags import source_from
from bdiff.cli.sources.opening import open_history
from bdiff.dump import run_dump
from docs.picture import PICTURE, picture
from tests.dump.wikis import rows, write, xml

ROOT = Path(__file__).parents[1]


def console_examples(page):
    return re.findall(r"^\$ bdiff (.*)\n([^`]*)```", (ROOT / "docs" / page).read_text("utf-8"), re.MULTILINE)


EXAMPLES = console_examples("blame.md") + console_examples("show.md")
EXAMPLES += console_examples("log.md")


def test_the_picture_shows_what_bdiff_prints():
    def words(svg):
        return html.unescape("".join(re.findall(r"<text[^>]*>([^<]*)", svg))).split()

    assert "trim_wick(lamp," in words(picture())
    assert words(PICTURE.read_text("utf-8")) == words(picture()), "run make picture"


@pytest.mark.parametrize("number", range(len(EXAMPLES)))
def test_the_examples_of_reports_are_real(number):
    arguments, expected = EXAMPLES[number]
    command = f"{shlex.quote(sys.executable)} -m bdiff {arguments}"
    environment = os.environ | {"GIT_PAGER_IN_USE": ""}
    assert subprocess.check_output(command, shell=True, cwd=ROOT, env=environment, encoding="utf-8") == expected


def test_each_form_of_history_gives_the_same_script(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "forms.md").read_text("utf-8")
    for name, content in re.findall(r"^\$ cat (\S+)\n([^$`]*)", page, re.MULTILINE):
        Path(name).write_text(content)
    commands = re.findall(r"^\$ bdiff (.*)", page, re.MULTILINE)
    assert len(commands) == 7
    for words in commands:
        with open_history(source_from(solve.parse(shlex.split(words)))) as history:
            assert list(history) == ["A lamp.", "A red lamp."]


def python_examples(page):
    return re.findall(r"^```python\n(.*?)^```", (ROOT / "docs" / page).read_text("utf-8"), re.MULTILINE | re.DOTALL)


def test_the_examples_of_dumps_load_the_rows(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    run_dump(write(Path("wiki-history1.xml.7z"), xml(40)), "wiki", jobs=1)
    costs = Counter()
    for row in rows("wiki"):
        costs[row["title"]] += row["cost"]
    ((title, cost),) = costs.most_common(1)
    with_pandas, with_duckdb, library = python_examples("dump.md")
    for example in with_pandas, with_duckdb:
        exec(example, {})
        assert re.search(rf"{title}\W+{cost}\b", capsys.readouterr().out)
    exec(library, {})
    assert capsys.readouterr().out.split()[1:] == [str(len(rows("articles"))), "0"]


@pytest.mark.parametrize(("arguments", "expected"), console_examples("distance.md"))
def test_the_examples_of_side_commands_are_real(arguments, expected):
    command = [sys.executable, "-m", "bdiff", *shlex.split(arguments)]
    assert subprocess.check_output(command, cwd=ROOT, encoding="utf-8") == expected


@pytest.mark.parametrize(
    "page", ["delta.md", "signature.md", "log.md", "distance.md", "markup.md", "changes.md", "growing.md"]
)
def test_the_assertions_of_a_library_example_hold(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    (example,) = python_examples(page)
    exec(example, {})


def test_every_link_between_pages_leads_to_a_heading():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
        return {"", *(re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings)}

    links = [
        (page.parent / (target or page.name), anchor)
        for page in (*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"))
        for target, anchor in re.findall(r"\]\(([\w./-]+\.md|)(?:#([\w-]+))?\)", page.read_text("utf-8"))
    ]
    assert len(links) > 80
    assert [(page.name, anchor) for page, anchor in links if anchor not in anchors(page)] == []


def test_every_file_that_contributing_names_is_there():
    paths = re.findall(r"`([a-z]+/[a-z_/]*(?:\.(?:py|js|css|md))?)`", (ROOT / "CONTRIBUTING.md").read_text("utf-8"))
    assert len(paths) > 40
    assert [path for path in paths if not (ROOT / path).exists()] == []
