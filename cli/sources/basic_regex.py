"""POSIX's basic regular expressions with GNU's additions, which are what `git blame -L` takes."""

import re

from ...errors import BadInputError

_CLASSES = {
    "alpha": r"[^\W\d_]",
    "alnum": r"[^\W_]",
    "digit": "[0-9]",
    "xdigit": "[0-9A-Fa-f]",
    "upper": "[A-Z]",
    "lower": "[a-z]",
    "space": r"\s",
    "blank": r"[ \t]",
    "punct": r"[!-/:-@\[-`{-~]",
    "cntrl": r"[\x00-\x1f\x7f]",
    "graph": r"[^\x00-\x20\x7f]",
    "print": r"[^\x00-\x1f\x7f]",
}
_ESCAPES = {"<": r"\b(?=\w)", ">": r"\b(?<=\w)"} | {sign: sign for sign in "(){}|+?"}
_ESCAPES |= {letter: f"\\{letter}" for letter in "wWsSbB123456789"}
_TOKEN = re.compile(r"(?s)\\.|\[\^?\]?(?:\[:\w+:\]|[^]])*\]|.")
_OPENING, _CLOSING = ("", r"\(", r"\|"), ("", r"\)", r"\|")


def _bracket(inside: str) -> str:
    """A backslash is itself there."""
    is_negated, choices = inside.startswith("^"), []
    for name, first, last in re.findall(r"(?s)\[:(\w+):\]|(.)(?:-(.))?", inside.removeprefix("^")):
        if name and name not in _CLASSES:
            raise re.error(f"there is no class [:{name}:]")
        choices.append(_CLASSES[name] if name else f"[{re.escape(first)}-{re.escape(last or first)}]")
    return f"(?:(?!{'|'.join(choices)}).)" if is_negated else f"(?:{'|'.join(choices)})"


def _translated(before: str, token: str, after: str) -> str:
    if token in ("[", "\\"):
        raise re.error(f"it has an unfinished {token}")
    if len(token) > 1:
        return _bracket(token[1:-1]) if token[0] == "[" else _ESCAPES.get(token[1], re.escape(token[1]))
    is_special = {".": True, "*": before not in (*_OPENING, "^"), "^": before in _OPENING, "$": after in _CLOSING}
    return token if is_special.get(token) else re.escape(token)


def basic_regex(pattern: str) -> re.Pattern[str]:
    """In one, `(` is a bracket and `\\(` starts a group."""
    tokens = _TOKEN.findall(pattern)
    try:
        return re.compile("".join(map(_translated, ["", *tokens], tokens, [*tokens[1:], ""])), re.MULTILINE)
    except (re.error, OverflowError) as error:
        raise BadInputError(f"{pattern!r} is no regular expression: {getattr(error, 'msg', error)}") from None
