"""Score each effort as the contest would, for the choice that `transform` makes: python -m bench.contest HISTORY...

The score of a history is the part of the cost of inserting everything that is saved, times a modifier for the rate.
"""

import argparse
import math
import statistics
import time
from pathlib import Path

import bdiff

_LEAST_SIZE = 100_000  # a smaller history counts as so many characters


def _score(versions: list[str], B: int, effort: str) -> float:
    *pasts, final = versions
    started, cost = time.perf_counter(), 0
    for script in bdiff.diff_history(pasts, final, B, effort=effort):
        script.format("contest")
        cost += script.cost
    rate = max(sum(map(len, versions)), _LEAST_SIZE) / 1000 / (time.perf_counter() - started)
    return max(1 - cost / (len(pasts) * len(final)), 0) / (1 + math.exp(4 - rate / 200))


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.contest", description=__doc__)
    parser.add_argument("histories", nargs="+", type=Path)
    parser.add_argument("--B", type=int, default=25)
    arguments = parser.parse_args()
    bdiff.diff("warm", "up")
    scores: dict[str, list[float]] = {"fast": [], "default": [], "best": []}
    for path in arguments.histories:
        with bdiff.read_history(path) as history:
            versions = [*map(str, history.pasts), str(history.final)]
        for effort, own in scores.items():
            own.append(100 * _score(versions, arguments.B, effort))
        print(path.stem, *(f"{effort} {own[-1]:.3f}" for effort, own in scores.items()), flush=True)
    print("Mean score:", ", ".join(f"{effort} {statistics.mean(own):.3f}" for effort, own in scores.items()))


if __name__ == "__main__":
    main()
