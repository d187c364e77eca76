"""The one rule for which texts are prose, which are code or data, and which a program wrote."""

import re
from collections.abc import Sequence
from typing import Literal

from ...stream.file_names import kind_by_name
from .lines import Lines

TextKind = Literal["prose", "code", "generated"]

# Lock files and minified ones. Nobody moved their text, so a move in one would be chance.
_GENERATED_ENDINGS = (
    *(".lock", ".lockfile", "-lock.json", ".lock.json", "-lock.yaml", ".lock.hcl", "npm-shrinkwrap.json"),
    *("go.sum", "go.work.sum", "package.resolved", ".min.js", ".min.css", ".js.map", ".css.map"),
)
_OFTEN_MINIFIED = (".js", ".mjs", ".cjs", ".css")
# A longer line of code is minified or encoded, and nobody reads it as a line.
LONGEST_CODE_LINE = 500
COMMENT_SIGN = r"(?://[/!]?|#+|\*|--|;+)(?=[ \t]|$)"  # as it starts each line of a comment

_WORD = r"[^\s\x00-@\[-`{-\x7f]++(?:'[a-z]+)?"
# A line of only plain words, or one with four in a row, or as much of a script with no spaces. It is no string or tag.
_SENTENCE = rf'{_WORD}(?:,? {_WORD})+[.!?]?$|(?![ \t]*["<{{]).*?(?:\b(?:{_WORD},? ){{3}}{_WORD}%s)'
_UNSPACED = r"|[\u0e00-\u0fff\u3040-\u9fff]{6}"  # it is slow to compile, and ASCII does not need it
_JUDGED_CHARACTERS, _JUDGED_IN_A_LINE = 20_000, 300
# Of the text, the part in such lines. If lower, code with many comments is prose. If higher, a short article with a
# table is not.
_LEAST_IN_SENTENCES = 0.5


def _is_mostly_sentences(parts: Sequence[Lines]) -> bool:
    sample = "\n".join(part.plain[: _JUDGED_CHARACTERS // len(parts) + _JUDGED_IN_A_LINE] for part in parts)
    lines, sentence = sample.split("\n"), re.compile(_SENTENCE % ("" if sample.isascii() else _UNSPACED))
    in_sentences = sum(len(line) for line in lines if sentence.match(line[:_JUDGED_IN_A_LINE]))
    return in_sentences >= _LEAST_IN_SENTENCES * sum(map(len, lines))


def kind_of(parts: Sequence[Lines]) -> TextKind:
    """For the parts of one file, the newest first. If the ending of its name does not say, its text does."""
    path = next((part.path for part in parts if part.path), "").lower()
    have_long_lines = (len(part.plain) > LONGEST_CODE_LINE * (part.plain.count("\n") + 1) for part in parts)
    if path.endswith(_GENERATED_ENDINGS) or (path.endswith(_OFTEN_MINIFIED) and any(have_long_lines)):
        return "generated"
    return kind_by_name(path) or ("prose" if _is_mostly_sentences(parts) else "code")
