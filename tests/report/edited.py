"""Pairs of versions with every kind of edit, in awkward alphabets."""

import random

from hypothesis import strategies as st

from bench.generated import Writer

AWKWARD = [
    *[
        "\n",
        "\n",
        "\n",
        "\n\n",
        "\r\n",
        "\r",
        " ",
        "  ",
        "\t",
        ". ",
        "。",
        "!=",
        "=",
        "[",
        "]",
        ";\n",
        "\n    ",
        "\n}\n",
    ],
    *[
        "猫",
        "喜欢",
        "e\u0301",
        "\u0301",
        "क्षि",
        "น้ำ",
        "👩\u200d👩\u200d👧",
        "🇫🇷",
        "🇩",
        "\x1b",
        "\udce9",
        "\u202e",
        "x" * 45,
    ],
]


def edited_pair(seed):
    pick = random.Random(seed)
    writer = Writer(seed % 7, vocabulary=pick.choice([3, 30, 300]))
    writer.random = pick
    extras = pick.sample(AWKWARD, pick.randint(1, 8)) + ["\n"] * pick.randint(0, 3)
    density = pick.choice([0.05, 0.2, 0.6])

    def text(words):
        return "".join(word + (pick.choice(extras) if pick.random() < density else " ") for word in writer.words(words))

    past = final = text(pick.choice([0, 2, 10, 60, 250]))
    for _ in range(pick.choice([1, 2, 5, 15])):
        start = pick.randint(0, len(final))
        end = start + pick.choice([0, 1, 5, 40, 200])
        if pick.random() < 0.5:
            start, end = final.rfind("\n", 0, start) + 1, final.find("\n", end) + 1 or len(final)
        span, rest = final[start:end], final[:start] + final[end:]
        kind = pick.choice(["replace", "replace", "move", "move", "copy"])
        rest = final if kind == "copy" else rest
        to = start if kind == "replace" else pick.choice([0, len(rest), pick.randint(0, len(rest))])
        to = rest.rfind("\n", 0, to) + 1 if kind != "replace" and pick.random() < 0.5 else to
        final = rest[:to] + (text(pick.choice([0, 0, 1, 8])) if kind == "replace" else span) + rest[to:]
    ending = pick.choice(["\n"] * 8 + ["\r\n", "\r"])
    return (past, final.replace("\n", ending))[:: pick.choice([1, -1])]


short_texts = st.lists(st.sampled_from(["a", "b", "the", *AWKWARD]), max_size=12).map("".join)
pairs = st.tuples(short_texts, short_texts) | st.integers(0, 1 << 32).map(edited_pair)
