"""The text of a patch that is no diff: its colours, and the messages between its changes."""

import re
from collections.abc import Iterable, Iterator

from ..change import Change

COLOUR = re.compile(rb"\x1b\[[0-9;]*m")


def with_messages(parts: Iterable[str | Change]) -> Iterator[Change]:
    """Each change with the text above it, without colours. Text after the last one is a change with no files."""
    text: list[str] = []
    for part in parts:
        if isinstance(part, str):
            text.append(re.sub(COLOUR.pattern.decode(), "", part))
        else:
            yield part._replace(message="".join(text) + part.message)
            text = []
    if "".join(text).strip():
        yield Change([], "".join(text))
