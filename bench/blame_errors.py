"""Count the words that the history itself shows blame to credit wrongly: python -m bench.blame_errors HISTORY..."""

import re
import sys
from bisect import bisect_right

import bdiff
from bdiff.report import blame

RUN = 6
WORD = re.compile(r"\w+")


def runs_of(words: list[str]) -> list[tuple[str, ...]]:
    return list(zip(*(words[k:] for k in range(RUN)), strict=False))


def errors_in(history: bdiff.History) -> tuple[int, int, int]:
    """The words that have one origin, those credited too late, and those credited to a version without them."""
    result, words = blame(history), list(WORD.finditer(str(history.final)))
    runs, starts = runs_of([word[0] for word in words]), [span.start for span in result.spans]
    first_seen: dict[tuple[str, ...], int] = {}
    unseen, credited = set(runs), dict[int, list[int]]()
    for k, word in enumerate(words):
        if (span := result.spans[bisect_right(starts, word.start()) - 1]).end >= word.end():
            credited.setdefault(span.version, []).append(k)
    late = absent = 0
    for number, text in enumerate(map(str, history)):
        for k in credited.get(number, []):
            if any(run in first_seen for run in runs[max(k - RUN + 1, 0) : k + 1]):
                late += 1
            elif words[k][0] not in text:
                absent += 1
        first_seen |= dict.fromkeys(new := unseen.intersection(runs_of(WORD.findall(text))), number)
        unseen -= new
    return sum(map(len, credited.values())), late, absent


if __name__ == "__main__":
    print("| history | words | too late | not in that version |\n| --- | --- | --- | --- |")
    totals = [0, 0, 0]
    for path in sys.argv[1:]:
        with bdiff.read_history(path) as history:
            count, late, absent = counts = errors_in(history)
        totals = [sum(pair) for pair in zip(totals, counts, strict=True)]
        print(f"| {path} | {count:,} | {late / max(count, 1):.2%} | {absent / max(count, 1):.2%} |")
    print(f"| all | {totals[0]:,} | {totals[1] / totals[0]:.2%} | {totals[2] / totals[0]:.2%} |")
