"""Render `bdiff show --format markdown` of real commits with GitHub's parser, and check what its fences hold."""

import argparse
import json
import subprocess
import sys
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

import cmarkgfm
from cmarkgfm.cmark import Options
from lxml import html

OWN_ELEMENTS = {"div", "p", "strong", "table", "thead", "tbody", "tr", "th", "td", "details", "summary", "code", "pre"}


def rendered(markdown: str) -> html.HtmlElement:
    page = cmarkgfm.github_flavored_markdown_to_html(markdown, Options.CMARK_OPT_UNSAFE)
    return html.fragment_fromstring(page, create_parent="div")


def quoted_lines(page: html.HtmlElement) -> list[str]:
    return [line for fence in page.xpath("//pre[@lang='diff']") for line in fence.text_content().split("\n")]


def text_outside_code(page: html.HtmlElement) -> str:
    """GitHub makes mentions and references only of that."""
    return "".join(page.xpath("//text()[not(ancestor::code)]"))


@lru_cache(maxsize=16)
def _output(repository: Path, *command: str) -> str:
    return subprocess.run(command, cwd=repository, stdin=subprocess.DEVNULL, capture_output=True).stdout.decode(
        errors="replace"
    )


def _edited_lines(repository: Path, commit: str, views: list[dict]) -> Iterator[str]:
    """Those with an inserted or a deleted letter, by the JSON, each with its sign."""
    for view in views:
        for span in (span for span in view["spans"] if span["kind"] in ("inserted", "deleted")):
            sign, side, name = ("+", "final", f"{commit}:{view['new']}")
            if span["kind"] == "deleted":
                sign, side, name = "-", "past", f"{commit}^:{span.get('source', view['old'])}"
            text = _output(repository, "git", "show", name)
            parts = text[span[f"{side}_start"] : span[f"{side}_end"]].split("\n")
            lines = text.split("\n")[span[f"{side}_line"] - 1 :]
            yield from (
                sign + line.removesuffix("\r") for part, line in zip(parts, lines, strict=False) if part.strip()
            )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.markdown", description=__doc__)
    parser.add_argument("repository", type=Path)
    parser.add_argument("--commits", type=int, default=10, help="so many of the newest that have a move")
    arguments, show = parser.parse_args(), (sys.executable, "-P", "-m", "bdiff", "show")
    repository, left = arguments.repository, arguments.commits
    for commit in _output(repository, "git", "rev-list", "--no-merges", "HEAD").split():
        views = list(map(json.loads, _output(repository, *show, commit, "--format=json").splitlines()))
        if any(move["kind"] == "moved" for view in views for move in view["moves"]):
            page = rendered(markdown := _output(repository, *show, commit, "--format=markdown"))
            edited, others = (
                set(_edited_lines(repository, commit, views)),
                {one.tag for one in page.iter()} - OWN_ELEMENTS,
            )
            lacking = f"{len(edited - set(quoted_lines(page)))} of {len(edited)} edited lines are lacking"
            cut = ", as it says" if "this leaves out" in markdown else ""
            print(f"{commit[:8]}: {len(markdown):,} characters, {lacking}{cut}; other elements: {len(others)}")
            if not (left := left - 1):
                break


if __name__ == "__main__":
    main()
