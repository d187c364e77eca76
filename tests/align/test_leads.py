"""The kernels that only suggest copies, each against a plain version of its rule."""

import random
from array import array
from itertools import accumulate, pairwise
from string import ascii_letters

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bdiff.align import seeds
from bdiff.align.alphabet import UNCODED, assign_codes, new_alphabet
from bdiff.align.answer import close, cost_of
from bdiff.align.costs import MAX_B, Costs, inner_gap_cost, stays_in_block
from bdiff.align.improve import Alignment, new_alignment
from bdiff.align.intervals import IntervalSet, add, new_intervals
from bdiff.align.leads import GROUP, Leads, clear_leads, end_range, new_leads, start_range
from bdiff.align.open_columns import EVIDENCE_STEP, EVIDENCE_UNIT, OPEN_ENDS, Evidence, find_open
from bdiff.align.periodic import try_longest_copies
from bdiff.align.problem import Problem
from bdiff.align.scan import BYTE, LONGEST_GRAM, Scan, new_scan, prepare_scan, scan_columns
from bdiff.align.seeds import SeedIndex, chain_seeds, index_seeds, new_seed_index
from bdiff.align.symbols import symbols_of
from bdiff.align.window import PADDING, lay_out
from bdiff.chunking.copies import Copies, new_copies
from bdiff.native import I32, entry_point, workspace
from bench.generated import Writer


@entry_point
def find_leads(alignment: Alignment, scan: Scan, index: SeedIndex, answer: Copies, leads: Leads, begin: int) -> int:
    window, costs, past, final = alignment.trace.sweep.window, alignment.costs, alignment.past, alignment.final
    assign_codes(window.alphabet, final)
    add(window.wanted, 0, len(past), len(past))
    lay_out(window, past, costs.block)
    clear_leads(leads, 0, 0)
    start_range(leads, costs, answer, begin, len(final), 16)
    if costs.run < LONGEST_GRAM:
        prepare_scan(scan, window, costs.run + 1)
        scan_columns(scan, window, costs.block, final, begin, len(final), leads)
    else:
        index_seeds(index, window, 7)
        chain_seeds(index, window, costs.block, final, begin, len(final), leads)
    end_range(leads)
    return leads.copies.count


@entry_point
def open_columns(
    result: IntervalSet, costs: Costs, evidence: Evidence, answer: Copies, columns: IntervalSet, begin: int, end: int
) -> int:
    add(columns, begin, end, end)
    return find_open(result, costs, evidence, answer, columns, 0, 20, 40, end)


@entry_point
def cover(alignment: Alignment, scratch: Copies, borders: I32) -> int:
    close(alignment.answer)
    try_longest_copies(alignment, scratch, borders)
    return cost_of(alignment.costs, alignment.answer.copies, len(alignment.final))


def alignment_of(past, final, B, S):
    alignment = new_alignment(Costs(block=B, run=S), new_alphabet(len(final)), len(past), len(final))
    alignment.past, alignment.final = symbols_of(past), symbols_of(final)
    return alignment


def copies_from(triples):
    copies = new_copies(len(triples) + 1)
    for k, triple in enumerate(triples):
        copies.column[k], copies.source_start[k], copies.length[k] = triple
    copies.count = len(triples)
    return copies


def searched(past, final, B, S, answer=(), begin=0):
    alignment, leads = alignment_of(past, final, B, S), new_leads(len(final))
    find_leads(alignment, new_scan(len(past)), new_seed_index(len(past)), copies_from(answer), leads, begin)
    return alignment.trace.sweep.window, leads


def leads_of(*problem):
    window, copies = (found := searched(*problem))[0], found[1].copies
    return window, list(zip(copies.column[: copies.count], copies.source_start[: copies.count], strict=True))


def edited_pair(seed, length, stretch):
    """The final version has two stretches of the past one, with about one character in twelve replaced."""
    writer, pick = Writer(seed), random.Random(seed)
    past, final = writer.prose(length), writer.prose(30)
    for _ in range(2):
        start = pick.randrange(length - stretch)
        final += "".join(c if pick.random() > 0.08 else "#" for c in past[start : start + stretch]) + writer.prose(21)
    return past, final


def lifted(heights, entering, drop):
    """A lane's heights, after the one that enters it, once they are lowered and each byte's ends are lifted."""
    result = [entering]
    for start in range(0, len(heights) - 1, BYTE):
        old = [height - drop for height in heights[start : start + BYTE + 1]]
        end = max(old[-1], entering - start - BYTE, 0)
        steps = [-1, 1] * (BYTE // 2) if end > old[-1] else [b - a for a, b in pairwise(old)]
        while result[-1] + sum(steps) > end:
            steps[steps.index(1)] = -1
        result += list(accumulate(steps, initial=result[-1]))[1:]
    return result


def entered(lane, before, drop):
    """A lane once its first byte is the higher of its own and the last of the lane `before`, and all is lifted."""
    first = before[-BYTE - 1 :] if before[-1] > lane[BYTE] else lane[: BYTE + 1]
    first = lifted(first, max(first[0] - drop, 0), drop)
    return first[:-1] + lifted(lane[BYTE:], first[-1], drop)


def plain_scan(past, final, B, S):
    """For each group of columns that raises the best gain: its last column, and the last place of the best byte."""
    step = -(-(len(past) + 1) // (BYTE * 64)) * BYTE
    length = step + BYTE
    grams = [None] + [past[k - S : k + 1] if k >= S else None for k in range(len(past))] + [None] * 64 * length
    lanes, top, floor, found = [[-(k % 2) for k in range(length + 1)]] * 64, 0, -B, []
    for j in range(0, len(final), GROUP):
        drop = min(top - B - floor, 2 * GROUP) // 2 * 2
        floor, lanes = floor + drop, [entered(lane, before, drop) for before, lane in pairwise([[0], *lanes])]
        for column in range(max(j, S), min(j + GROUP, len(final))):
            for n, before in enumerate(lanes):
                lanes[n] = after = before[:1]
                for k, gram in enumerate(grams[n * step : n * step + length]):
                    matches = gram == final[column - S : column + 1]
                    after.append(before[k] + 1 if matches else max(before[k + 1], after[k] - 1))
        peaks = [
            (max(lane[end - BYTE // 2], lane[end]), n * step + end)
            for n, lane in enumerate(lanes)
            for end in range(BYTE, length + 1, BYTE)
        ]
        peak, end = max(peaks, key=lambda one: one[0])
        if floor + peak > top:
            top = floor + peak
            found.append((min(j + GROUP, len(final)) - 1, min(end - 2, len(past) - 1)))
    return found


@pytest.mark.parametrize(
    ("length", "B", "S"), [(100, 1, 0), (700, 10, 0), (4500, 25, 0), (2500, 25, 1), (1500, 15, 2), (1200, MAX_B, 0)]
)
def test_a_scan_finds_the_leads_of_its_recurrence(length, B, S):
    past, final = edited_pair(length, length, 2 * B + 90)
    expected = plain_scan(past, final, B, S)
    assert len(expected) > 2
    assert leads_of(past, final, B, S)[1] == expected


@pytest.mark.parametrize("start", range(100, 108))
def test_a_run_of_matches_loses_little_by_crossing_lanes(start):
    past = Writer(1).prose(900)
    assert searched(past, past[start : start + 400], 25, 0)[1].top >= 400 - 25 - 4


def slots_of(symbols, length, bits):
    """The slot of the seed that ends at each symbol. A seed is known by nothing else, so some hits are false."""
    seeds_so_far = accumulate(symbols, lambda seed, symbol: seeds._rolled(seed, symbol, length), initial=0)
    return [seeds._slot(seed, bits) for seed in seeds_so_far][1:]


def plain_chains(past, final, B):
    cells, columns, length = [PADDING, *map(ord, past)], list(map(ord, final)), 7
    cell_slots, column_slots = (slots_of(symbols, length, len(cells).bit_length()) for symbols in (cells, columns))
    gains, buckets, found, top = {}, {}, [], 0
    for start in range(0, len(final), GROUP):
        group, best, best_cell = range(start, min(start + GROUP, len(final))), top, None
        for column in group:
            hits = [cell for cell in range(len(past), 0, -1) if cell_slots[cell] == column_slots[column]]
            for cell in hits[: seeds._MOST_HITS]:
                in_run, back = gains.get((column - 1, cell - 1)), 0
                most = min(seeds._MOST_BEFORE, cell - length, column + 1 - length) if in_run is None else 0
                while back < most and cells[cell - length - back] == columns[column - length - back]:
                    back += 1
                bucket = cell - back >> seeds._BUCKET_BITS
                skips = enumerate([0, seeds._SKIP_ONE, seeds._SKIP_TWO], 1)
                before = max(top - B, *(buckets.get(bucket - k, -B) - cost for k, cost in skips))
                gains[column, cell] = gain = max(before + back, -B if in_run is None else in_run) + 1
                buckets[cell >> seeds._BUCKET_BITS] = max(buckets.get(cell >> seeds._BUCKET_BITS, -B), gain)
                if gain > best:
                    best, best_cell = gain, cell
        if best_cell:
            top = best
            found.append((group[-1], best_cell - 1))
    return found


@pytest.mark.parametrize("seed", range(12))
def test_chains_of_seeds_find_the_leads_of_their_recurrence(seed):
    past, final = edited_pair(seed, 3000, 200)
    expected = plain_chains(past, final, 20)
    assert len(expected) > 10
    assert leads_of(past, final, 20, 3)[1] == expected


def random_answer(pick):
    answer, column, place = [], pick.randrange(30), 0
    for _ in range(30):
        answer.append((column, place, length := pick.choice([1, 3, 12, 25, 50])))
        column, place = column + length + pick.choice([1, 1, 20]), place + length + pick.choice([0, 2, 99])
    return answer, column


@pytest.mark.parametrize("seed", range(20))
def test_a_lead_is_weighed_against_what_the_answer_gains(seed):
    pick, B = random.Random(seed), 10
    (answer, length), begin, gain, steps = random_answer(pick), pick.randrange(100), 0, []
    for k, (column, place, size) in enumerate(answer):
        if column >= begin:
            gap = [now - answer[k - 1][n] - answer[k - 1][2] for n, now in enumerate((column, place))]
            gain -= inner_gap_cost(B, 0, *gap) if k else B
        for at in range(max(column, begin), column + size):
            steps.append((at, gain))
            gain += 1
    leads = searched("a", "b" * length, B, 0, answer, begin)[1]
    for group, end in enumerate(range(begin + GROUP, steps[-1][0], GROUP)):
        reached = max([0, *(before + 1 for at, before in steps if at < end)])
        needed = min(before + B for at, before in steps if at >= end)
        assert leads.reached[group] == reached
        assert leads.needed[group] == min(needed, leads.needed[(length - begin - 1) // GROUP])


def test_a_block_that_the_answer_has_is_no_lead():
    past = Writer(3).prose(5000)
    final = past[1000:1200] + past[3000:3200]
    assert {place // 1000 for _, place in leads_of(past, final, 25, 0)[1]} == {1, 3}
    leads = leads_of(past, final, 25, 0, [(0, 1000, 200)])[1]
    assert min(leads)[0] >= 200
    assert max(leads)[1] // 1000 == 3


@pytest.mark.parametrize("seed", range(20))
def test_all_is_open_but_the_insides_of_copies_with_enough_evidence(seed):
    (answer, length), closed = random_answer(pick := random.Random(seed)), set()
    steps = [pick.choice([EVIDENCE_UNIT] * 3 + [EVIDENCE_UNIT // 4]) for _ in range(length // EVIDENCE_STEP + 1)]
    evidence = Evidence(before=array("q", accumulate((EVIDENCE_STEP * step for step in steps), initial=0)))
    jumps = [not stays_in_block(10, 0, b[0] - a[0] - a[2], b[1] - a[1] - a[2]) for a, b in pairwise(answer)]
    for (column, _, size), around in zip(answer, pairwise([False, *jumps, False]), strict=True):
        own = sum(steps[at // EVIDENCE_STEP] for at in range(column, column + size))
        if own >= (40 if all(around) else 20) * EVIDENCE_UNIT:
            closed.update(range(column + OPEN_ENDS, column + size - OPEN_ENDS))
    result = new_intervals(length)
    open_columns(result, Costs(block=10, run=0), evidence, copies_from(answer), new_intervals(length), 40, length)
    found = {column for one in result.packed[: result.count] for column in range(one >> 32, one & 0xFFFFFFFF)}
    assert found == set(range(40, length)) - closed


@pytest.mark.parametrize(("times", "evidence"), [(1, 1), (2, 5 / 8), (3, 1 / 2), (50, 0.265)])
def test_text_that_recurs_is_less_evidence(times, evidence):
    text = "".join(random.Random(1).choices(ascii_letters, k=400))
    before = (problem := Problem(text * times, 25, 0, "default")).data.evidence.before
    assert (before[40] - before[10]) / (30 * EVIDENCE_STEP * EVIDENCE_UNIT) == pytest.approx(evidence, abs=0.01)
    assert problem.data.length == 400 * times


def greedy_cost(past, final, B):
    """The cost of always taking the longest copy, or of inserting all if they are too many or too short."""
    rest, cost, previous = final, 0, len(past)
    while len(rest) > B:
        length = max(k for k in range(len(rest) + 1) if rest[:k] in past)
        if length == 0 or 2 * (previous + length) < len(past) or cost > B * (len(final) // 3):
            return len(final)
        rest, cost, previous = rest[length:], cost + B, length
    return cost + len(rest)


@settings(max_examples=200)
@given(st.text("abc", min_size=1, max_size=6), st.integers(4, 30), st.integers(4, 60), st.integers(0, 5), st.data())
def test_the_longest_copies_cost_no_more_than_a_greedy_cover_from_either_end(unit, repeats, more, turn, data):
    past, final, B = unit * repeats, (unit * more)[turn:] + unit, data.draw(st.integers(1, 12))
    alignment = alignment_of(past, final, B, 0)
    cost = cover(alignment, new_copies(len(final) // 3 + 1), workspace(len(past) + 1, I32))
    assert cost <= min(greedy_cost(past, final, B), greedy_cost(past[::-1], final[::-1], B), len(final))
    copies = alignment.answer.copies
    for k in range(copies.count):
        assert final[copies.column[k] :][: copies.length[k]] == past[copies.source_start[k] :][: copies.length[k]]


def test_the_most_frequent_symbols_have_codes_of_their_own_and_all_have_a_shared_one():
    final = "".join(chr(0x400 + k) * (k % 2 + 1) for k in range(508))
    alphabet = leads_of("a", final, 25, 0)[0].alphabet
    assert sorted(alphabet.codes[0x401:0x5FC:2]) == list(range(1, 255))
    assert set(alphabet.codes[0x400:0x5FC:2]) == {alphabet.codes[ord("a")]} == {UNCODED}
    assert UNCODED not in alphabet.shared_codes[0x400:0x5FC].tolist()
