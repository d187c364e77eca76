"""A version's text from the JSON string that holds it."""

from collections.abc import Callable

from ..errors import HistoryError
from ..history import Text

Place = Callable[[], str]


def from_json(line: Text, place: Place) -> Text:
    if isinstance(line, bytes):
        return as_version_text(_parsed(line.decode(errors="surrogateescape"), place), True, place)
    return _parsed(line, place)


def as_version_text(text: str, as_bytes: bool, place: Place) -> Text:
    try:
        return text.encode(errors="surrogateescape") if as_bytes else text
    except UnicodeEncodeError:
        raise HistoryError(f"{place()} holds half of a surrogate pair, which has no bytes in UTF-8") from None


def _parsed(line: str, place: Place) -> str:
    import json

    if not line.lstrip().startswith('"'):
        found = f"starts with {line.lstrip()[:12]!r}" if line.strip() else "is empty"
        cause = "the lines of JSON Lines must be all strings or all objects"
        raise HistoryError(f"{place()} {found}, but {cause}; --from lines reads any lines")
    try:
        return json.loads(line.rstrip("\r"))
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at")
        raise HistoryError(f"{place()} is broken JSON: {cause} at column {error.colno}") from None
