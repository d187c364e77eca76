"""Draw the README's pictures from bdiff's real output. Run `make picture`."""

import io
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

from rich.console import Console
from rich.terminal_theme import MONOKAI
from rich.text import Text

import bdiff

ROOT = Path(__file__).parents[1]
PICTURE = ROOT / "docs" / "show.svg"
PAIR, COMMAND = ROOT / "samples" / "pairs" / "code-function-moved-and-edited", ["show", "old.py", "new.py", "-U1"]
WIDTH = 100
ARTICLE, LOG_EDIT = ROOT / "samples" / "lighthouse.jsonl", 20

# rich's own template would fetch a font.
_TEMPLATE = """<svg viewBox="0 0 {width} {height}" xmlns="http://www.w3.org/2000/svg">
<style>
.{unique_id}-matrix {{ font: {char_height}px "DejaVu Sans Mono", Menlo, Consolas, monospace; }}
{styles}
</style>
<defs>{lines}</defs>
{chrome}
<g transform="translate({terminal_x}, {terminal_y})">{backgrounds}<g class="{unique_id}-matrix">{matrix}</g></g>
</svg>
"""


def picture() -> str:
    command = [sys.executable, "-m", "bdiff", *COMMAND, "--color", "always", "--width", str(WIDTH)]
    output = subprocess.check_output(command, cwd=PAIR, encoding="utf-8")
    console = Console(record=True, width=WIDTH, file=io.StringIO())
    console.print(Text(f"$ bdiff {shlex.join(COMMAND)}"), Text.from_ansi(output.rstrip("\n")), sep="\n")
    return console.export_svg(title="", theme=MONOKAI, code_format=_TEMPLATE, unique_id="show")


def save_log_picture() -> None:
    """Of the sample article, with a made-up editor for each version."""
    from bench.browser import open_log, set_screen, start_browser
    from bench.forms import json_lines, records

    rows = (row | {"title": "Lighthouse", "comment": None} for row in records(map(str, bdiff.read_history(ARTICLE))))
    with tempfile.TemporaryDirectory() as folder, start_browser(Path(folder)) or sys.exit("needs chromium") as browser:
        page = Path(folder, "log.html")
        command = [sys.executable, "-m", "bdiff", "log", "--html", str(page)]
        subprocess.run(command, input="".join(json_lines(rows)), encoding="utf-8", check=True)
        set_screen(browser, 1280, 760)
        open_log(browser, f"{page.as_uri()}#edit={LOG_EDIT}")
        browser.save_screenshot(str(PICTURE.with_name("log.png")))


if __name__ == "__main__":
    save_log_picture()
    PICTURE.write_text(picture(), encoding="utf-8")
