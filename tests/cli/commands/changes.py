"""Changes to test with, and a check of their views."""

import json
import os
import random

from bench.generated import Writer
from tests.report.edited import edited_pair

TRIM = """\
def trim_wick(lamp, length):
    if lamp.is_burning:
        raise RuntimeError("put the lamp out first")
    lamp.wick.length -= length
    return lamp.wick


"""
LAMP = "import oil\n\n\ndef light(lamp):\n    lamp.fill(oil.PARAFFIN)\n    lamp.ignite()\n\n\n"
HORN = "def sound_horn(times):\n    for _ in range(times):\n        compressor.release(seconds=3)\n"
BELL = "def ring_bell(strokes):\n    clapper.swing(strokes, pause=2)\n"
BEFORE = {"lamp.py": LAMP + TRIM + "READY = True\n", "care/tasks.py": HORN}
AFTER = {"lamp.py": LAMP + "READY = True\n", "care/tasks.py": TRIM.replace("first", "now") + HORN}

NAMES = ["a.txt", "b c.txt", "dir/d.py", 'dir/é\t"q".md', "-dash", "deep/er/still"]


def random_change(seed):
    """Files before and after. Text also moves from one to another, and files come, go and are renamed."""
    pick = random.Random(seed)
    old, new = {}, {}
    for k, name in enumerate(pick.sample(NAMES, pick.randint(1, len(NAMES)))):
        past, final = (text.replace("\udce9", "é") for text in edited_pair(seed * 10 + k))
        lines = "".join(f"{Writer(seed + n).prose(50)}\n" for n in range(pick.choice([0, 3, 20])))
        fate = pick.choice(["edited"] * 4 + ["new", "gone", "renamed"])
        if fate != "new":
            old[name] = lines + past
        if fate != "gone":
            new[name + "2" * (fate == "renamed")] = lines + pick.choice([final, final, past])
    for source in pick.sample(sorted(old), len(old) // 2) if new else []:
        start, target = pick.randint(0, len(old[source])), pick.choice(sorted(new))
        passage = old[source][start : start + pick.choice([30, 200])]
        if source in new:
            new[source] = new[source].replace(passage, "", 1)
        new[target] = pick.choice([passage + new[target], new[target] + passage])
    return old, new


def write(folder, files):
    folder.mkdir(exist_ok=True)
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return folder


def read(folder):
    paths = (path for path in folder.rglob("*") if path.is_file() and ".git" not in path.parts)
    return {os.path.relpath(path, folder): path.read_bytes().decode() for path in paths}


def assert_rebuilds(output, old, new):
    """The spans give every changed new file, and every old character is kept, deleted or moved exactly once."""
    views = list(map(json.loads, output.splitlines()))
    assert {view["new"] for view in views} - {None} == {name for name in new if new[name] != old.get(name)}
    used = {view["old"]: [] for view in views if view["old"] is not None}
    for view in views:
        final, rebuilt = new.get(view["new"], ""), ""
        for span in view["spans"]:
            source, start, end = span.get("source", view["old"]), span["past_start"], span["past_end"]
            assert span["final_start"] == len(rebuilt)
            if span["kind"] != "deleted":
                rebuilt += (
                    final[len(rebuilt) : span["final_end"]] if span["kind"] == "inserted" else old[source][start:end]
                )
            if span["kind"] in ("kept", "deleted", "moved"):
                used[source] += range(start, end)
        assert rebuilt == final
    assert {name: sorted(places) for name, places in used.items()} == {
        name: list(range(len(old[name]))) for name in used
    }
    return views
