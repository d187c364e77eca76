"""How the caller wants an input to be read."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

FORMATS = ("auto", "lines", "nul", "jsonl", "json", "csv", "tsv", "mediawiki", "files")
DIALECTS = ("auto", "quoted", "plain", "escaped")
ROLES = ("text", "id", "time", "author", "comment", "page", "order")
DEFAULT_MAX_VERSION_SIZE = 128 << 20


class Options(NamedTuple):
    encoding: str | None
    as_bytes: bool
    max_version_size: int
    least_versions: int = 2  # where the form of the input leaves no doubt that one version is meant
    keeps_binary: bool = False  # whether a change holds the bytes of binary files too
    textconv: bool = False  # whether a file in git goes through the command that its attributes name
    takes_binary: bool = False  # whether a whole file that is no text is decoded all the same, and not refused


class Selection(NamedTuple):
    """Where in its input a history's versions are, and in what order."""

    format: str = "auto"
    page: str | None = None
    fields: Mapping[str, str] = {}  # the name of a record's field, by its role. An empty one says that there is none
    newest_first: bool = False
    dialect: str = "auto"
    allow_gaps: bool = False

    @property
    def flag(self) -> str | None:
        """One of those that were given and that say what kind of input it is."""
        if self.format != "auto":
            return f"--from {self.format}"
        given = {"--dialect": self.dialect != "auto", "--page": self.page is not None, "--field": self.fields}
        return next(filter(given.get, given), None)


def fields_in(words: Iterable[str]) -> dict[str, str]:
    """Each word is ROLE=NAME, or else the name of the text."""
    parts = ((word, *word.partition("=")) for word in words)
    return dict((role, name) if sign and role in ROLES else ("text", word) for word, role, sign, name in parts)
