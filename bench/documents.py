"""Generated SML/NG documents, with more tags than their meaning needs."""

import random
from collections.abc import Sequence

from bdiff.markup.language import TAGS


def random_document(pick: random.Random, size: int, tags: Sequence[str] = TAGS, texts: Sequence[str] = "ab \n") -> str:
    """Of about `size` bytes. Tags close more readily the deeper they are."""
    parts: list[str] = []
    stack: list[str] = []
    while size > 0:
        if pick.random() < 0.4:
            parts.append(pick.choice(texts))
        elif pick.random() < len(stack) / (len(stack) + 6):
            parts.append(f"</{stack.pop()}>")
        else:
            stack.append(pick.choice(tags))
            parts.append(f"<{stack[-1]}>")
        size -= len(parts[-1])
    return "".join(parts + [f"</{tag}>" for tag in reversed(stack)])


def nested_document(pick: random.Random, depth: int) -> str:
    """With a character beside every tag."""
    tags = pick.choices(TAGS, k=depth)
    return "".join([f"<{tag}>{pick.choice('ab ')}" for tag in tags] + [f"</{tag}>c" for tag in reversed(tags)])
