"""A streaming, move-aware diff for whole histories. docs/library.md describes these names."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bdiff.align.script import InvalidScript, Script
    from bdiff.jobs import diff, diff_history, transform
    from bdiff.stream.faults import HistoryError, HistoryWarning
    from bdiff.stream.history import History, Version
    from bdiff.stream.reader import read_history

__version__ = "0.1.0"

__all__ = [
    "History",
    "HistoryError",
    "HistoryWarning",
    "InvalidScript",
    "Script",
    "Version",
    "diff",
    "diff_history",
    "read_history",
    "transform",
]

# Names load on first use, so that the command line starts, and can be interrupted, before the engine has loaded.
_HOMES = {
    "History": "stream.history",
    "HistoryError": "stream.faults",
    "HistoryWarning": "stream.faults",
    "InvalidScript": "align.script",
    "Script": "align.script",
    "Version": "stream.history",
    "diff": "jobs",
    "diff_history": "jobs",
    "read_history": "stream.reader",
    "transform": "jobs",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'bdiff' has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(f"bdiff.{_HOMES[name]}"), name)
        return value

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
