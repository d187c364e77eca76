"""The language that a file is coloured as."""

import os
import re
from collections.abc import Sequence
from fnmatch import fnmatchcase
from functools import cache
from typing import TYPE_CHECKING

from ...text.lines import Lines

if TYPE_CHECKING:
    from pygments.lexer import Lexer

_SCRIPT_LANGUAGE = re.compile(r"#!(?:\S*/env +(?:-\S+ +)*|\S*/)([a-z]+)")
# Of the languages that share an ending, the first of these whose pattern the text has is meant. Pygments' own guess is
# often an obscure one, and needs the start of the file, which a patch lacks.
_SIGNS = {
    "objective-c": r'^[ \t]*(?:#import\b|@(?:interface|implementation|property|end)\b)|@"|^[-+] ?\(\w|\[self ',
    "prolog": r"^:- |^\w+(?:\(.*\))? *(?::-|-->)",
    "coq": r"^[ \t]*(?:Require|Theorem|Lemma|Definition|Inductive|Fixpoint|Proof|Qed)\b",
    "gap": r"^(?:Declare|Install)[A-Z]\w+\(|:= *function\b",
    "perl6": r"^use v6\b",
    "sql+jinja": r"\{\{|\{%",
    **dict.fromkeys(("c", "cpp", "perl", "verilog", "gdscript", "matlab", "sql", "gas", "php", "gherkin", "xml"), ""),
}
_JUDGED_CHARACTERS = 5000


@cache
def _aliases_by_pattern() -> dict[str, list[str]]:
    """Pygments' own search by name compiles every pattern, which takes longer than drawing a commit."""
    from pygments.lexers import get_all_lexers

    found: dict[str, list[str]] = {}
    for _, aliases, patterns, _ in get_all_lexers(plugins=False):
        for pattern in patterns if aliases[:1] != ("text",) else ():
            found.setdefault(pattern, []).extend(aliases[:1])
    return found


@cache
def _lexer_named(*aliases: str) -> "Lexer | None":
    from pygments.lexers import find_lexer_class_by_name
    from pygments.util import ClassNotFound

    try:
        classes = [find_lexer_class_by_name(alias) for alias in aliases]
    except ClassNotFound:
        return None
    return max(classes, key=lambda lexer: lexer.priority)() if classes else None


@cache
def _aliases_for(name: str) -> list[str]:
    patterns, ending = _aliases_by_pattern(), os.path.splitext(name)[1]
    if found := patterns.get(name) or patterns.get(f"*{ending}") or patterns.get(f"*{ending.lower()}"):
        return found
    others = (pattern for pattern in patterns if "[" in pattern or "*" in pattern[1:])
    return next((patterns[pattern] for pattern in others if fnmatchcase(name, pattern)), [])


def _aliases_of(language: str) -> Sequence[str]:
    """It may be named by an ending too, as in `rs`."""
    from pygments.lexers import get_all_lexers

    is_alias = any(language.lower() in aliases for _, aliases, _, _ in get_all_lexers(plugins=False))
    return [language] if is_alias else _aliases_for(f"file.{language}")


def is_language(name: str) -> bool:
    return bool(_aliases_of(name))


def named_language(path: str | None, languages: Sequence[tuple[str, str]]) -> str | None:
    """That of the first pattern which fits a file's name or its whole path."""
    names = os.path.basename(path or ""), path or ""
    return next((own for pattern, own in languages if any(fnmatchcase(name, pattern) for name in names)), None)


def lexer_for(parts: Sequence[Lines], named: str | None) -> "Lexer | None":
    """By the language that the user named, by the file's name and text, or by the program that its first line names."""
    aliases = _aliases_of(named) if named else _aliases_for(os.path.basename(parts[0].path or ""))
    if len(aliases) > 1:
        sample = "\n".join(part.plain[:_JUDGED_CHARACTERS] for part in parts)[:_JUDGED_CHARACTERS]
        fitting = (alias for alias, sign in _SIGNS.items() if alias in aliases and re.search(f"(?m){sign}", sample))
        aliases = [*fitting][:1] or aliases
    if aliases:
        return _lexer_named(*aliases)
    script = _SCRIPT_LANGUAGE.match(parts[0].plain)
    return script and _lexer_named("javascript" if script[1] == "node" else script[1])
