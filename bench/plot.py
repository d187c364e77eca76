"""Share against rate, with one panel for each history."""

from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

Point = tuple[str, float | None, float]  # a tool, its share if it has one, and its characters a second


def save_plot(panels: dict[str, list[Point]], path: Path) -> None:
    columns = 1 if len(panels) % 2 else 2
    figure = Figure(figsize=(6 * columns, 4.2 * len(panels) / columns), layout="constrained")
    grid = figure.subplots(len(panels) // columns, columns, squeeze=False)
    for axes, (title, points) in zip(grid.flat, panels.items(), strict=True):
        for tool, share, rate in points:
            colour = "tab:blue" if tool.startswith("bdiff") else "dimgrey"
            if share is None:
                axes.axvline(rate / 1e6, color=colour, linestyle=":", linewidth=1)
                axes.text(rate / 1e6, 0.02, tool, rotation=90, ha="right", size=8, transform=axes.get_xaxis_transform())
            elif tool != "bdiff -j1":
                axes.plot(rate / 1e6, share, "o", color=colour)
                offset = 0, 6 if tool.endswith(("--best", "--exact")) else -12  # the four efforts lie close together
                axes.annotate(tool, (rate / 1e6, share), offset, textcoords="offset points", ha="center", size=8)
        axes.set(xscale="log", xlabel="M characters/s", ylabel="share of the best saving")
        axes.set_title(title, size=10)
        axes.margins(0.12)
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "bdiff"}):
        figure.savefig(path, metadata={"Date": None})
