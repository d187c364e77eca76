"""The rules of SML/NG written out plainly, and two searches that know nothing of tokens or bounds."""

import heapq
import re
from functools import cache
from typing import NamedTuple

import numpy as np

STYLE_TAGS = ("B", "I", "TT", "U", "EM", "S", "PL")


class State(NamedTuple):
    B: bool = False
    I: bool = False  # noqa: E741
    TT: bool = False
    EM: bool = False
    S: bool = False
    U: int = 0
    size: str = "root"
    colour: str = "root"


@cache
def opened(state, tag):
    if tag in ("B", "I", "TT"):
        return state._replace(**{tag: True})
    if tag == "S":
        return state._replace(S=True, EM=False)
    if tag == "EM":
        return state if state.S else state._replace(EM=not state.EM)
    if tag == "U":
        return state._replace(U=min(state.U + 1, 3))
    if tag == "PL":
        return State(size=state.size, colour=state.colour)
    return state._replace(size=tag) if tag.isdigit() else state._replace(colour=tag)


@cache
def shown(character, state):
    if not character.isspace():
        return character, state
    reduced = State(TT=state.TT, U=state.U, size=state.size, colour=state.colour if state.U else "w")
    return character if state.TT else " ", reduced


def meaning(document):
    stack, pairs = [("", State())], []
    for closing, tag, character in re.findall(r"<(/?)(\w+)>|(.)", document, re.DOTALL):
        if closing:
            assert stack.pop()[0] == tag
        elif tag:
            stack.append((tag, opened(stack[-1][1], tag)))
        else:
            assert character not in "<>"
            pair = shown(character, stack[-1][1])
            if not (pair[0] == " " and not pair[1].TT and pairs[-1:] == [pair]):
                pairs.append(pair)
    assert len(stack) == 1
    return pairs


def useful_tags(document):
    return sorted({*STYLE_TAGS, *re.findall(r"<(\w+)>", document)})


def shortest_by_writing(document):
    """Write every document from the left, shortest first, until one has this meaning."""
    pairs, tags = meaning(document), useful_tags(document)
    queue, seen = [(0, 0, (State(),))], set()
    while True:
        cost, left, stack = heapq.heappop(queue)
        if -left == len(pairs):
            return cost + len(pairs)
        if (left, stack) in seen:
            continue
        seen.add((left, stack))
        if shown(pairs[-left][0], stack[-1]) == pairs[-left]:
            heapq.heappush(queue, (cost, left - 1, stack))
        if len(stack) > 1:
            heapq.heappush(queue, (cost, left, stack[:-1]))
        for tag in tags:
            heapq.heappush(queue, (cost + 2 * len(tag) + 5, left, (*stack, opened(stack[-1], tag))))


def shortest_by_ranges(document):
    """Every split and every tag, for each range of characters in each state."""
    pairs, tags, states, numbers = meaning(document), useful_tags(document), [State()], {State(): 0}
    for state in states:
        for tag in tags:
            if numbers.setdefault(opened(state, tag), len(states)) == len(states):
                states.append(opened(state, tag))
    steps = np.array([[numbers[opened(state, tag)] for state in states] for tag in tags])
    prices = np.array([[2 * len(tag) + 5] for tag in tags])

    @cache
    def costs(start, end):
        if end == start + 1:
            best = np.array([1 if shown(pairs[start][0], state) == pairs[start] else 10**6 for state in states])
        else:
            best = np.min([costs(start, split) + costs(split, end) for split in range(start + 1, end)], axis=0)
        while ((wrapped := (best[steps] + prices).min(axis=0)) < best).any():
            best = np.minimum(best, wrapped)
        return best

    return int(costs(0, len(pairs))[0]) if pairs else 0
