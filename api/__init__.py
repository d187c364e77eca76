"""A streaming, move-aware diff for whole histories. docs/library.md describes these names."""

from importlib import import_module
from typing import TYPE_CHECKING

from .pipeline.release import RELEASE

__version__ = RELEASE

# This folder installs as the package itself, so here alone the other folders are children, not siblings.
if TYPE_CHECKING:
    from .align.script import InvalidScript, Script
    from .errors import BadInputError
    from .pipeline.functions import diff, diff_history, transform
    from .pipeline.similarity import containment, similarities, similarity
    from .stream.change import Change, FileChange, Hunk
    from .stream.detect.changes import read_commit, read_folders, read_patch
    from .stream.detect.histories import read_history
    from .stream.errors import HistoryError, HistoryWarning
    from .stream.history import History, Version

__all__ = [
    "BadInputError",
    "Change",
    "FileChange",
    "History",
    "HistoryError",
    "HistoryWarning",
    "Hunk",
    "InvalidScript",
    "Script",
    "Version",
    "containment",
    "diff",
    "diff_history",
    "read_commit",
    "read_folders",
    "read_history",
    "read_patch",
    "similarities",
    "similarity",
    "transform",
]

# Names load on first use, so that the command line starts, and can be interrupted, before the engine has loaded.
_MODULES = {
    "BadInputError": "errors",
    "Change": "stream.change",
    "FileChange": "stream.change",
    "History": "stream.history",
    "HistoryError": "stream.errors",
    "HistoryWarning": "stream.errors",
    "Hunk": "stream.change",
    "InvalidScript": "align.script",
    "Script": "align.script",
    "Version": "stream.history",
    "containment": "pipeline.similarity",
    "diff": "pipeline.functions",
    "diff_history": "pipeline.functions",
    "read_commit": "stream.detect.changes",
    "read_folders": "stream.detect.changes",
    "read_history": "stream.detect.histories",
    "read_patch": "stream.detect.changes",
    "similarities": "pipeline.similarity",
    "similarity": "pipeline.similarity",
    "transform": "pipeline.functions",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module 'bdiff' has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(f"bdiff.{_MODULES[name]}"), name)
        return value

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
