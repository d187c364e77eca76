"""In random repositories, blame and the log end, cover the text, and name the same commits in every format."""

import json
import os
import random
import re
import signal
import subprocess
from collections import Counter
from itertools import groupby

import pytest

from bench.generated import Writer
from tests.cli.running import output_of

NAMES = ["a.py", "b.py", "dir/c.md", "d e.txt"]
BRANCHES = ["main", "one", "two"]
COLOUR = re.compile(r"\x1b\[[0-9;]*[mK]")
SAME_BLOB_TWICE = 137  # a seed in which two commits make the same blob
SEEDS = sorted({*range(int(os.environ.get("BDIFF_TEST_SEEDS", 6))), SAME_BLOB_TWICE})
MOST_SECONDS = 120  # for what takes one, so that a loop fails and does not hang


class RandomHistory:
    """Commits on a few branches, written by `git fast-import`. A tree has the lines of each file."""

    def __init__(self, repo, seed):
        self.pick, self._writer = random.Random(seed), Writer(seed, vocabulary=400)
        self.trees, self._stream, tips = [], [], {}
        tips["main"] = self._commit("main", {name: self._lines(6) for name in NAMES[:2]}, [])
        for _ in range(self.pick.randint(6, 22)):
            branch, other = self.pick.sample(BRANCHES, 2)
            tip = tips.get(branch, self.pick.randrange(len(self.trees)))
            if self.pick.random() < 0.3 and tips.get(other, tip) != tip:
                tips[branch] = self._commit(branch, self._merged(tip, tips[other]), [tip, tips[other]])
            else:
                tips[branch] = self._commit(branch, self._edited(self.trees[tip]), [tip])
        marks = repo.folder / ".git" / "marks"
        subprocess.run(
            ["git", "fast-import", "--quiet", f"--export-marks={marks}"],
            input="".join(self._stream).encode(),
            check=True,
        )
        self.ids = [
            line.split()[1]
            for line in sorted(marks.read_text().splitlines(), key=lambda line: int(line[1:].split()[0]))
        ]
        self.head = tips["main"]
        repo.git("reset", "-q", "--hard")

    def _lines(self, count):
        return [
            self.pick.choice(["", "}", *(self._writer.prose(60).replace("\n", " ") for _ in range(6))]) + "\n"
            for _ in range(count)
        ]

    def _commit(self, branch, tree, parents):
        number = len(self.trees)
        self._stream.append(f"commit refs/heads/{branch}\nmark :{number + 1}\n")
        self._stream.append(f"committer A{number % 3} <a@example.org> {10**9 + 1000 * number} +0000\ndata 5\nwork\n")
        self._stream += (f"{word} :{parent + 1}\n" for word, parent in zip(("from", "merge"), parents, strict=False))
        self._stream.append("deleteall\n")
        for name, text in ((name, "".join(lines)) for name, lines in tree.items()):
            self._stream.append(f"M 644 inline {name}\ndata {len(text.encode())}\n{text}\n")
        self.trees.append(tree)
        return number

    def _edited(self, tree):
        pick, tree = self.pick, dict(tree)
        for _ in range(pick.randint(1, 2)):
            name = pick.choice(sorted(tree))
            lines, other = tree[name], pick.choice([other for other in NAMES if other != name])
            start = pick.randint(0, len(lines))
            end = start + pick.randint(0, 3)
            match pick.choice(["edit"] * 5 + ["word", "rename", "copy", "stub", "swap", "move", "delete", "restore"]):
                case "edit":
                    tree[name] = lines[:start] + self._lines(pick.randint(0, 3)) + lines[end:]
                case "word":
                    tree[name] = lines[:start] + [f"new {line}" for line in lines[start:end]] + lines[end:]
                case "rename":  # perhaps onto a file that is there
                    tree[other] = tree.pop(name)
                case "copy":
                    tree[other] = lines
                case "stub":
                    tree[other], tree[name] = lines, self._lines(1)
                case "swap":
                    tree[other], tree[name] = lines, tree.get(other, [])
                case "move":
                    tree[other], tree[name] = tree.get(other, []) + lines[start:end], lines[:start] + lines[end:]
                case "delete" if len(tree) > 1:
                    del tree[name]
                case "restore":
                    tree |= pick.choice(self.trees)
        return tree

    def _merged(self, ours, theirs):
        ours, theirs, tree = self.trees[ours], self.trees[theirs], {}
        for name in sorted({*ours, *theirs}):
            own, other = ours.get(name), theirs.get(name)
            both = (own or []) + [line for line in other or [] if line not in (own or [])]
            if (lines := self.pick.choice([own, other, other, both, both + self._lines(1)])) is not None:
                tree[name] = lines
        return tree or ours


def run(*words):
    return output_of(*words, "--width=200", input="")


def objects(*words):
    return list(map(json.loads, run(*words, "--format=json").splitlines()))


def drawn_alike(pattern, *words):
    """What the pattern finds, which is the same with colour and without."""
    plain, coloured = (
        re.findall(pattern, COLOUR.sub("", run(*words, f"--color={when}"))) for when in ("never", "always")
    )
    assert plain == coloured
    return plain


def blamed_lines(text, words):
    """For each line, the commits that the JSON gives its characters to."""
    spans = objects("blame", *words)
    assert [0] + [span["end"] for span in spans] == [span["start"] for span in spans] + [len(text)]
    ids = [span.get("id", "0" * 40) for span in spans for _ in range(span["start"], span["end"])]
    return [set(ids[slice(*line.span())]) for line in re.finditer(r".*\n", text)]


def check_blame(text, source, in_range, boundaries):
    for by in "last", "most":
        lines = blamed_lines(text, words := [*source, f"--by={by}"])
        assert set().union(*lines) <= {*in_range, *boundaries, "0" * 40}
        gutter = drawn_alike(r"(?m)^([0-9a-f]{8}) .*│", "blame", *words)
        assert all(any(id.startswith(short) for id in ids) for short, ids in zip(gutter, lines, strict=True))
        on_page = re.findall(r"<b [^>]*>([0-9a-f]{8}) ", run("blame", *words, "--html=-"))
        assert [id for id, _ in groupby(on_page)] == [id for id, _ in groupby(gutter)]  # it names a run of lines once
    lines = blamed_lines(text, source)
    assert lines == blamed_lines(text, [*source, "--by=last"])
    assert [{id} for id in re.findall(r"(?m)^([0-9a-f]{40}) ", run("blame", *source, "--line-porcelain"))] == lines


def check_log(text, source, in_range):
    for words in ("log", *source), ("log", *source, "--first-parent"):
        rows = objects(*words)
        ids = [row["id"] for row in rows]
        assert set(ids) <= in_range
        assert drawn_alike(r"(?m)^ *[0-9]+ +([0-9a-f]{8}) ", *words) == [id[:8] for id in ids[::-1]]
        assert drawn_alike(r"(?m)^commit (\w+)", *words, "-p") == ids[::-1]
        assert "</html>" in run(*words, "--html=-")
    assert [row["length"] for row in rows[-1:]] == [len(text)] * bool(rows)
    if text:
        words = "log", *source, "-L", f"1,{text.count(chr(10)) // 2 + 1}"
        ids = [edit["id"] for edit in objects(*words)]
        assert set(ids) <= in_range
        assert (
            drawn_alike(r"(?m)^commit (\w+)", *words)
            == re.findall(r">commit (\w+)", run(*words, "--html=-"))
            == ids[::-1]
        )


@pytest.fixture
def time_limit():
    before = signal.signal(signal.SIGALRM, lambda *_: pytest.fail("it does not end"))
    signal.alarm(MOST_SECONDS)
    yield
    signal.alarm(0)
    signal.signal(signal.SIGALRM, before)


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
def test_every_format_names_the_same_commits(repo, seed, time_limit):
    history = RandomHistory(repo, seed)
    pick, tip = history.pick, history.pick.randrange(len(history.ids) * 2 // 3, len(history.ids))
    for number, rev in (history.head, None), (tip, f"{pick.choice(history.ids[:tip])}..{history.ids[tip]}"):
        name = pick.choice(sorted(history.trees[number]))
        source, text = [*filter(None, [rev]), name], "".join(history.trees[number][name])
        listed = repo.git("rev-list", "--boundary", rev or "HEAD").split()
        in_range, boundaries = {id for id in listed if id[0] != "-"}, {id[1:] for id in listed if id[0] == "-"}
        check_log(text, source, in_range)
        if rev is None and pick.random() < 0.3:
            (repo.folder / name).write_text(text := f"A line that is not committed.\n{text}")
        check_blame(text, source, in_range, boundaries)


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
def test_a_folder_has_git_s_files_each_as_it_is_alone(repo, seed, time_limit):
    history = RandomHistory(repo, seed)
    for flags in [], ["--by=most"], [f"--ignore-rev={history.pick.choice(history.ids)}"]:
        alone = (
            {"path": path, **span}
            for path in repo.git("ls-files").splitlines()
            for span in objects("blame", "--git", path, *flags)
        )
        assert objects("blame", ".", *flags) == list(alone)


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
def test_a_search_has_git_s_commits_and_counts(repo, seed, time_limit):
    def counts(commit, text):
        tree = history.trees[history.ids.index(commit)] if commit else {}
        return Counter({name: "".join(lines).count(text) for name, lines in tree.items()})

    history = RandomHistory(repo, seed)
    lines = sorted({line.strip() for tree in history.trees for own in tree.values() for line in own} - {""})
    parents = {commit: own for commit, *own in map(str.split, repo.git("rev-list", "--parents", "HEAD").splitlines())}
    for text in history.pick.sample(lines, 4):
        for paths in ["."], NAMES[:2]:
            found = [one for one in objects("log", f"-S{text}", *paths) if len(parents[one["id"]]) < 2]
            flags = "--format=%H", "--no-renames", "--full-history", f"-S{text}"
            assert {one["id"] for one in found} == set(repo.git("log", *flags, "--", *paths).split())
            for one in found:
                before, after = counts("".join(parents[one["id"]]), text), counts(one["id"], text)
                assert [(file["before"], file["after"]) for file in one["files"]] == [
                    (before[file["path"]], after[file["path"]]) for file in one["files"]
                ]
                if paths == ["."]:
                    assert (one["change"] == "moved") == (before.total() == after.total())
        found = objects("log", f"-S{text}", ".", "--first-parent")
        flags = "--format=%H", "--no-renames", "--first-parent", f"-S{text}"
        assert [one["id"] for one in found] == repo.git("log", *flags).split()[::-1]
