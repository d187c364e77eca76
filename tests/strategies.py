from hypothesis import strategies as st

block_costs = st.sampled_from([1, 2, 3, 5, 10, 25])
run_costs = st.sampled_from([0, 0, 1, 2, 4, 20])


@st.composite
def related_texts(draw, count=2, pieces=8):
    """Texts cut from one stock of pieces, so that they share moved, repeated and nearly equal stretches."""
    pick = draw(st.randoms(use_true_random=True))
    alphabet = draw(st.sampled_from(["a", "ab", "abcd", "abcdefghijklmnop", "aé語😀\0\udc80"]))
    stock = ["".join(pick.choices(alphabet, k=pick.choice([1, 2, 3, 9, 30]))) for _ in range(8)]
    return ["".join(pick.choices(stock, k=pick.randint(0, pieces))) for _ in range(count)]
