"""Plain, slow versions of what the kernels do, straight from the statement."""

import itertools
import math
import re

STATES = ("", "M", "I", "D")  # the last op; none at the start


def optimum(past, final, B, S):
    """The least cost, by the recurrence on cost with one table for each last op."""

    def then(op, column, i):
        return min(column[state][i] + (S if state != op else 0) for state in STATES)

    places = range(len(past) + 1)
    between_blocks = {"": 0, "M": math.inf, "I": math.inf, "D": math.inf}
    before = None
    for j in range(len(final) + 1):
        column = {state: [math.inf for _ in places] for state in STATES}
        if j:
            for i in places:
                column["I"][i] = then("I", before, i) + 1
                if i and past[i - 1] == final[j - 1]:
                    column["M"][i] = then("M", before, i - 1)
            between_blocks = {"": math.inf, "M": min(column["M"]), "I": min(*column["I"], j + S), "D": math.inf}
        for state in STATES:
            column[state] = [min(cost, between_blocks[state] + B) for cost in column[state]]
        for i in places[1:]:
            column["D"][i] = then("D", column, i - 1) + 1
        before = column
    return min(between_blocks.values())


def replayed_cost(line, past, final, B, S):
    """Replay a contest or rle line, asserting that it is valid."""
    *ranges, runs = line.split(" ")
    assert re.fullmatch(r"(\d*[MID])*", runs)
    joined = past[:0]
    for block in ranges:
        start, end = map(int, block.split("-"))
        assert 0 <= start <= end < len(past)
        joined += past[start : end + 1]
    ops = "".join(op * int(count or 1) for count, op in re.findall(r"(\d*)([MID])", runs))
    cost, i, j = B * len(ranges), 0, 0
    for op, run in itertools.groupby(ops):
        length = len(list(run))
        if op == "M":
            assert joined[i : i + length] == final[j : j + length]
        i += length * (op != "I")
        j += length * (op != "D")
        cost += S + length * (op != "M")
    assert (i, j) == (len(joined), len(final))
    return cost


def true_cost(script, past, final):
    """The cost of a Script, once it has replayed and stated that cost."""
    assert replayed_cost(script.format("rle"), past, final, script.B, script.S) == script.cost
    return script.cost
