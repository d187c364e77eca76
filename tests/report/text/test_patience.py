from array import array
from itertools import combinations, pairwise

from hypothesis import given
from hypothesis import strategies as st

from bdiff.report.text.patience import new_patience, pair_unique_in_order

KEYS = st.lists(st.integers(-3, 9), max_size=9)


@given(KEYS, KEYS)
def test_the_most_unique_keys_in_order_are_ranked(old, new):
    patience = new_patience(max(len(old), len(new)))
    pair_unique_in_order(patience, array("i", old), array("i", new))
    partners = [old.index(key) if old.count(key) == new.count(key) == 1 else -1 for key in new]
    paired = [i for i in partners if i >= 0]
    rising = [
        some
        for size in range(len(paired) + 1)
        for some in combinations(paired, size)
        if all(a < b for a, b in pairwise(some))
    ]
    chosen = tuple(i for i, rank in zip(partners, patience.ranks[: len(new)], strict=True) if rank)
    assert list(patience.partners[: len(new)]) == partners
    assert chosen in rising
    assert len(chosen) == len(rising[-1])
