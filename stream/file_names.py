"""What the ending of a file's name says of its text."""

import os
from typing import Literal

_PROSE_ENDINGS = ".md .markdown .mdx .rst .adoc .asciidoc .org .tex .wiki .mediawiki .pod .rdoc"
# Endings such as .json, .xml and .txt say nothing, since a history of prose may be kept in such a file.
_CODE_ENDINGS = """.c .h .cc .cpp .cxx .hh .hpp .m .cs .go .java .kt .scala .swift .dart .rs .zig .js .mjs .cjs .jsx .ts
    .tsx .vue .css .scss .py .pyi .rb .pl .pm .php .lua .r .jl .hs .ml .ex .exs .erl .clj .el .vim .sh .bash .zsh .fish
    .ps1 .bat .sql .y .l .s .proto .tf .nix .cmake .mk .gradle .yml .yaml .toml .ini .cfg .conf .ipynb .v .sv .gd"""
_KINDS: dict[str, Literal["prose", "code"]] = {
    **dict.fromkeys(_PROSE_ENDINGS.split(), "prose"),
    **dict.fromkeys(_CODE_ENDINGS.split(), "code"),
}


def kind_by_name(path: str) -> Literal["prose", "code"] | None:
    return _KINDS.get(os.path.splitext(path)[1].lower())
