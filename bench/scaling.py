"""How time grows with the input: python -m bench.scaling

With histories as arguments, it instead gives the statement's time modifier for each.
"""

import argparse
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import bdiff
from bdiff.pipeline.score import Totals
from bench.generated import Writer
from bench.process import measure

BASE_SIZES = [(100, 5_000), (2500, 2_000), (300, 20_000)]  # versions, and their length


def _edited(versions: int, length: int) -> Iterator[str]:
    writer = Writer(1)
    text = writer.prose(length)
    for number in range(versions):
        text = writer.edit(text)[:length]
        yield f"{number} {text}"


def _unrelated(versions: int, length: int) -> Iterator[str]:
    writer = Writer(1)
    return (writer.prose(length) for _ in range(versions))


def _repetitive(versions: int, length: int) -> Iterator[str]:
    text, pick = "ab" * (length // 2), Writer(1).random
    for number in range(versions):
        at = pick.randrange(length)
        yield f"{text[:at]}{number}{text[at:]}"


KINDS: dict[str, Callable[[int, int], Iterator[str]]] = {
    "edited": _edited,
    "unrelated": _unrelated,
    "repetitive": _repetitive,
}


def _seconds(commands: list[list[str]], scratch: Path, repeat: int) -> list[float]:
    rounds = [
        [measure([sys.executable, *command], scratch / "output").seconds for command in commands] for _ in range(repeat)
    ]
    return list(map(statistics.median, zip(*rounds, strict=True)))


def _growth(scratch: Path, repeat: int) -> None:
    print("| input | base | seconds | 10 x the versions | 10 x the length |\n| --- | --- | --- | --- | --- |")
    for versions, length in BASE_SIZES:
        for kind, generate in KINDS.items():
            commands = []
            for k, size in enumerate([(versions, length), (10 * versions, length), (versions, 10 * length)]):
                with open(scratch / str(k), "w") as lines:
                    lines.writelines(f"{text}\n" for text in generate(*size))
                commands.append(["-m", "bdiff", "--from", "lines", str(scratch / str(k))])
            base, more, longer = _seconds(commands, scratch, repeat)
            print(
                f"| {kind} | {versions} x {length:,} | {base:.2f} | {more / base:.1f} | {longer / base:.1f} |",
                flush=True,
            )


def _modifier(path: str) -> float:
    with bdiff.read_history(path) as history:
        versions = list(history)
    started = time.perf_counter()
    bdiff.transform(versions, 25)
    seconds = time.perf_counter() - started
    return Totals(len(versions[-1]), len(versions) - 1, sum(map(len, versions[:-1]))).time_modifier(seconds)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.scaling", description=__doc__)
    parser.add_argument("histories", nargs="*")
    parser.add_argument("--repeat", type=int, default=3)
    arguments = parser.parse_args()
    bdiff.diff("warm", "up")
    with tempfile.TemporaryDirectory() as folder:
        for path in arguments.histories:
            print(f"{path}: time modifier {_modifier(path):.4f}")
        if not arguments.histories:
            _growth(Path(folder), arguments.repeat)


if __name__ == "__main__":
    main()
