"""Diffs and histories for people to read. docs/library.md describes these names."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .compare.view import ChangeView, FileView, HunkView, Move, Span, View
    from .compare.whole_change import view_of, view_of_change
    from .costs import READABLE_B, READABLE_S
    from .functions import as_html, as_json, as_markdown, as_text, as_unified
    from .origins.authorship import Authorship, StateConflictError
    from .origins.blame import Blame, Credit, Origin, blame
    from .origins.log.log_rows import log
    from .origins.log.passages import PassageLife, passages
    from .origins.log.rows import LogRow
    from .origins.state.state_file import StateError

__all__ = [
    "READABLE_B",
    "READABLE_S",
    "Authorship",
    "Blame",
    "ChangeView",
    "Credit",
    "FileView",
    "HunkView",
    "LogRow",
    "Move",
    "Origin",
    "PassageLife",
    "Span",
    "StateConflictError",
    "StateError",
    "View",
    "as_html",
    "as_json",
    "as_markdown",
    "as_text",
    "as_unified",
    "blame",
    "log",
    "passages",
    "view_of",
    "view_of_change",
]

# Names load on first use, so that each command imports only what it needs.
_NAMES = {
    "compare.whole_change": ("view_of", "view_of_change"),
    "costs": ("READABLE_B", "READABLE_S"),
    "compare.view": ("ChangeView", "FileView", "HunkView", "Move", "Span", "View"),
    "origins.authorship": ("Authorship", "StateConflictError"),
    "origins.state.state_file": ("StateError",),
    "origins.blame": ("Blame", "Credit", "Origin", "blame"),
    "origins.log.log_rows": ("log",),
    "origins.log.passages": ("PassageLife", "passages"),
    "origins.log.rows": ("LogRow",),
    "functions": ("as_html", "as_json", "as_markdown", "as_text", "as_unified"),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _NAMES.items():
            if name in names:
                return getattr(import_module(f".{module}", __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
