"""The frame of every HTML report: one file, whose policy lets it load nothing and run only its own scripts."""

import base64
import hashlib
import html
from collections.abc import Iterable, Iterator, Sequence
from importlib import resources

from ..layout.captions import Heading
from ..layout.display_text import visible

DATES_NOTE = "Dates are in UTC."


def escaped(text: str) -> str:
    return html.escape(visible(text))


def _assets(own: Sequence[str], suffix: str) -> tuple[list[str], str]:
    """The texts of those that all pages share and of a page's own, and the source expressions that allow them."""
    folder = resources.files(__package__)
    groups = [f"page{suffix}", f"diff{suffix}"], [name for name in own if name.endswith(suffix)]
    texts = ["".join(folder.joinpath(name).read_text(encoding="utf-8") for name in names) for names in groups if names]
    digests = (base64.b64encode(hashlib.sha256(text.encode()).digest()).decode() for text in texts)
    return texts, " ".join(f"'sha256-{digest}'" for digest in digests)


def page(heading: Heading, notes: Iterable[str], body: Iterable[str], own: Sequence[str] = ()) -> Iterator[str]:
    """The page's `own` assets are style sheets, and scripts that are joined into one module."""
    (styles, style_source), ([script, *modules], script_source) = _assets(own, ".css"), _assets(own, ".js")
    policy = f"default-src 'none'; style-src {style_source}; script-src {script_source}; img-src data:"
    style = "</style>\n<style>".join(styles)
    yield (
        '<!DOCTYPE html>\n<html>\n<meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n<link rel="icon" href="data:,">\n'
        f"<title>{escaped(heading.title)}</title>\n<style>{style}</style>\n<header><h1>{escaped(heading.title)}</h1>\n"
    )
    yield from (f"<p>{escaped(line)}</p>\n" for line in (*heading.details, *notes))
    yield "</header>\n<main>\n"
    yield from body
    yield f'</main>\n<div id="tip" role="tooltip" hidden></div>\n<script>{script}</script>\n'
    yield from (f'<script type="module">{module}</script>\n' for module in modules)
    yield "</html>\n"
