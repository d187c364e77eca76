"""The statement's figures, as plain lines and as a table for a terminal."""

import io

from bdiff.score import Tally


def figures(tally: Tally, seconds: float | None) -> list[tuple[str, str]]:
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
    return rows


def as_lines(rows: list[tuple[str, str]]) -> str:
    return "".join(f"{name + ':':15}{value}\n" for name, value in rows)


def as_table(rows: list[tuple[str, str]], title: str, on_terminal: bool) -> str:
    from rich import box
    from rich.console import Console
    from rich.table import Table

    table = Table(title=title, box=box.ROUNDED, show_header=False, title_style="bold")
    table.add_column(style="cyan")
    table.add_column(justify="right")
    for name, value in rows:
        table.add_row(name, f"{int(value):,}" if value.isdigit() else value)
    page = io.StringIO()
    console = Console(file=page, force_terminal=on_terminal, highlight=False)
    console.print(table)
    console.print("For the scripts, add --format contest, rle or json.", style="dim")
    return page.getvalue()
