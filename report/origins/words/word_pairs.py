"""Decide which old word each new word is. A *run* is a row of new words that equal a row of old ones."""

from ....native import I32, Struct, entry_point, kernel
from .word_list import FREE, SENTENCE, WORD_CHANGED, WordList, folded, weight_of

IN_NEW_SENTENCE = -2  # the partner of a word whose whole sentence is new

# A short run counts if it lies near one that is paired. These say how many words away it is looked for, in the new
# version and in the old one. More cost time, and find little that would pay for its distance.
_NEAR, _NEAR_IN_OLD = 12, 32
# What a letter gains, and what the distance costs: for the first word that is replaced on the way, for each further
# one, for each other word that is passed, and for going backwards or into another sentence. Lower costs keep a stray
# "the" in a rewritten clause. Higher ones give whoever changes two words the word between them.
_LETTER_GAIN, _FIRST_REPLACED_COST, _REPLACED_COST, _PASSED_COST, _DETOUR_COST = 4, 4, 16, 4, 12

# A word keeps its other letters if a fix replaces at most this many. If lower, whoever fixes a typo gets the whole
# word. If higher, "steady" gets letters from the "sturdy" that it replaced.
_TYPO_LETTERS = 2
# A word that only grows keeps its letters if it has this many. If lower, "in" lives on in "inside".
_LEAST_STEM = 4
_LONGEST_NUMBER = 256  # a longer word with digits is data, such as base64, and is edited letter by letter

# A sentence is new if it has no long run, and less than these percentages of it and of the old sentence are paired.
# If lower, a rewrite's "the" and "of" go to the old author. If higher, whoever rewords a sentence gets all of it.
_NEW_PERCENT, OLD_PERCENT = 50, 60

# Limits in words that keep the work linear.
_LONGEST_SLIDE, _LONGEST_SENTENCE = 64, 64

# The columns of a table of runs.
OLD_FIRST, NEW_FIRST, WORDS, WEIGHT, IS_SENTENCES, RUN_ROW = range(6)


class WordPairs(Struct):
    old: WordList
    new: WordList


@kernel
def pair(pairs: WordPairs, i: int, j: int) -> None:
    pairs.old.partners[i], pairs.new.partners[j] = j, i


@kernel
def unpair(pairs: WordPairs, j: int) -> None:
    if pairs.new.partners[j] >= 0:
        pairs.old.partners[pairs.new.partners[j]] = pairs.new.partners[j] = FREE


@entry_point
def unpair_all(pairs: WordPairs) -> int:
    for j in range(pairs.new.count):
        unpair(pairs, j)
        pairs.new.partners[j] = FREE
    return 0


@kernel
def _are_free(pairs: WordPairs, i: int, j: int) -> bool:
    return pairs.old.partners[i] < 0 and pairs.new.partners[j] < 0


@kernel
def free_run_length(pairs: WordPairs, i: int, j: int, step: int) -> int:
    """How many words from these two on, or back, are free and equal. The placeholders at the ends stop it."""
    length = 0
    while pairs.old.keys[i] == pairs.new.keys[j] >= 0 and _are_free(pairs, i, j):
        i, j, length = i + step, j + step, length + 1
    return length


@kernel
def write_run(pairs: WordPairs, table: I32, row: int, i: int, j: int, length: int) -> None:
    old, new, at = pairs.old, pairs.new, row * RUN_ROW
    table[at + OLD_FIRST], table[at + NEW_FIRST], table[at + WORDS] = i, j, length
    table[at + WEIGHT] = weight_of(new, j, j + length)
    ends = min(old.edges[i + length], new.edges[j + length]) if j + length < new.count else SENTENCE
    table[at + IS_SENTENCES] = min(old.edges[i], new.edges[j], ends) >= SENTENCE


@entry_point
def list_runs(pairs: WordPairs, table: I32) -> int:
    """Those that the new words' partners make. Returns their number."""
    partners, rows, first = pairs.new.partners, 0, 0
    for j in range(pairs.new.count):
        if partners[j] < 0:
            first = j + 1
        elif j + 1 == pairs.new.count or partners[j + 1] != partners[j] + 1:
            write_run(pairs, table, rows, partners[first], first, j + 1 - first)
            rows, first = rows + 1, j + 1
    return rows


@kernel
def _pair_run(pairs: WordPairs, i: int, j: int, length: int, least: int) -> None:
    """Pair a run, or if some of its words are taken, the rows of the others that weigh at least so much."""
    first = 0
    for end in range(length + 1):
        if end == length or not _are_free(pairs, i + end, j + end):
            if end - first == length or weight_of(pairs.new, j + first, j + end) >= least:
                for k in range(first, end):
                    pair(pairs, i + k, j + k)
            first = end + 1


@entry_point
def pair_runs(pairs: WordPairs, table: I32, least: int) -> int:
    """In the order of the table."""
    for at in range(0, len(table), RUN_ROW):
        _pair_run(pairs, table[at + OLD_FIRST], table[at + NEW_FIRST], table[at + WORDS], least)
    return 0


@kernel
def shared_letters(pairs: WordPairs, i: int, j: int) -> tuple[int, int]:
    """How many two words start with, and how many of the others they end with, whatever their case."""
    old, new, head, tail = pairs.old, pairs.new, 0, 0
    shorter = min(old.ends[i] - old.starts[i], new.ends[j] - new.starts[j])
    while head < shorter and folded(old, old.starts[i] + head) == folded(new, new.starts[j] + head):
        head += 1
    while head + tail < shorter and folded(old, old.ends[i] - tail - 1) == folded(new, new.ends[j] - tail - 1):
        tail += 1
    return head, tail


@kernel
def _has_digit(words: WordList, start: int, end: int) -> bool:
    digits = 0
    for at in range(start, end):
        digits += 0x30 <= words.symbols[at] <= 0x39
    return digits > 0


@kernel
def _is_respelled(pairs: WordPairs, i: int, j: int) -> bool:
    """Whether a new word is an old one with a typo fixed or another ending. Another number is neither."""
    old, new = pairs.old, pairs.new
    if min(old.keys[i], new.keys[j]) < 0 or not _are_free(pairs, i, j):
        return False
    head, tail = shared_letters(pairs, i, j)
    old_length, new_length, shared = old.ends[i] - old.starts[i], new.ends[j] - new.starts[j], head + tail
    shorter, longer = min(old_length, new_length), max(old_length, new_length)
    if longer <= _LONGEST_NUMBER and (
        _has_digit(old, old.starts[i] + head, old.ends[i] - tail)
        or _has_digit(new, new.starts[j] + head, new.ends[j] - tail)
    ):
        return False
    is_typo = 2 * shared > longer and shorter - shared <= _TYPO_LETTERS and longer - shared <= _TYPO_LETTERS + 1
    return is_typo or shared == old_length >= _LEAST_STEM


@kernel
def _crosses_sentences(words: WordList, one: int, other: int) -> bool:
    highest = 0
    for k in range(min(one, other) + 1, max(one, other) + 1):
        highest = max(highest, words.edges[k])
    return highest >= SENTENCE


@kernel
def _gain_nearby(pairs: WordPairs, anchor: int, i: int, j: int, step: int) -> int:
    """What the run from two free, equal words gains, less the cost of its distance from a paired new word."""
    old, new, length = pairs.old, pairs.new, min(free_run_length(pairs, i, j, step), _LONGEST_SLIDE)
    last, source = j + step * (length - 1), new.partners[anchor]
    gain = _LETTER_GAIN * weight_of(new, min(j, last), max(j, last) + 1)
    passed, passed_in_old = step * (j - anchor) - 1, step * (i - source) - 1
    replaced = min(passed, abs(passed_in_old))
    cost = _PASSED_COST * (max(passed, abs(passed_in_old)) - replaced)
    if replaced:
        cost += _FIRST_REPLACED_COST + _REPLACED_COST * (replaced - 1)
    if cost and (passed_in_old < 0 or _crosses_sentences(new, anchor, j) != _crosses_sentences(old, source, i)):
        cost += _DETOUR_COST
    # Words that fill a gap exactly were moved there, if they were deleted nearby.
    fills_gap = passed == 0 and new.partners[last + step] >= 0
    return max(gain - cost, 0) if fills_gap else gain - cost


@kernel
def _pair_next(pairs: WordPairs, anchor: int, step: int) -> None:
    """Pair the best run that lies just beyond a paired new word, if there is one."""
    old, new, source = pairs.old, pairs.new, pairs.new.partners[anchor]
    best_gain, best_i, best_j, j = -1, 0, 0, anchor + step
    while abs(j - anchor) <= _NEAR and new.partners[j] < 0 <= new.keys[j]:
        for direction in (step, -step):
            i = source + direction
            while 0 <= i < old.count and abs(i - source) <= _NEAR_IN_OLD and old.keys[i] >= 0:
                if old.keys[i] == new.keys[j] and old.partners[i] < 0:
                    gain = _gain_nearby(pairs, anchor, i, j, step)
                    if gain > best_gain:
                        best_gain, best_i, best_j = gain, i, j
                i += direction
        j += step
    for k in range(free_run_length(pairs, best_i, best_j, step) if best_gain >= 0 else 0):
        pair(pairs, best_i + step * k, best_j + step * k)


@kernel
def _has_free_neighbour(pairs: WordPairs, j: int, step: int) -> bool:
    i = pairs.new.partners[j]
    return (
        i >= 0
        and 0 <= j + step < pairs.new.count
        and 0 <= i + step < pairs.old.count
        and pairs.new.partners[j + step] < 0
    )


@kernel
def _grow_runs(pairs: WordPairs, step: int, respelled: bool, nearby: bool) -> None:
    count = pairs.new.count
    for k in range(count):
        j = k if step > 0 else count - 1 - k
        if _has_free_neighbour(pairs, j, step):
            i = pairs.new.partners[j] + step
            is_equal = pairs.old.keys[i] == pairs.new.keys[j + step] >= 0 and pairs.old.partners[i] < 0
            if nearby and not is_equal:
                _pair_next(pairs, j, step)
            if is_equal or (respelled and _is_respelled(pairs, i, j + step)):
                pair(pairs, i, j + step)


@kernel
def _edge_score(pairs: WordPairs, i: int, j: int, step: int) -> int:
    """Of the end of a run at two paired words. With a step of -1, it is the run's start."""
    after = int(step > 0)
    return pairs.old.edges[i + after] + pairs.new.edges[j + after]


@kernel
def _slide(pairs: WordPairs, j: int, step: int) -> None:
    """Let the run that ends at a new word take equal words from the start of another, if both then end better.

    After `It is. The`, which is one run, and `dog. The cat`, whose last word starts the next, the cat gets its `The`.
    """
    old, new, i = pairs.old, pairs.new, pairs.new.partners[j]
    other_i, other_j = (i + step, old.partners[i + step])
    if other_j < 0:
        other_i, other_j = new.partners[j + step], j + step
    if other_i < 0 or other_j - other_i == j - i:
        return
    best, best_score = 0, _edge_score(pairs, i, j, step) + _edge_score(pairs, other_i, other_j, -step)
    for count in range(1, _LONGEST_SLIDE):
        by, taken = step * count, step * (count - 1)
        if not old.keys[i + by] == new.keys[j + by] >= 0 or new.partners[other_j + taken] != other_i + taken:
            break
        if min(old.partners[i + by], new.partners[j + by]) >= 0:
            break
        score = _edge_score(pairs, i + by, j + by, step) + _edge_score(pairs, other_i + by, other_j + by, -step)
        if score > best_score:
            best, best_score = count, score
    for count in range(best):
        unpair(pairs, other_j + step * count)
    for count in range(1, best + 1):
        pair(pairs, i + step * count, j + step * count)


@entry_point
def settle_run_ends(pairs: WordPairs) -> int:
    """Grow each run over the equal words beside it, and end it with a sentence or a line where there is a choice."""
    partners = pairs.new.partners
    for step in (1, -1):
        _grow_runs(pairs, step, False, False)
    for step in (1, -1):
        for j in range(pairs.new.count):
            i = partners[j]
            ends_run = i >= 0 and 0 <= j + step < pairs.new.count and partners[j + step] != i + step
            if ends_run and pairs.old.keys[i + step] == pairs.new.keys[j + step] >= 0:
                _slide(pairs, j, step)
    return 0


@entry_point
def pair_nearby(pairs: WordPairs) -> int:
    """Pair the short runs and the respelled words that lie near what is paired."""
    for step in (1, -1, 1):
        _grow_runs(pairs, step, True, True)
    return 0


@kernel
def _sentence_weight(words: WordList, k: int) -> int:
    first, end = k, k + 1
    while words.edges[first] < SENTENCE and k - first < _LONGEST_SENTENCE:
        first -= 1
    while words.edges[end] < SENTENCE and end - k < _LONGEST_SENTENCE:
        end += 1
    return weight_of(words, first, end)


@kernel
def _is_in_long_run(pairs: WordPairs, j: int, least_weight: int, least_words: int) -> bool:
    """Of a paired word, within its sentence. A line break that only one version has ends no sentence."""
    old, new, weight, words = pairs.old, pairs.new, pairs.new.weights[j], 1
    for step in (1, -1):
        k, after = j, int(step > 0)
        while (weight < least_weight or words < least_words) and new.partners[k + step] == new.partners[k] + step:
            if min(new.edges[k + after], old.edges[new.partners[k] + after]) >= SENTENCE or new.keys[k + step] < 0:
                break
            k += step
            weight, words = weight + new.weights[k], words + 1
    return weight >= least_weight and words >= least_words


@kernel
def _is_new_sentence(
    pairs: WordPairs, first: int, end: int, least_weight: int, least_words: int, old_percent: int
) -> bool:
    new, total, paired, heaviest = pairs.new, 0, 0, -1
    for j in range(first, end):
        weight = new.weights[j] * (new.changed[j] & WORD_CHANGED)
        total, paired = total + weight, paired + weight * (new.partners[j] >= 0)
    if 100 * paired >= _NEW_PERCENT * total:
        return False
    for j in range(first, end):
        if new.partners[j] >= 0:
            if _is_in_long_run(pairs, j, least_weight, least_words):
                return False
            heaviest = j if heaviest < 0 or new.weights[j] > new.weights[heaviest] else heaviest
    return heaviest < 0 or 100 * paired < old_percent * _sentence_weight(pairs.old, new.partners[heaviest])


@entry_point
def unpair_new_sentences(pairs: WordPairs, least_weight: int, least_words: int, old_percent: int) -> int:
    """A sentence that has only stray words of older text is new, and those words are too.

    Only changed words count. A run with so much weight and so many words is not stray.
    """
    new, first = pairs.new, 0
    for end in range(1, new.count):
        if new.edges[end] >= SENTENCE:
            if new.keys[first] >= 0 and _is_new_sentence(pairs, first, end, least_weight, least_words, old_percent):
                for j in range(first, end):
                    unpair(pairs, j)
                    new.partners[j] = IN_NEW_SENTENCE
            first = end
    return 0


@entry_point
def pair_repeated_words(pairs: WordPairs) -> int:
    """Where either of two new words could be an old one, as after `[[lamp]]` becomes `[[lamp|lamp]]`, both are.

    An insertion that starts or ends with a sentence leaves no such doubt.
    """
    old, new = pairs.old, pairs.new
    for step in (1, -1):
        for k in range(new.count):
            j = k if step > 0 else new.count - 1 - k
            if _has_free_neighbour(pairs, j, step) and new.partners[j + step] == FREE:
                i = new.partners[j] + step
                if old.keys[i] == new.keys[j + step] >= 0 and new.edges[j + (step > 0)] < SENTENCE:
                    new.partners[j + step] = i
    return 0
