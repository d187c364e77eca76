"""Replay a repository's merges, and check what `bdiff show` draws of those that have conflicts.

It works in a clone of its own. Each pointer to a new place is printed, with the line there and what the merge then had.
"""

import argparse
import difflib
import json
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

_CONFLICT = re.compile(r"(?ms)^<{7} .*?\n(.*?)^={7}\r?\n(.*?)^>{7} .*?\n")


def _run(folder: Path, *command: str) -> str:
    return subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True).stdout.decode(
        errors="replace"
    )


def _rebuilt(view: dict[str, Any]) -> str:
    """From the ancestor and the drawn edits alone."""
    (hunk,) = view["hunks"]
    return "".join(
        hunk["final"][span["final_start"] : span["final_end"]]
        if span["kind"] == "inserted"
        else hunk["past"][span["past_start"] : span["past_end"]]
        for span in view["spans"]
        if span["kind"] != "deleted"
    )


def _verdict(clone: Path, path: str, views: list[dict[str, Any]]) -> str:
    """Each side must have its own lines of every conflict, and what it removes must be the ancestor's."""
    if [view.get("side") for view in views] != ["ours", "theirs"]:
        return (
            "with an ancestor that is not drawn"
            if _run(clone, "git", "show", f":1:{path}") and views[0]["spans"]
            else "with no ancestor or no text"
        )
    ancestor = _run(clone, "git", "show", f":1:{path}")
    marked = (clone / path).read_bytes().decode() if (clone / path).exists() else ""
    for k, view in enumerate(views):
        past, side = view["hunks"][0]["past"], _rebuilt(view)
        removed = (past[span["past_start"] : span["past_end"]] for span in view["spans"] if span["kind"] == "deleted")
        sections = (conflict[k] for conflict in _CONFLICT.findall(marked) if "\n=======" not in conflict[1])
        own = (line for section in sections for line in section.splitlines())
        is_rebuilt = side == view["hunks"][0]["final"] and past == views[0]["hunks"][0]["past"]
        if not (is_rebuilt and all(line in side for line in own) and all(text.strip() in ancestor for text in removed)):
            return "wrong"
    return "rebuilt"


def _print_pointers(clone: Path, merge: str, view: dict[str, Any]) -> int:
    pattern = r"moved line (\d+), so .* belongs at (.*):(\d+)"
    for line, path, number in (found := re.findall(pattern, "\n".join(view.get("notes", ())))):
        there = (clone / path).read_text().split("\n")[int(number) - 1]
        old, merged = view["hunks"][0]["past"].split("\n"), _run(clone, "git", "show", f"{merge}:{path}").split("\n")
        near = [span for span in view["spans"] if span["kind"] != "kept" and abs(span["past_line"] - int(line)) < 2]
        edited = view["hunks"][0]["final"].split("\n")[near[-1]["final_line"] - 1] if near else ""
        rows = {"was": old[int(line) - 1], "edit": edited, "there": there}
        rows["merged"] = " | ".join(
            dict.fromkeys(
                line.strip() for text in (there, edited) for line in difflib.get_close_matches(text, merged, 1)
            )
        )
        print(f"{merge[:8]} {view['old']}:{line} -> {path}:{number}")
        print("".join(f"    {name:7}{text.strip()}\n" for name, text in rows.items()), end="")
    return len(found)


def replay(repository: Path) -> Counter[str]:
    counts = Counter[str]()
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["git", "clone", "-q", "--shared", repository, folder], check=True)
        clone, identity = Path(folder), ("-c", "user.name=bench", "-c", "user.email=bench@example.org")
        for merge, ours, theirs, *_ in map(
            str.split, _run(clone, "git", "rev-list", "--merges", "--parents", "HEAD").splitlines()
        ):
            if "CONFLICT" not in _run(clone, "git", "merge-tree", "--write-tree", ours, theirs):
                continue
            _run(clone, "git", "checkout", "-qf", ours)
            _run(clone, "git", *identity, "merge", "--no-commit", theirs)
            shown = _run(clone, sys.executable, "-P", "-m", "bdiff", "show", "--worktree", "--format=json")
            views, counts["merges"] = list(map(json.loads, shown.splitlines())), counts["merges"] + 1
            for path in _run(clone, "git", "diff", "--name-only", "--diff-filter=U", "-z").split("\0")[:-1]:
                own = [view for view in views if path in (view["old"], view["new"])]
                counts[verdict := _verdict(clone, path, own) if own else "wrong"] += 1
                if verdict in ("wrong", "with an ancestor that is not drawn"):
                    print(f"{merge[:8]} {path}: {verdict}")
                counts["pointers"] += sum(_print_pointers(clone, merge, view) for view in own)
            _run(clone, "git", "reset", "-q", "--hard")
            _run(clone, "git", "clean", "-qfdx")
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.conflicts", description=__doc__)
    parser.add_argument("repositories", nargs="+", type=Path)
    for repository in parser.parse_args().repositories:
        print(f"{repository.name}: {', '.join(f'{count} {what}' for what, count in replay(repository).items())}")


if __name__ == "__main__":
    main()
