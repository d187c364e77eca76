"""Texts that wait in a temporary file, since a history can be read only from its start."""

from contextlib import ExitStack

from ...align.symbols import Text
from ...stream.io.inputs import Spool, Stored
from .digests import digest_of


class SpooledTexts:
    def __init__(self, resources: ExitStack) -> None:
        self._spool, self._stored = Spool(resources), dict[str, tuple[Stored, bool]]()

    def add(self, text: Text) -> str:
        """Returns its key, which equal texts share."""
        if (key := f"{digest_of(text):x} {len(text)}") not in self._stored:
            data = text if isinstance(text, bytes) else text.encode(errors="surrogatepass")
            self._stored[key] = self._spool.append([data]), isinstance(text, bytes)
        return key

    def __getitem__(self, key: str) -> Text:
        stored, is_bytes = self._stored[key]
        data = stored.read(stored.start, stored.end)
        return data if is_bytes else data.decode(errors="surrogatepass")
