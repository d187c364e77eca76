"""How the main job gains from threads: python -m bench.threads HISTORY... [--cores 16]

It times whole processes on one thread and on two. For more cores than the machine has it gives a simulation, from the
measured time to read, solve and write each batch, and from what each of those waits for.
"""

import argparse
import heapq
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import NamedTuple

import bdiff
from bdiff.align.problem import Problem
from bdiff.align.solver import Solver
from bdiff.pipeline.batches import batch_parts
from bdiff.pipeline.packing import from_history
from bdiff.pipeline.threads import read_ahead_bytes
from bench.process import median_seconds


class Batch(NamedTuple):
    reading: float
    solving: float
    writing: float
    size: int


def _timed_batches(path: Path, B: int, S: int) -> list[Batch]:
    batches, starts = list[Batch](), True
    with bdiff.read_history(path) as history, tempfile.TemporaryFile() as output:
        problem = Problem(history.final, B, S, "default")
        solver, started = Solver(problem), time.perf_counter()
        for part in batch_parts(problem, from_history(problem, history), False):
            read = time.perf_counter()
            if starts:
                solver.start(part.position)
                batches.append(Batch(0, 0, 0, 0))
            results = list(solver.solve_all(part.packed))
            solved = time.perf_counter()
            output.writelines(result.lines for result in results)
            own = read - started, solved - read, (started := time.perf_counter()) - solved, part.size
            batches[-1], starts = Batch(*map(sum, zip(batches[-1], own, strict=True))), part.ends_batch
    return batches


def simulated_seconds(batches: list[Batch], cores: int) -> float:
    """One thread reads and writes in order, as far ahead as it may. A batch is solved once it has all been read."""
    free, ends, now, written = [0.0] * cores, list[float](), 0.0, 0
    for number, batch in enumerate(batches):
        while written < number and (
            ends[written] <= now or sum(one.size for one in batches[written:number]) >= read_ahead_bytes(cores)
        ):
            now, written = max(now, ends[written]) + batches[written].writing, written + 1
        now += batch.reading
        ends.append(max(heapq.heappop(free), now) + batch.solving)
        heapq.heappush(free, ends[-1])
    for end, batch in zip(ends[written:], batches[written:], strict=True):
        now = max(now, end) + batch.writing
    return now


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.threads", description=__doc__)
    parser.add_argument("histories", nargs="+", type=Path)
    parser.add_argument("--B", type=int, default=25)
    parser.add_argument("--S", type=int, default=0)
    parser.add_argument("--cores", type=int, default=16, help="for the simulation")
    parser.add_argument("--repeat", type=int, default=5, help="runs to take the median of")
    arguments = parser.parse_args()
    run = partial(subprocess.run, stdout=subprocess.DEVNULL, check=True)
    command = [str(Path(sys.executable).with_name("bdiff")), f"--B={arguments.B}", f"--S={arguments.S}", "--format=rle"]
    print("| history | -j 1 | -j 2 | gain | batches | simulated gain | with start-up |\n|" + " --- |" * 7)
    for path in arguments.histories:
        jobs = [partial(run, [*command, path, "-j", threads]) for threads in "12"]
        one, two, start = median_seconds([*jobs, partial(run, command, input=b"a\nb\n")], arguments.repeat)
        rounds = [_timed_batches(path, arguments.B, arguments.S) for _ in range(3)]
        batches = [Batch(*map(min, zip(*same, strict=True))) for same in zip(*rounds, strict=True)]
        alone, many = simulated_seconds(batches, 1), simulated_seconds(batches, arguments.cores)
        gains = f"{alone / many:.1f} | {(alone + start) / (many + start):.1f}"
        print(f"| {path.stem} | {one:.2f} s | {two:.2f} s | {one / two:.2f} | {len(batches)} | {gains} |", flush=True)


if __name__ == "__main__":
    main()
