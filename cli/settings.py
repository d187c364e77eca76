"""The user's file of settings. It says only how things are drawn, and is read only when something is."""

import os
import sys
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from ..errors import BadInputError

LAYOUTS = ("auto", "lines", "words")
LEAST_WIDTH, MOST_TABS = 20, 32


class Settings(NamedTuple):
    """None is for one that is not set."""

    tabs: int | None = None
    theme: str | None = None
    layout: str | None = None
    side_by_side: bool | None = None
    syntax: bool | None = None
    hyperlinks: bool | str | None = None  # or their format
    width: int | None = None
    pager: bool | str | None = None  # or its command
    languages: Mapping[str, str] | None = None  # by a pattern for the names of files

    def over(self, weaker: "Settings") -> "Settings":
        return Settings._make(other if own is None else own for own, other in zip(self, weaker, strict=True))


def _is_theme(value: object) -> bool:
    from ..report.render.terminal.themes import theme_names

    return value in ("auto", "dark", "light") or value in theme_names()


def _is_language(value: object) -> bool:
    from ..report.render.layout.languages import is_language

    return isinstance(value, str) and is_language(value)


_SWITCH = "true or false", lambda value: type(value) is bool
_KEYS: dict[str, tuple[str, Callable[[Any], bool]]] = {
    "tabs": (f"a whole number from 0 to {MOST_TABS}", lambda value: type(value) is int and 0 <= value <= MOST_TABS),
    "theme": ("auto, dark, light or a style of Pygments", _is_theme),
    "layout": ("auto, lines or words", LAYOUTS.__contains__),
    "side-by-side": _SWITCH,
    "syntax": _SWITCH,
    "hyperlinks": ("true, false or a URL with {path}", lambda value: type(value) is bool or "{path}" in str(value)),
    "width": (f"a whole number from {LEAST_WIDTH}", lambda value: type(value) is int and value >= LEAST_WIDTH),
    "pager": ("true, false or a command", lambda value: isinstance(value, bool | str)),
    "languages": ("a table", lambda value: isinstance(value, dict)),
}


def _path() -> str:
    folder = os.environ.get("APPDATA" if sys.platform == "win32" else "XDG_CONFIG_HOME", "")
    if not os.path.isabs(folder):
        folder = os.path.expanduser("~/Library/Application Support" if sys.platform == "darwin" else "~/.config")
    return os.path.join(folder, "bdiff", "config.toml")


def _checked(table: dict[str, Any]) -> Settings:
    for key, value in table.items():
        if key not in _KEYS:
            raise ValueError(f"there is no setting {key!r}; the settings are {', '.join(_KEYS)}")
        if not _KEYS[key][1](value):
            raise ValueError(f"{key} must be {_KEYS[key][0]}, not {value!r}")
    for pattern, language in table.get("languages", {}).items():
        if pattern in _KEYS:
            raise ValueError(f"{pattern} stands in the table of languages; put it above that")
        if not _is_language(language):
            raise ValueError(f'languages: "{pattern}" must name a language of Pygments, not {language!r}')
    return Settings(**{key.replace("-", "_"): value for key, value in table.items()})


def stored_settings() -> Settings:
    if not os.path.exists(path := _path()):
        return Settings()
    import tomllib

    try:
        with open(path, encoding="utf-8-sig") as file:
            return _checked(tomllib.loads(file.read()))
    except UnicodeDecodeError:
        raise BadInputError(f"{path}: it must be saved in UTF-8") from None
    except ValueError as error:
        raise BadInputError(f"{path}: {error}") from None
