"""The blocks that each line lies in, by indentation and by a few pairs of delimiters. It knows no one language."""

import re
from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import pairwise

# Such a line is a part of the statement before it, and the second kind is a part of the one after it.
_CONTINUATION = re.compile(
    r"[)\]}]|\{$|\.\w|&&|\|\||(?:els?e?if|else|except|finally|catch|rescue|ensure|end|fi|done|esac"
    r"|WHERE|AND|OR|JOIN|SET|VALUES|ORDER|GROUP|HAVING|LIMIT)\b"
)
_DECORATOR = re.compile(r"@|#\[|//go:")
# A line that ends so goes on in the next, and one that starts so goes on from the last. The order of those counts.
_UNFINISHED, _GOING_ON = tuple("([,=+*/%\\|&?"), re.compile(r"[-+*/%?:] |\.\w|&&|\|\||(?:and|or)\b")
_SECTION = re.compile(r'\[+[\w."\' -]+\]+\s*$|FROM \S')  # of a file of settings, or a stage of a Dockerfile
_HERE_DOCUMENT = re.compile(r"""<<[-~]?['"]?([A-Z][A-Z_]+)\b""")
_ODD_QUOTES = r'''(?:(?!""").)*"""(?:(?!""").)*$'''
# What opens and what closes each kind of block that need not be indented. The first kinds hold no others.
_TEXT_BLOCKS = {_ODD_QUOTES: _ODD_QUOTES, r"\s*/\*(?!.*\*/)": r".*\*/", "```": "```"}
_CODE_BLOCKS = {r"\s*#if": r"\s*#endif", r'(?:namespace\b.*|extern "C" *)\{\s*$': r"\}"}


def _opened_by(text: str, words: set[str]) -> Iterator[str]:
    """The pattern that closes each block that a line opens. `words` are all the stripped lines."""
    yield from (end for start, end in (_TEXT_BLOCKS | _CODE_BLOCKS).items() if re.match(start, text))
    yield from (rf"\s*{name}\s*$" for name in _HERE_DOCUMENT.findall(text) if name in words)


def _delimiters(texts: Sequence[str]) -> Iterator[tuple[str, ...]]:
    """For each line, the opening lines of the unindented blocks that it lies in."""
    blocks, before, section = list[tuple[str, str]](), "", ""  # each block with the pattern that closes it
    words = set(map(str.strip, texts))
    for text in texts:
        closing = blocks[-1][1] if blocks else None
        is_code = closing is None or closing in _CODE_BLOCKS.values()
        section = text if is_code and _SECTION.match(text) else section
        # A brace after an indented line closes that line's own block.
        closes = closing and re.match(closing, text) and not (text[0] == "}" and re.match(r"[\s#]|.*[{:]$", before))
        if closes:
            blocks.pop()
        yield section, *(opening for opening, _ in blocks)
        if is_code and not closes:
            if blocks and re.match(r"\s*#el", text):
                blocks[-1] = blocks[-1][0] + text, blocks[-1][1]
            blocks += ((text, end) for end in _opened_by(text, words))
        before = text.rstrip() or before


class _Statement:
    """Its own lines, such as `if`, `else` and the closing brace, and the statements under each of those."""

    def __init__(self, indent: int, context: Hashable, blank_lines: int) -> None:
        self.indent, self.context, self.blank_lines = indent, context, blank_lines  # those before it
        self.indexes, self.texts, self.bodies = list[int](), list[str](), list[list[_Statement]]()
        self.is_decorator, self.digest = False, 0

    def add(self, index: int, text: str) -> None:
        self.indexes.append(index)
        self.texts.append(text)
        self.bodies.append([])

    def _contents(self) -> Iterator[Hashable]:
        """The order of statements does not count. Blank lines do between simple ones, which may be a string's."""
        for text, body in zip(self.texts, self.bodies, strict=True):
            digests, parts = [one.digest for one in body], [one.texts[0].strip() for one in body]
            is_expression = text.rstrip().endswith(_UNFINISHED) or any(
                _GOING_ON.match(part) or part.endswith(",") for part in parts
            )
            yield text, *(digests if is_expression else sorted(digests))
            yield sum(after.blank_lines for one, after in pairwise(body) if one.is_simple and after.is_simple)

    def finish(self) -> None:
        self.digest = hash(tuple(self._contents()))

    @property
    def is_simple(self) -> bool:
        return not any(self.bodies)


def statement_keys(
    texts: Sequence[str], as_compared: Callable[[str], str], kind: str, unseen: Hashable
) -> list[int | None]:
    """For each line that is not blank, a hash of its whole statement and of the opening lines of the blocks around it.

    So a key stays the same while its statement moves whole, within its block and its `kind` of text. `unseen` stands
    for the block of any indented lines that the text starts with.
    """
    top = _Statement(-1, kind, 0)
    top.add(0, "")
    nest, statements, blank_lines = [top], list[_Statement](), 0
    for index, (text, delimiters) in enumerate(zip(texts, _delimiters(texts), strict=True)):
        if not (words := text.strip()):
            blank_lines += 1
            continue
        indent, continues = len(text) - len(text.lstrip()), _CONTINUATION.match(words) is not None
        while nest[-1].indent > indent or (nest[-1].indent == indent and not (continues or nest[-1].is_decorator)):
            nest.pop()
        if (outer := nest[-1]).indent < indent:
            around = unseen if outer is top and indent else outer.context
            statements.append(_Statement(indent, hash((around, *outer.texts, delimiters)), blank_lines))
            outer.bodies[-1].append(statements[-1])
            nest.append(statements[-1])
        nest[-1].add(index, as_compared(text))
        nest[-1].is_decorator = _DECORATOR.match(words) is not None or (nest[-1].is_decorator and continues)
        blank_lines = 0
    keys: list[int | None] = [None] * len(texts)
    for statement in reversed(statements):
        statement.finish()
        key = hash((statement.context, statement.digest))
        for index in statement.indexes:
            keys[index] = key
    return keys
