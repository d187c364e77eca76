"""Check that `bdiff show` loses no word of real patches: python -m bench.pager_check CLONE... [--last 500]

It pipes each clone's `git log -p` through bdiff under ten sets of flags. A patch in a file may be given too.
"""

import argparse
import os
import re
import subprocess
import sys
from collections.abc import Callable

FLAG_SETS = (
    "",
    "--color --stat --color-moved -M -C",
    "--word-diff",
    "--color-words",
    "--graph --color",
    "--format=%s -w -D",
    "--format=-%x20%B -U0 --no-prefix",
    "--cc --oneline --binary --patience",
    "--remerge-diff --src-prefix=before/ --dst-prefix=after/ -W",
    "--format=email --word-diff=porcelain --raw",
)

_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
_HEADER = re.compile(r"[ |/\\*]*(?:--- |\+\+\+ |-Subproject commit |\+Subproject commit )")
_WORD = re.compile(r"[A-Za-z0-9_]+")


def changed_words(patch: str) -> set[str]:
    """Those of the lines with a sign, and those that brackets or colours mark. It does not use bdiff's reader."""
    marked = re.findall(r"\[-(.*?)-\]|\{\+(.*?)\+\}|\x1b\[3[12]m([^\x1b]*)", patch) if "\n~\n" not in patch else []
    signed = re.compile(r"[ |/\\]*[-+]" if "\n| " in patch else "[-+]")  # perhaps behind a graph
    lines = list(filter(signed.match, _COLOUR.sub("", patch).split("\n")))
    is_word_diff = not any(line.startswith("+") and not _HEADER.match(line) for line in lines)
    texts = [line for line in lines if not _HEADER.match(line)] + ["".join(one) for one in marked if is_word_diff]
    return set(_WORD.findall(" ".join(text for text in texts if not _HEADER.match(text))))


def lost_words(patch: str, shown: str) -> set[str]:
    """An edit may lie inside a long word, so each side of the output is also read without the other's marks."""
    shown = _COLOUR.sub(" ", shown) + _COLOUR.sub("", shown)
    lost = changed_words(patch).difference(_WORD.findall(shown))
    old, new = (
        re.sub(r"\[-|-\]|\{\+|\+\}|⟦[^⟧:]*(?::|⟧) ?|⟧", "", re.sub(other, "", shown))
        for other in (r"\{\+.*?\+\}", r"\[-.*?-\]")
    )
    return {word for word in lost if word not in old and word not in new}


def faults(patch: str, show: Callable[..., tuple[int, str]]) -> list[str]:
    """`show` takes flags, and returns the exit code and the output. With all context, nothing may be folded."""
    (code, folded), (_, whole) = show(), show("-U99999")
    found = [f"exit code {code}"] * (code != 0) + [f"lost {word}" for word in sorted(lost_words(patch, whole))]
    if "┊" not in folded and "…" not in folded:
        found += [f"lost {word} with no fold" for word in sorted(lost_words(patch, folded))]
    return found + ["said no changes"] * bool(re.search(r"(?m)^no changes$|  no changes$", folded))


def _check(name: str, patch: bytes) -> bool:
    def show(*flags: str) -> tuple[int, str]:
        done = subprocess.run([sys.executable, "-m", "bdiff", "show", *flags], input=patch, stdout=subprocess.PIPE)
        return done.returncode, done.stdout.decode(errors="replace")

    found = faults(text := patch.decode(errors="replace"), show)
    print(f"| {name} | {len(changed_words(text)):,} | {', '.join(found[:5]) or 'none'} |", flush=True)
    return not found


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m bench.pager_check", description=__doc__)
    parser.add_argument("inputs", nargs="+")
    parser.add_argument("--last", default="500")
    arguments, passed = parser.parse_args(), True
    print("| input | changed words | faults |\n| --- | --- | --- |")
    for path in arguments.inputs:
        for flags in FLAG_SETS if os.path.isdir(path) else ():
            patch = subprocess.check_output(["git", "-C", path, "log", "-p", f"-{arguments.last}", *flags.split()])
            passed &= _check(f"{path} {flags}", patch)
        if os.path.isfile(path):
            with open(path, "rb") as file:
                passed &= _check(path, file.read())
    return int(not passed)


if __name__ == "__main__":
    sys.exit(main())
