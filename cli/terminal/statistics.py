"""The statement's figures, as plain lines."""

from ...pipeline.score import Totals


def labelled(rows: list[tuple[str, str]]) -> str:
    return "".join(f"{name + ':':15}{value}\n" for name, value in rows)


def statistics(totals: Totals, seconds: float | None) -> str:
    rows = [
        ("versions", f"{totals.pasts + 1}"),
        ("characters", f"{totals.characters}"),
        ("cost", f"{totals.cost}"),
        ("baseline", f"{totals.baseline}"),
        ("improvement", f"{totals.improvement:.4f}"),
    ]
    if seconds is not None:
        rows += [
            ("seconds", f"{seconds:.3f}"),
            ("rate", f"{totals.rate(seconds):.0f} K characters/s"),
            ("time modifier", f"{totals.time_modifier(seconds):.4f}"),
            ("score", f"{totals.score(seconds):.4f}"),
        ]
    return labelled(rows)
