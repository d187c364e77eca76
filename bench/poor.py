"""Count the poor scripts, which a mean share can hide: python -m bench.poor HISTORY...

Each script is compared with that of the best effort. Its excess is how much more it costs, less B, as a part of that.
"""

import argparse
from pathlib import Path

import bdiff

POOR = 0.01


def excesses_of(path: Path, B: int, S: int) -> list[float]:
    with bdiff.read_history(path) as history:
        own, best = (
            [script.cost for script in bdiff.diff_history(history.pasts, history.final, B, S, effort=effort)]
            for effort in ("default", "best")
        )
    return [(cost - least - B) / max(least, 1) for cost, least in zip(own, best, strict=True)]


def _summary(excesses: list[float]) -> str:
    poor = sum(excess > POOR for excess in excesses)
    return f"{poor} of {len(excesses):,} scripts are poor, and the worst excess is {max(excesses):.3f}"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.poor", description=__doc__)
    parser.add_argument("histories", nargs="+", type=Path)
    parser.add_argument("--B", type=int, default=25)
    parser.add_argument("--S", type=int, default=0)
    arguments = parser.parse_args()
    every = []
    for path in arguments.histories:
        every += (own := excesses_of(path, arguments.B, arguments.S))
        if max(own) > POOR:
            print(f"{path.stem}: {_summary(own)}", flush=True)
    print(f"Of all: {_summary(every)}")


if __name__ == "__main__":
    main()
