"""A progress bar on standard error, for work that turns out to be long."""

import sys
import threading
from collections.abc import Callable
from typing import TYPE_CHECKING, Self

if TYPE_CHECKING:
    from rich.progress import Progress, TaskID

DELAY_SECONDS = 0.5


class ProgressBar:
    """It appears from a timer, so that it also shows while one long version is being solved."""

    def __init__(self, label: str, count: Callable[[], int] | None = None, wanted: bool = True) -> None:
        self._label, self._count = label, count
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

        counted = [progress.MofNCompleteColumn(), progress.TextColumn("versions"), progress.TimeRemainingColumn()]
        bar = progress.Progress(
            progress.SpinnerColumn(),
            progress.TextColumn(self._label),
            progress.BarColumn(),
            *([progress.TimeElapsedColumn()] if self._total is None else counted),
            console=Console(stderr=True),
            transient=True,
            redirect_stdout=False,
        )
        self._shown = bar, bar.add_task("", total=self._total, completed=self._done)
        bar.start()

    def advance(self, count: int = 1) -> None:
        self._done += count
        if self._shown is not None:
            bar, task = self._shown
            bar.update(task, completed=self._done)

    def __exit__(self, *exception: object) -> None:
        if self._wanted:
            self._timer.cancel()
            self._timer.join()
        if self._shown is not None:
            self._shown[0].stop()
