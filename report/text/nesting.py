"""The blocks that each line lies in, by indentation and by a few pairs of delimiters. It knows no one language."""

import re
from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import pairwise

# Such a line is a part of the statement before it, and the second kind is a part of the one after it.
_CONTINUATION = re.compile(r"[)\]}]|\{$|(?:els?e?if|else|except|finally|catch|rescue|ensure|end|fi|done|esac)\b")
_DECORATOR = re.compile(r"@|#\[")
_ODD_QUOTES = r'''(?:(?!""").)*"""(?:(?!""").)*$'''
# What opens and what closes each kind of block that need not be indented. The first kinds hold no others.
_TEXT_BLOCKS = {_ODD_QUOTES: _ODD_QUOTES, r"\s*/\*(?!.*\*/)": r".*\*/", "```": "```"}
_CODE_BLOCKS = {r"\s*#if": r"\s*#endif", r'(?:namespace\b.*|extern "C" *)\{\s*$': r"\}"}


def _delimiters(texts: Sequence[str]) -> Iterator[tuple[str, ...]]:
    """For each line, the opening lines of the unindented blocks that it lies in."""
    blocks, before = list[tuple[str, str]](), ""  # each with the pattern that closes it
    for text in texts:
        closing = blocks[-1][1] if blocks else None
        # A brace after an indented line closes that line's own block.
        if closing and re.match(closing, text) and not (text[0] == "}" and re.match(r"[\s#]|.*[{:]$", before)):
            blocks.pop()
            yield tuple(opening for opening, _ in blocks)
        else:
            yield tuple(opening for opening, _ in blocks)
            if closing not in _TEXT_BLOCKS.values():
                if blocks and re.match(r"\s*#el", text):
                    blocks[-1] = blocks[-1][0] + text, blocks[-1][1]
                blocks += ((text, end) for start, end in (_TEXT_BLOCKS | _CODE_BLOCKS).items() if re.match(start, text))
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

    def finish(self) -> None:
        """The order within a body does not count. Blank lines do between simple statements, which may be a string."""
        bodies = (
            (
                *sorted(one.digest for one in body),
                sum(b.blank_lines for a, b in pairwise(body) if a.is_simple and b.is_simple),
            )
            for body in self.bodies
        )
        self.digest = hash((*self.texts, *bodies))

    @property
    def is_simple(self) -> bool:
        return not any(self.bodies)


def statement_keys(texts: Sequence[str], as_compared: Callable[[str], str], unseen: Hashable) -> list[int | None]:
    """For each line that is not blank, a hash of its whole statement and of the opening lines of the blocks around it.

    So a key stays the same while its statement moves whole, and within its block. `unseen` stands for the block of any
    indented lines that the text starts with.
    """
    top = _Statement(-1, None, 0)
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
