"""Measure `bdiff log`: python -m bench.log [--time HISTORY] [--page HISTORY] [--peers HISTORY...]

With no flag, it compares the totals of generated histories with their truth.
"""

import argparse
import json
import statistics
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import bdiff
from bdiff.report import log
from bench.authored import authored_history, true_totals
from bench.blame import SETTINGS
from bench.process import measure

BDIFF = [sys.executable, "-m", "bdiff"]
COUNTS = "inserted", "restored", "deleted", "moved"
# From a click on the picture until the frame that shows its edit has been drawn.
_PICK = """const [part, done] = arguments, canvas = document.querySelector("canvas");
const box = canvas.getBoundingClientRect(), start = performance.now();
canvas.dispatchEvent(new MouseEvent("click", { clientX: box.left + part * box.width }));
requestAnimationFrame(() => setTimeout(() => done(performance.now() - start)));"""


def _accuracy(seeds: int) -> None:
    print(f"| text | {' | '.join(COUNTS)} |\n|{' --- |' * 5}")
    for name, setting in SETTINGS.items():
        errors: dict[str, list[float]] = {field: [] for field in COUNTS}
        for pages in (list(authored_history(seed, 300, *setting)) for seed in range(seeds)):
            rows, truth = list(log(page.text for page in pages)), true_totals(pages)
            for field in (field for field in COUNTS if truth[field]):
                errors[field].append(abs(sum(getattr(row, field) for row in rows) / truth[field] - 1))
        cells = (f"{statistics.mean(own):.2%}, at worst {max(own):.2%}" if own else "" for own in errors.values())
        print(f"| {name} | {' | '.join(cells)} |")


def _timing(history: str, repeat: int, folder: Path) -> None:
    tenfold, versions = folder / "tenfold.jsonl", list(bdiff.read_history(history))
    with open(tenfold, "w") as file:
        file.writelines(json.dumps(text) + "\n" for _ in range(10) for text in versions)
    jobs = {
        "blame": ["blame", history],
        "log": ["log", history],
        "log --format json": ["log", history, "--format=json"],
    }
    rounds = [[measure([*BDIFF, *job], folder / "output") for job in jobs.values()] for _ in range(repeat)]
    usages = dict(zip(jobs, zip(*rounds, strict=True), strict=True))
    usages["log, ten times over"] = (measure([*BDIFF, "log", str(tenfold)], folder / "output"),)
    seconds = {name: statistics.median(usage.seconds for usage in own) for name, own in usages.items()}
    for name, own in usages.items():
        peak = max(usage.peak_bytes for usage in own) / 1e6
        print(f"{name}: {seconds[name]:.2f} s, {seconds[name] / seconds['blame']:.2f} times blame's, {peak:.0f} MB")


def _page(history: str, repeat: int, folder: Path) -> None:
    from bench.browser import open_log, set_screen, start_browser

    page = folder / "log.html"
    jobs = [[*BDIFF, "log", history, *flags] for flags in ([], ["--html", str(page)])]
    rounds = [[measure(job, folder / "output") for job in jobs] for _ in range(repeat)]
    table, seconds = (statistics.median(usage.seconds for usage in own) for own in zip(*rounds, strict=True))
    peak = max(usage.peak_bytes for _, usage in rounds) / 1e6
    print(f"the page: {page.stat().st_size / 1e6:.2f} MB, in {seconds:.1f} s, {seconds / table:.2f} times the log's")
    print(f"its largest process takes {peak:.0f} MB")
    with start_browser(folder / "profile") or sys.exit("this needs chromium and chromedriver") as browser:
        set_screen(browser, 1440, 900)
        started = time.perf_counter()
        open_log(browser, page.as_uri())
        browser.execute_async_script("requestAnimationFrame(() => setTimeout(arguments[0]))")
        opened = time.perf_counter() - started
        picks = sorted(browser.execute_async_script(_PICK, k * 0.618034 % 1) for k in range(200))
    print(
        f"it opens in {opened:.2f} s; of 200 picks the median is {picks[100]:.0f} ms, and the slowest {picks[-1]:.0f}"
    )


def _peers(history: str, with_persistence: bool) -> None:
    import mwreverts

    texts = list(map(str, bdiff.read_history(history)))
    started = time.perf_counter()
    rows = list(log(texts))
    seconds = time.perf_counter() - started
    ours = {row.version: row.reverts_to for row in rows if row.reverts_to is not None}
    reverts = list(mwreverts.detect(zip(texts, range(len(texts)), strict=True)))
    theirs, kinds = {revert.reverting: revert.reverted_to for revert in reverts}, Counter[str]()
    for number in ours.keys() | theirs.keys():
        if ours.get(number) == theirs.get(number):
            kinds["the same"] += 1
        elif number not in theirs and number - ours[number] > mwreverts.defaults.RADIUS + 1:
            kinds["past its radius"] += 1
        else:
            kinds["blankings" if 10 * len(texts[number]) < len(texts[number - 1]) else "unexplained"] += 1
    agreed = [revert for revert in reverts if revert.reverting in ours]
    kinds["undone edits that we miss"] = sum(rows[k].reverted_by is None for revert in agreed for k in revert.reverteds)
    print(f"{history}: {dict(kinds)}")
    if with_persistence:
        import deltas
        import mwpersistence

        state = mwpersistence.DiffState(deltas.SegmentMatcher(tokenizer=deltas.wikitext_split), revert_radius=15)
        started = time.perf_counter()
        for number, text in enumerate(texts):
            state.update(text, revision=number)
        peer = time.perf_counter() - started
        print(f"log takes {seconds:.2f} s, and mwpersistence {peer:.1f} s, which is {peer / seconds:.0f} times as long")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.log", description=__doc__)
    parser.add_argument("--time", metavar="HISTORY", help="beside blame, and with ten times the versions")
    parser.add_argument("--page", metavar="HISTORY", help="the size and the speed of its web page")
    parser.add_argument("--peers", nargs="+", default=[], help="reverts beside mwreverts; the first is timed too")
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--repeat", type=int, default=5)
    arguments = parser.parse_args()
    log(["warm", "up"])
    with tempfile.TemporaryDirectory() as folder:
        if arguments.time:
            _timing(arguments.time, arguments.repeat, Path(folder))
        if arguments.page:
            _page(arguments.page, arguments.repeat, Path(folder))
    for history in arguments.peers:
        _peers(history, history == arguments.peers[0])
    if not (arguments.time or arguments.page or arguments.peers):
        _accuracy(arguments.seeds)


if __name__ == "__main__":
    main()
