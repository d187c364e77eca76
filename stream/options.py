"""How the caller wants an input to be read."""

from typing import NamedTuple

FORMATS = ("auto", "lines", "nul", "jsonl", "json", "csv", "tsv", "mediawiki")
DIALECTS = ("auto", "quoted", "plain", "escaped")

DEFAULT_MAX_VERSION_SIZE = 128 << 20


class Options(NamedTuple):
    encoding: str | None
    as_bytes: bool
    max_version_size: int
    least_versions: int = 2  # where the form of the input leaves no doubt that one version is meant
    keeps_binary: bool = False  # whether a change holds the bytes of binary files too
    textconv: bool = False  # whether a file in git goes through the command that its attributes name


class Selection(NamedTuple):
    """Where in its input a history's versions are, and in what order."""

    format: str = "auto"
    page: str | None = None
    field: str | None = None
    newest_first: bool = False
    dialect: str = "auto"

    @property
    def names_a_history(self) -> bool:
        """If so, each file holds versions, and is not itself one."""
        return self.format != "auto" or self.page is not None or self.field is not None or self.dialect != "auto"
