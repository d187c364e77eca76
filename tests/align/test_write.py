"""The writer, which reuses the blocks of its last script, against one that starts afresh and joins strings."""

import random
from itertools import groupby

import pytest

from bdiff.align.costs import Costs, stays_in_block
from bdiff.align.write import ScriptWriter, longest_script, new_script_writer, write_script
from bdiff.chunking.copies import Copies
from bdiff.native import U8, entry_point, workspace
from tests.align.test_leads import copies_from


@entry_point
def write(
    writer: ScriptWriter, text: U8, costs: Costs, earlier: Copies, copies: Copies, length: int, plain: int
) -> int:
    return write_script(writer, text, 0, costs, earlier, copies, length, plain != 0)


def written(answers, costs, final_length, plain):
    room = final_length * (costs.block + 1)  # since these answers may cost more than inserts alone
    writer, text = new_script_writer(room), workspace(longest_script(room, 1), U8)
    for earlier, copies in zip([answers[0], *answers], answers, strict=False):
        yield str(text[: write(writer, text, costs, earlier, copies, final_length, plain)], "ascii")


def plain_script(answer, B, S, final_length, plain):
    blocks, ops, column = [], "", 0
    for start, place, length in answer:
        ops += "I" * (start - column)
        if blocks and stays_in_block(B, S, start - column, place - blocks[-1][1]):
            ops += "D" * (place - blocks[-1][1])
            blocks[-1][1] = place + length
        else:
            blocks.append([place, place + length])
        ops, column = ops + "M" * length, start + length
    ops += "I" * (final_length - column)
    runs = ((len(list(run)), op) for op, run in groupby(ops))
    counted = "".join(f"{length if length > 1 else ''}{op}" for length, op in runs)
    return "".join(f"{start}-{end - 1} " for start, end in blocks) + (ops if plain else counted)


def edited(pick, answer):
    """Some of its sources lie further on, and one copy is shorter or gone."""
    first, shift, k = pick.randrange(len(answer)), pick.choice([1, 3, 500]), pick.randrange(len(answer))
    answer = [(column, place + shift * (n >= first), length) for n, (column, place, length) in enumerate(answer)]
    answer[k] = (*answer[k][:2], answer[k][2] - 1)
    return [copy for copy in answer if copy[2]]


@pytest.mark.parametrize("seed", range(12))
def test_each_script_is_what_a_new_writer_would_give(seed):
    pick, S, plain, answers, column, place = random.Random(seed), seed % 3, seed % 2, [[]], 0, 0
    for _ in range(150):
        inserts, deletes = pick.choice([(0, 1), (1, 0), (12, 2), (130, 0), (1, 1)] * 5 + [(0, 99), (7, 99)])
        answers[0].append((column + inserts, place + deletes, length := pick.choice([1, 2, 11, 70])))
        column, place = column + inserts + length, place + deletes + length
    for _ in range(40):
        answers.append(edited(pick, answers[-1]))
    scripts = written(list(map(copies_from, answers)), Costs(block=10, run=S), column + seed, plain)
    assert list(scripts) == [plain_script(answer, 10, S, column + seed, plain) for answer in answers]
