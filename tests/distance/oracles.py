"""The papers' definitions, written out literally, and a replay that checks each operation against its model."""

import functools
import math
from collections import deque
from fractions import Fraction

import pytest


def points(text):
    return tuple(map(ord, text)) if isinstance(text, str) else tuple(text)


def pieces(text):
    return [text[i:j] for i in range(len(text)) for j in range(i + 1, len(text) + 1)]


def occurs(piece, text, shifted=False):
    return any(
        all(x - y == (piece[0] - text[start]) * shifted for x, y in zip(piece, text[start:], strict=False))
        for start in range(len(text) - len(piece) + 1)
    )


@functools.cache
def traditional(x, y):
    """Fig. 1."""
    if not x or not y:
        return len(x) + len(y)
    if x[-1] == y[-1]:
        return traditional(x[:-1], y[:-1])
    return min(traditional(x, y[:-1]), traditional(x[:-1], y)) + 1


def substring_distance(x, y):
    return min((traditional(piece, y) for piece in pieces(x)), default=math.inf)


def recurrence(model, x, y, copies, copy_cost=0, shift_cost=0, delete_cost=0, start_cost=0, extend_cost=0):
    """Figs. 3, 8 and 9, where indexes count from 1."""
    x, y = points(x), points(y)

    def block_delete(length):
        return start_cost + length * extend_cost if model == "ei-l" else delete_cost

    @functools.cache
    def block_copy(k, j):
        piece, costs = y[k - 1 : j], [math.inf]
        for source in [x] * ("E" in copies) + [y[: k - 1]] * ("I" in copies):
            if model == "ei-n":
                costs.append(substring_distance(source, piece) + copy_cost)
            elif occurs(piece, source):
                costs.append(start_cost + len(piece) * extend_cost if model == "ei-l" else copy_cost)
            if "S" in copies and occurs(piece, source, shifted=True):
                costs.append(shift_cost)
        return min(costs)

    @functools.cache
    def d(i, j):
        if i < 0 or j < 0:
            return math.inf
        if i == j == 0:
            return 0
        d1 = d(i - 1, j - 1) if i and j and x[i - 1] == y[j - 1] else min(d(i, j - 1), d(i - 1, j)) + 1
        deletes = [d(k - 1, j) + block_delete(i - k + 1) for k in range(1, i + 1)]
        return min([d1, *deletes, *(d(i, k - 1) + block_copy(k, j) for k in range(1, j + 1))])

    return d(len(x), len(y))


def breadth_first(a, b, inserting):
    """Over strings, by swaps of neighbours and either inserts or deletes."""
    steps, waiting = {a: 0}, deque([a])
    while waiting:
        text = waiting.popleft()
        if text == b:
            return steps[text]
        near = [text[:i] + text[i + 1] + text[i] + text[i + 2 :] for i in range(len(text) - 1)]
        if inserting and len(text) < len(b):
            near += [text[:i] + new + text[i:] for i in range(len(text) + 1) for new in set(b)]
        if not inserting:
            near += [text[:i] + text[i + 1 :] for i in range(len(text))]
        for other in near:
            if other not in steps:
                steps[other] = steps[text] + 1
                waiting.append(other)
    return math.inf


@functools.cache
def four_rules(a, b):
    """Section 3.1 of the swap paper, for strings too long for a search."""
    if not a:
        return len(b)
    if any(a.count(symbol) > b.count(symbol) for symbol in set(a)):
        return math.inf
    if a[0] == b[0]:
        return four_rules(a[1:], b[1:])
    swaps = a.find(b[0])
    return min(1 + four_rules(a, b[1:]), math.inf if swaps < 0 else swaps + four_rules(a.replace(b[0], "", 1), b[1:]))


KINDS = {"swap-insert": {"insert", "swap"}, "swap-delete": {"delete", "swap"}}


def replayed_cost(script, model, a, b, copies="", **costs):
    a, b, total = points(a), points(b), 0
    working = list(a)
    for operation in script:
        kind, at, symbols = operation.kind, operation.at, list(points(operation.symbols))
        assert kind in KINDS.get(model, {"insert", "delete", "delete-block", "copy"})
        assert 0 <= at <= len(working)
        cost = len(symbols)
        if kind in ("delete", "delete-block", "swap"):
            assert working[at : at + len(symbols)] == symbols
            del working[at : at + len(symbols)]
        if kind == "swap":
            assert len(symbols) == 1
            assert 0 <= operation.to <= len(working)
            at, cost = operation.to, abs(operation.to - at)
        if kind == "copy":
            assert {"A": "E", "B": "I"}[operation.source] in copies
            assert operation.shift is None or "S" in copies
            assert tuple(working[:at]) == b[:at]
            source = (a if operation.source == "A" else b[:at])[operation.start :][: len(symbols)]
            assert [symbol + (operation.shift or 0) for symbol in source] == symbols
        if kind in ("insert", "copy", "swap"):
            working[at:at] = symbols
        if kind in ("copy", "delete-block") and model == "ei-l":
            cost = costs["start_cost"] + len(symbols) * Fraction(costs["extend_cost"])
        elif kind in ("copy", "delete-block"):
            cost = costs["delete_cost" if kind != "copy" else "copy_cost" if operation.shift is None else "shift_cost"]
        assert operation.cost == pytest.approx(float(cost))
        total += cost
    assert tuple(working) == b
    return total
