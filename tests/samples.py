"""What `show` and `blame` give for each sample. `make samples` runs this, and writes those results again."""

import json
import re
from itertools import pairwise

from bdiff.report.render.terminal.themes import theme_named
from tests.cli.running import SAMPLES, bdiff

STYLED = re.compile(r"\x1b\[([0-9;]+)m([^\x1b]*)\x1b\[m")
FOLDERS = {folder.name: folder for folder in sorted([*SAMPLES.glob("pairs/*"), *SAMPLES.glob("histories/*")])}


def versions_in(folder):
    """Oldest first."""
    files = [file for file in folder.iterdir() if file.stem not in ("show", "blame")]
    return sorted(files, key=lambda file: int({"old": 0, "new": 1}.get(file.stem, file.stem)))


def _with_marks(coloured):
    """Brackets for the words that a terminal stresses. The colour behind a whole row goes by its sign."""
    theme, shapes = theme_named(), {"deleted": "[-{}-]", "inserted": "{{+{}+}}"}
    marks = {style: shapes[role] for edits in (theme.edits, theme.lone_edits) for role, style in edits.items()}
    text = STYLED.sub(lambda found: marks.get(found[1], "{}").format(found[2]), coloured)
    return re.sub(r"(?m)│ $", "│", text)


def _output(folder, *arguments):
    result = bdiff(*arguments, cwd=folder)
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout


def shown(folder):
    names = [file.name for file in versions_in(folder)]
    return "\n".join(
        _with_marks(_output(folder, "show", *pair, "--color=always", "--no-syntax")) for pair in pairwise(names)
    )


def blamed(folder):
    """The gutter names one version for each row, so the spans follow it."""
    files = versions_in(folder)
    names, final = [file.name for file in files], files[-1].read_bytes().decode()
    spans = map(json.loads, _output(folder, "blame", "--from=files", *names, "--format", "json").splitlines())
    listing = "".join(f"v{span['version']} {final[span['start'] : span['end']]!r}\n" for span in spans)
    return f"{_output(folder, 'blame', '--from=files', *names, '--width', 100)}\n{listing}"


RESULTS = {"show.txt": shown, "blame.txt": blamed}


def stored(folder, result):
    return (folder / result).read_bytes().decode()


if __name__ == "__main__":
    bdiff("show", SAMPLES / "old", SAMPLES / "new")  # so that no run below says that it is compiling
    bdiff("blame", SAMPLES / "lighthouse.jsonl")
    for folder in FOLDERS.values():
        for name, make in RESULTS.items():
            (folder / name).write_bytes(make(folder).encode())
