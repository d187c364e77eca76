"""The colours of a diff: behind its changed rows and words, and of its syntax."""

from collections.abc import Mapping
from functools import cache
from typing import Literal, NamedTuple

from ....errors import BadInputError
from ..layout.syntax import SYNTAX_CLASSES
from .colours import STRUCK, tone

Band = Literal["", "removed", "added", "left", "moved"]  # what is behind a whole row

# Each is a number of the 256-colour palette, and a subtler colour for terminals that take any.
_Shades = Mapping[str, tuple[int, str]]
_DARK: _Shades = {
    "removed": (52, "3c1618"),
    "deleted": (124, "96232b"),
    "added": (22, "10301a"),
    "inserted": (28, "1c7434"),
    "left": (236, "262630"),
    "moved": (17, "172644"),
}
_LIGHT: _Shades = {
    "removed": (224, "ffe8e6"),
    "deleted": (217, "ffb0ac"),
    "added": (194, "e2fbe6"),
    "inserted": (120, "9cebae"),
    "left": (254, "ececf2"),
    "moved": (189, "e2ecff"),
}
# In the order of SYNTAX_CLASSES. None is red or green, which are for changes. The last can be read on black and white.
_PALE, _DEEP, _MIDDLE = (183, 222, 250, 117, 153, 159), (90, 94, 241, 25, 55, 23), (133, 130, 244, 32, 68, 30)


class Theme(NamedTuple):
    """Each value is the parameters of an SGR sequence."""

    bands: Mapping[Band, Mapping[str, str]]  # by the class of the syntax
    edits: Mapping[str, str]  # of inserted and deleted words, on a band
    lone_edits: Mapping[str, str]  # and on the terminal's own background


def _of_rgb(layer: int, rgb: str) -> str:
    return f"{layer};2;{';'.join(map(str, bytes.fromhex(rgb)))}"


def _theme(is_light: bool, on_bands: list[str], alone: list[str], any_colour: bool) -> Theme:
    shades, text, stressed = (_LIGHT, 235, 16) if is_light else (_DARK, 254, 231)
    behind = {name: _of_rgb(48, rgb) if any_colour else f"48;5;{number}" for name, (number, rgb) in shades.items()}
    fronts = {**dict(zip(SYNTAX_CLASSES, on_bands, strict=True)), "": ""}
    bands: dict[Band, Mapping[str, str]] = {"": {**dict(zip(SYNTAX_CLASSES, alone, strict=True)), "": ""}}
    for band in ("removed", "added", "left", "moved"):
        bands[band] = {name: f"{front or tone(text)};{behind[band]}" for name, front in fronts.items()}
    edits = {role: f"{tone(stressed)};{behind[role]}" for role in ("deleted", "inserted")}
    lone = edits if is_light or any_colour else {"deleted": tone(224, 52), "inserted": tone(194, 22)}
    # Beside the words that replace them, deleted ones must not look like a part of the line.
    return Theme(bands, edits, lone | {"deleted": f"{STRUCK};{lone['deleted']}"})


def theme_names() -> list[str]:
    """Those of Pygments."""
    from pygments.styles import get_all_styles

    return sorted(get_all_styles())


def _of_pygments(name: str, any_colour: bool) -> Theme:
    from pygments.styles import get_style_by_name
    from pygments.token import string_to_tokentype
    from rich.color import Color, ColorSystem

    if name not in (names := theme_names()):
        raise BadInputError(
            f"there is no theme {name!r}; --theme and BDIFF_THEME take auto, dark, light, {', '.join(names)}"
        )
    style, system = get_style_by_name(name), ColorSystem.TRUECOLOR if any_colour else ColorSystem.EIGHT_BIT
    rgbs = (style.style_for_token(string_to_tokentype(types[0]))["color"] for types in SYNTAX_CLASSES.values())
    fronts = [";".join(Color.parse(f"#{rgb}").downgrade(system).get_ansi_codes()) if rgb else "" for rgb in rgbs]
    return _theme(style.background_color[1].lower() >= "8", fronts, fronts, any_colour)


@cache
def theme_named(name: str = "auto", any_colour: bool = False) -> Theme:
    """`auto` is for a background that is not known. Its changed rows bring their own, which is dark."""
    tones = {"auto": (_PALE, _MIDDLE), "dark": (_PALE, _PALE), "light": (_DEEP, _DEEP)}.get(name)
    if tones is None:
        return _of_pygments(name, any_colour)
    return _theme(name == "light", list(map(tone, tones[0])), list(map(tone, tones[1])), any_colour)
