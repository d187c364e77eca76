"""The statement's figures, as plain lines."""

from bdiff.score import Tally


def labelled(rows: list[tuple[str, str]]) -> str:
    return "".join(f"{name + ':':15}{value}\n" for name, value in rows)


def figures(tally: Tally, seconds: float | None) -> str:
    rows = [
        ("versions", f"{tally.pasts + 1}"),
        ("characters", f"{tally.characters}"),
        ("cost", f"{tally.cost}"),
        ("baseline", f"{tally.baseline}"),
        ("improvement", f"{tally.improvement:.4f}"),
    ]
    if seconds is not None:
        rows += [
            ("seconds", f"{seconds:.3f}"),
            ("rate", f"{tally.rate(seconds):.0f} K characters/s"),
            ("time modifier", f"{tally.time_modifier(seconds):.4f}"),
            ("score", f"{tally.score(seconds):.4f}"),
        ]
    return labelled(rows)
