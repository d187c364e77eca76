"""The text of a patch that is passed on and not drawn."""

import re
from collections.abc import Iterable, Iterator

from ..change import Change, FileChange
from ..git.quoting import unquoted

COLOUR = re.compile(rb"\x1b\[[0-9;]*m")
# Of a plain or a combined diff, or of Subversion's properties. A graph of commits may stand before it.
ANY_HUNK_HEADER = rb"(?:@@+|##) (?:-[0-9]+(?:,[0-9]+)? )+\+[0-9]+(?:,[0-9]+)? (?:@@|##)"
_COLOURED_WORDS = r"\x1b\[(?:1;)?3([12])m([^\x1b\n]*)\x1b\[m"


_PATH = r"""(?mx) ^[ |/\\*_.-]* (?: diff\ --(?:cc|combined)\ (.+) | \+\+\+\ (?:b/)?([^\t\n]+) | Index:\ (.+)
    | Submodule\ (\S+) | \*\ Unmerged\ path\ (.+) )"""


class DiffSummary(str):
    """Lines that say that something differs, but not how, such as those of `--stat` or of a submodule."""


class UndrawnDiff(str):
    """Edits in a form that is not drawn, such as a merge's combined diff, or what is left of a damaged hunk."""


class WordDiff(UndrawnDiff):
    """Edits whose lines have no signs, so that only brackets or colours say what changed."""


def without_colours(text: str) -> str:
    """Where they mark the words of an edit, git's brackets take their place."""
    if isinstance(text, WordDiff):
        text = re.sub(_COLOURED_WORDS, lambda found: ("[-%s-]" if found[1] == "1" else "{+%s+}") % found[2], text)
    return re.sub(COLOUR.pattern.decode(), "", text)


def passed_on_files(text: str) -> Iterator[tuple[FileChange, str]]:
    """The files in a summary or an undrawn diff, each with its text. They have a path if that names one."""
    for part in filter(
        str.strip, re.split(r"(?m)^(?=[ |/\\*_.-]*diff -|Submodule |\* Unmerged )", without_colours(text))
    ):
        found = re.search(_PATH, part)
        path = found and unquoted(found[found.lastindex or 0].encode(errors="surrogateescape"))
        if not re.fullmatch(r" [0-9]+ files? changed.*\s*", part):  # the total of --stat, which is no file
            yield FileChange(path, path, error="it is no unified diff, so it is only passed on"), part


def with_messages(parts: Iterable[str | Change]) -> Iterator[Change]:
    """Each change with the text above it, without colours. Text after the last one is a change with no files."""
    text: list[str] = []
    for part in parts:
        if isinstance(part, str):
            text.append(without_colours(part))
        else:
            yield part._replace(message="".join(text) + part.message)
            text = []
    if "".join(text).strip():
        yield Change([], "".join(text))
