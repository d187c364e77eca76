"""Tell what a merge changed itself from what its branches brought."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from functools import reduce
from operator import and_, or_
from typing import Generic, NamedTuple, TypeVar

_Node = TypeVar("_Node", bound=Hashable)


class ChangingNode(NamedTuple, Generic[_Node]):
    node: _Node
    base: _Node | None  # of a merge: the newest of the changing nodes that all its parents come from
    ancestors: int  # bit k is set if it comes from the changing node number k


def changing_nodes(
    parents: Mapping[_Node, Sequence[_Node]], differs: Callable[[_Node, _Node | None], bool]
) -> Iterator[ChangingNode[_Node]]:
    """Those that change something, and the merges that join changes to it from several sides, oldest first.

    `parents` has the newest first. `differs` compares a node with one of its parents, or a root with None. A merge that
    only takes over what one side changed is left out, but not one that drops that.
    """
    found: list[_Node] = []
    reached: dict[_Node, int] = {}  # the ancestors, with the node itself
    for node, own in reversed(list(parents.items())):
        sides = [reached[parent] for parent in own]
        reached[node] = ancestors = reduce(or_, sides) if sides else 0
        compared = [own[sides.index(ancestors)]] if ancestors in sides else own
        if any(differs(node, parent) for parent in compared) if own else differs(node, None):
            common = reduce(and_, sides) if len(sides) > 1 else 0
            yield ChangingNode(node, found[common.bit_length() - 1] if common else None, ancestors)
            reached[node] |= 1 << len(found)
            found.append(node)


def merged_count(base: int, sides: Sequence[int], actual: int) -> int:
    """How often something would occur in a merge that changed nothing itself, or of several such counts the nearest.

    Two sides that each add it may have made the same change or two different ones.
    """
    changed = [count for count in sides if count != base]
    possible = [*changed, base + sum(count - base for count in changed)]
    return max(min(possible), min(actual, max(possible)))
