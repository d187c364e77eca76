"""The free words or lines of a range as a sequence of tokens, and equal tokens as matches."""

from ...native import I32, U8, Struct, entry_point, kernel, workspace
from ..text.keys import LINE_END, next_key, read_line
from .words import Words

# A line weighs so much for each letter, and once more for itself, so that keeping a line always comes before keeping
# lines together. The letters that count are limited, so that the sum fits in 32 bits.
LINE_UNIT, MOST_LINE_LETTERS = 4096, 200
# Two matches are in step if the same number of tokens, up to this many, lies between them in both versions. If higher,
# a rewritten phrase passes for a changed value. If lower, a date and a time that change together do not count.
MOST_REPLACED_IN_STEP = 4


class TokenList(Struct):
    """The workspace for one version. It holds the tokens of one range at a time."""

    symbols: I32
    cuts: U8
    weight_before: I32
    taken: U8
    starts: I32
    ends: I32
    weights: I32
    keys: I32  # hashes
    start: int = 0  # of the range
    end: int = 0
    count: int = 0


def new_tokens(words: Words, taken: bytearray) -> TokenList:
    room = len(taken)
    table = workspace(4 * room, I32)
    starts, ends, weights, keys = (table[k * room : (k + 1) * room] for k in range(4))
    return TokenList(
        symbols=words.symbols,
        cuts=words.cuts,
        weight_before=words.weight_before,
        taken=taken,
        starts=starts,
        ends=ends,
        weights=weights,
        keys=keys,
    )


@kernel
def _append(tokens: TokenList, start: int, end: int, weight: int, key: int) -> None:
    k = tokens.count
    tokens.starts[k], tokens.ends[k], tokens.weights[k], tokens.keys[k] = start, end, weight, key
    tokens.count = k + 1


@entry_point
def list_words(tokens: TokenList, start: int, end: int) -> int:
    """The words of a range that are neither blank nor taken. Returns their number."""
    symbols, cuts, weight_before, first, key = tokens.symbols, tokens.cuts, tokens.weight_before, start, 0
    tokens.start, tokens.end, tokens.count = start, end, 0
    for at in range(start, end):
        key = next_key(key, symbols[at] + 1)
        if cuts[at + 1]:
            weight = weight_before[at + 1] - weight_before[first]
            if weight and not tokens.taken[first]:
                _append(tokens, first, at + 1, weight, key)
            first, key = at + 1, 0
    return tokens.count


@entry_point
def list_lines(tokens: TokenList, start: int, end: int) -> int:
    """The whole lines of a range that have nothing taken, each with its line end. Returns their number."""
    symbols, first = tokens.symbols, start
    tokens.start, tokens.end, tokens.count = start, end, 0
    while first < end:
        after, key = read_line(symbols, first, end)
        has_end, left_out = symbols[after - 1] == LINE_END, int(first > 0 and symbols[first - 1] != LINE_END)
        for at in range(first, after):
            left_out |= tokens.taken[at]
        if not left_out and (has_end or end == len(symbols) or symbols[end] == LINE_END):
            letters = min(tokens.weight_before[after] - tokens.weight_before[first], MOST_LINE_LETTERS)
            _append(tokens, first, after, (letters + 1) * LINE_UNIT, next_key(key, has_end))
        first = after
    return tokens.count


@kernel
def _agree(past: TokenList, place: int, final: TokenList, column: int) -> bool:
    return past.symbols[place] == final.symbols[column] and not past.taken[place] | final.taken[column]


@kernel
def _are_equal(past: TokenList, i: int, final: TokenList, j: int) -> bool:
    """Two tokens with one hash nearly always are."""
    place, column, length = past.starts[i], final.starts[j], final.ends[j] - final.starts[j]
    differing = past.ends[i] - place - length
    if not differing:
        for k in range(length):
            differing |= past.symbols[place + k] ^ final.symbols[column + k]
    return differing == 0


@kernel
def _shared_blanks(past: TokenList, place: int, final: TokenList, column: int, limit: int, step: int) -> int:
    """How many characters agree from two places on, or with a step of -1 before them, up to a place between words."""
    length, back = 0, int(step < 0)
    while length < limit and _agree(past, place + step * length - back, final, column + step * length - back):
        length += 1
    while length and not past.cuts[place + step * length] & final.cuts[column + step * length]:
        length -= 1
    return length


# The columns of the table that `list_matches` writes.
SOURCE_START, COLUMN, LENGTH, SHIFT, TOKENS, IN_STEP, ROW = range(7)


@entry_point
def list_matches(past: TokenList, final: TokenList, partners: I32, table: I32) -> int:
    """Turn each final token's partner into matches, with the blanks that they share. Returns their number.

    A row also has how many more tokens come before the match in the past, how many it holds, and whether it is in step
    with the one before it.
    """
    row, source_end, column_end, last = -ROW, past.start, final.start, 0
    for j in range(final.count):
        i = partners[j]
        if i < 0 or not _are_equal(past, i, final, j):
            continue
        place, column = past.starts[i], final.starts[j]
        room = min(
            place - max(past.ends[i - 1] if i else 0, source_end),
            column - max(final.ends[j - 1] if j else 0, column_end),
        )
        before = _shared_blanks(past, place, final, column, room, -1)
        if row < 0 or place - before > source_end or column - before > column_end:
            row += ROW
            table[row + SOURCE_START], table[row + COLUMN] = place - before, column - before
            table[row + SHIFT], table[row + TOKENS] = i - j, 0
            table[row + IN_STEP] = (
                row > 0 and table[row - ROW + SHIFT] == i - j and j - last <= MOST_REPLACED_IN_STEP + 1
            )
        source_end, column_end, last = past.ends[i], final.ends[j], j
        next_place = past.starts[i + 1] if i + 1 < past.count else past.end
        next_column = final.starts[j + 1] if j + 1 < final.count else final.end
        after = _shared_blanks(
            past, source_end, final, column_end, min(next_place - source_end, next_column - column_end), 1
        )
        source_end, column_end = source_end + after, column_end + after
        table[row + LENGTH] = column_end - table[row + COLUMN]
        table[row + TOKENS] += 1
    return row // ROW + 1
