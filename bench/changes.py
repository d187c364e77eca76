"""Pairs of texts on which a diff is easily slow or hard to read."""

import random
import re
from base64 import b64encode
from collections.abc import Sequence
from pathlib import Path


def log_run(lines: int, seed: int) -> str:
    """Two runs differ only in their clocks, and some of those agree by chance."""
    pick, now, rows = random.Random(seed), 0, []
    for number in range(lines):
        now += pick.randint(1, 900)
        rows.append(
            f"12:{now // 60_000 % 60:02}:{now // 1000 % 60:02}.{now % 1000:03} INFO step {number % 7} finished\n"
        )
    return "".join(rows)


def two_logs(lines: int, seed: int = 0) -> tuple[str, str]:
    return log_run(lines, 2 * seed), log_run(lines, 2 * seed + 1)


def sorted_table(rows: int, seed: int = 0) -> tuple[str, str]:
    """A CSV in the order of its first column, and then of its third."""
    pick = random.Random(seed)
    table = [
        (number, f"item{pick.randrange(5000)}", pick.randrange(10**6), pick.choice("NESW")) for number in range(rows)
    ]
    past, final = (
        "id,name,price,region\n" + "".join(",".join(map(str, row)) + "\n" for row in order)
        for order in (table, sorted(table, key=lambda row: row[2]))
    )
    return past, final


def _real_code(size: int, skipped: int = 0) -> str:
    """Modules of Python's own library, joined."""
    text, files = "", iter(sorted(Path(random.__file__).parent.glob("*.py")))
    while len(text) < skipped + size:
        text += next(files).read_text(encoding="utf-8")
    return text[text.rfind("\n", 0, skipped) + 1 : text.rfind("\n", 0, skipped + size) + 1]


def _shuffled(text: str, separator: str) -> str:
    parts = text.split(separator)
    random.Random(0).shuffle(parts)
    return separator.join(parts)


def _random_lines(size: int, seed: int, units: Sequence[str], per_line: int) -> str:
    pick, length = random.Random(seed), per_line * sum(map(len, units)) // len(units) + 1
    return "".join("".join(pick.choices(units, k=per_line)) + "\n" for _ in range(size // length))


def lock_file(size: int, seed: int) -> str:
    """Another seed has other versions of a third of the packages."""
    entries = []
    for number in range(size // 290):
        pick = random.Random(number + (seed << 32) * (number % 3 == 0))
        version, digest = ".".join(str(pick.randrange(12)) for _ in range(3)), b64encode(pick.randbytes(64)).decode()
        entries.append(
            f'    "node_modules/part-{number}": {{\n      "version": "{version}",\n'
            f'      "resolved": "https://example.org/part-{number}/-/part-{number}-{version}.tgz",\n'
            f'      "integrity": "sha512-{digest}",\n      "dev": true\n    }},\n'
        )
    return "".join(entries)


def hard_pairs(size: int) -> dict[str, tuple[str, str]]:
    """By the name of the file. Each side has about this many characters."""
    code, other = _real_code(size), _real_code(size, size)
    words = [f"{word} " for word in re.findall(r"\b[a-z]{2,9}\b", code)]
    minified = " ".join(code.split())
    return {
        "new.py": ("", code),
        "unrelated.py": (code, other),
        "renamed.py": (code, code.replace("self", "this").replace("return", "yield")),
        "reindented.py": (code, code.replace("    ", "\t")),
        "lines-shuffled.py": (code, _shuffled(code, "\n")),
        "blocks-shuffled.py": (code, _shuffled(code, "\n\n")),
        "minified.js": (minified, _shuffled(minified.replace("self", "this"), " def ")),
        "unrelated.md": (_random_lines(size, 1, words, 14), _random_lines(size, 2, words, 14)),
        "sequence.txt": (_random_lines(size, 1, "ACGT", 60), _random_lines(size, 2, "ACGT", 60)),
        "digits.txt": (_random_lines(size, 1, "0123456789", 4), _random_lines(size, 2, "0123456789", 4)),
        "two-runs.log": two_logs(size // 34),
        "sorted.csv": sorted_table(size // 24),
    }
