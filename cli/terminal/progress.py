"""A progress bar on standard error, for work that turns out to be long."""

import sys
import threading
from collections.abc import Callable
from typing import TYPE_CHECKING, Self

if TYPE_CHECKING:
    from rich.progress import Progress, TaskID

DELAY_SECONDS = 0.5
BYTES, PERCENT = "bytes", "percent"


class ProgressBar:
    """It appears from a timer, so that it also shows while one long version is being solved."""

    def __init__(
        self, label: str, count: Callable[[], int] | None = None, wanted: bool = True, unit: str = "versions"
    ) -> None:
        self._label, self._count, self._unit = label, count, unit
        self._wanted = wanted and sys.stderr is not None and sys.stderr.isatty()
        self._timer = threading.Timer(DELAY_SECONDS, self._show)
        self._shown: tuple[Progress, TaskID] | None = None
        self._done = 0
        self._total: int | None = None

    def __enter__(self) -> Self:
        if self._wanted:
            self._total = None if self._count is None else self._count()
            self._timer.start()
        return self

    def _show(self) -> None:
        from rich import progress
        from rich.console import Console

        special = {BYTES: progress.DownloadColumn, PERCENT: progress.TaskProgressColumn}
        counted: list[progress.ProgressColumn] = [special[self._unit]()] if self._unit in special else []
        if self._total is not None:
            counted = counted or [progress.MofNCompleteColumn(), progress.TextColumn(self._unit)]
        bar = progress.Progress(
            progress.SpinnerColumn(),
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            *counted,
            progress.TimeElapsedColumn() if self._total is None else progress.TimeRemainingColumn(),
            console=Console(stderr=True),
            transient=True,
            redirect_stdout=False,
        )
        self._shown = bar, bar.add_task(self._label, total=self._total, completed=self._done)
        bar.start()

    def relabel(self, label: str) -> None:
        """It shows with the next report."""
        self._label = label

    def advance(self, count: int = 1) -> None:
        self.report(self._done + count, self._total)

    def report(self, done: int, total: int | None) -> None:
        self._done, self._total = done, total
        if self._shown is not None:
            bar, task = self._shown
            bar.update(task, description=self._label, completed=done, total=total)

    def __exit__(self, *exception: object) -> None:
        if self._wanted:
            self._timer.cancel()
            self._timer.join()
        if self._shown is not None:
            self._shown[0].stop()
