"""The lines of the two versions, their words, and how alike two lines are."""

from bisect import bisect_right

from ...native import I32, U8, Struct, entry_point, kernel, workspace
from ..text.characters import LETTER, known_classes
from ..text.exact_copies import matches_in
from ..text.keys import next_key
from ..text.line_diff import diff_listed_lines, new_line_diff
from ..text.line_list import LineList, list_lines
from ..text.matches import Extent, Match
from .text_pair import TextPair
from .tokens import TokenList, WordAligner, list_free_words
from .words import is_digit

# One line is an edit of another from this likeness on, of 100. If lower, a bracket and a name pair unrelated lines. If
# higher, a line whose long argument was replaced is shown as all new.
LEAST_LIKENESS = 50
# What a line gets at most for holding all of a shorter one, and the least that this must weigh.
_HOLDING, _LEAST_HELD = 60, 12
# For likeness, a sign is worth 1, and each letter of a word 2. Of a word with a digit at most the first of these count,
# and of any other word the second, since each changes as one.
_NUMBER_WORTH, _WORD_WORTH = 4, 16
_LEAST_TOKENS = 3  # of two lines that are alike just because only one token differs
# Lines that share no word, such as those of a gene, are alike only by so many signs, two thirds of them in place.
_MANY_SIGNS = 12
_SEPARATORS = ord(";"), ord(",")  # one that ends a line is no part of its key
_TALLY_BITS = 13
_LAST_ASCII = 127  # what lies beyond it is a word, as in a script with no spaces


class LineWords(Struct):
    """Of one version. The last four hold only for the lines whose words were last listed."""

    lines: LineList
    tokens: TokenList
    keys: I32  # by line, without its blanks
    letters: I32  # by line, its weight, or 0 if it has only signs
    firsts: I32  # by line, its first token
    worth_before: I32  # by token
    line_of: I32  # by token
    shared: I32  # by line, for a caller's count


class LineAligner(Struct):
    old: LineWords
    new: LineWords
    tally: I32  # by a token's slot. It is left all 0
    words: WordAligner  # whose workspace serves for lines too


@entry_point
def _describe_lines(side: LineWords, classes: U8) -> int:
    lines, weight_before = side.lines, side.tokens.weight_before
    list_lines(lines, 0, len(lines.symbols))
    for k in range(lines.count):
        start, end, key, has_word = lines.starts[k], lines.starts[k + 1], 0, False
        for at in range(start, end):
            is_separator = key != 0 and at == end - 2 and lines.symbols[at] in _SEPARATORS
            if weight_before[at + 1] > weight_before[at] and not is_separator:
                key = next_key(key, lines.symbols[at] + 1)
                has_word |= (lines.symbols[at] > _LAST_ASCII) | (classes[lines.symbols[at]] & LETTER != 0)
        side.keys[k], side.letters[k] = key, weight_before[end] - weight_before[start] if has_word else 0
    return lines.count


@kernel
def list_words_of_lines(side: LineWords, first: int, end: int) -> None:
    """Their keys ignore the case of ASCII, since a name that gained a capital is still that name."""
    tokens, k = side.tokens, 0
    list_free_words(tokens, side.lines.starts[first], side.lines.starts[end])
    for line in range(first, end):
        side.firsts[line], side.shared[line] = k, 0
        while k < tokens.count and tokens.starts[k] < side.lines.starts[line + 1]:
            most, tokens.keys[k] = _WORD_WORTH, 0
            for at in range(tokens.starts[k], tokens.ends[k]):
                symbol = tokens.symbols[at]
                most = _NUMBER_WORTH if is_digit(symbol) else most
                tokens.keys[k] = next_key(tokens.keys[k], 1 + (symbol | 32 if 65 <= symbol <= 90 else symbol))
            side.worth_before[k + 1], side.line_of[k] = (
                side.worth_before[k] + (1 if tokens.weights[k] == 1 else 2 * min(tokens.weights[k], most)),
                line,
            )
            k += 1
    side.firsts[end] = k


@kernel
def worth_of(side: LineWords, first: int, end: int) -> int:
    """Of some lines."""
    return side.worth_before[side.firsts[end]] - side.worth_before[side.firsts[first]]


@kernel
def _slot(side: LineWords, token: int) -> int:
    return (side.tokens.keys[token] * 0x9E3779B1 & 0xFFFFFFFF) >> 32 - _TALLY_BITS


@kernel
def _tokens_in_place(old: LineWords, i: int, new: LineWords, j: int) -> int:
    """Of the shorter of two lines, those that the other has as far from its start or from its end."""
    count, shortest = 0, min(old.firsts[i + 1] - old.firsts[i], new.firsts[j + 1] - new.firsts[j])
    past, final = old.tokens.keys, new.tokens.keys
    for k in range(shortest):
        from_end = past[old.firsts[i + 1] - shortest + k] == final[new.firsts[j + 1] - shortest + k]
        count += from_end or past[old.firsts[i] + k] == final[new.firsts[j] + k]
    return count


@kernel
def likeness(aligner: LineAligner, i: int, j: int) -> int:
    """Of two lines whose words are listed, from 0 to 100. It counts the tokens that both have, in any order."""
    old, new, tally = aligner.old, aligner.new, aligner.tally
    for k in range(new.firsts[j], new.firsts[j + 1]):
        tally[_slot(new, k)] += 1
    shared = count = 0
    for k in range(old.firsts[i], old.firsts[i + 1]):
        if tally[_slot(old, k)]:
            tally[_slot(old, k)] -= 1
            shared, count = shared + old.worth_before[k + 1] - old.worth_before[k], count + 1
    for k in range(new.firsts[j], new.firsts[j + 1]):
        tally[_slot(new, k)] = 0
    past, final = worth_of(old, i, i + 1), worth_of(new, j, j + 1)
    alike = 0
    if shared > count or (count >= _MANY_SIGNS and 3 * _tokens_in_place(old, i, new, j) >= 2 * count):
        alike = max(200 * shared // (past + final), _HOLDING * shared // min(past, final) * (shared >= _LEAST_HELD))
    is_one_replaced = old.firsts[i + 1] - old.firsts[i] == new.firsts[j + 1] - new.firsts[j] == count + 1
    return max(alike, LEAST_LIKENESS) if is_one_replaced and count + 1 >= _LEAST_TOKENS else alike


@entry_point
def _likeness_of_lines(aligner: LineAligner, i: int, j: int) -> int:
    list_words_of_lines(aligner.old, i, i + 1)
    list_words_of_lines(aligner.new, j, j + 1)
    return likeness(aligner, i, j)


class LineSide:
    """What Python reads of one version's lines. Those that a move has are `taken`."""

    def __init__(self, lines: LineList, tokens: TokenList, count: int) -> None:
        keys, letters, firsts, shared = (workspace(count + 1, I32) for _ in range(4))
        worth_before, line_of = (workspace(len(tokens.symbols) + 1, I32) for _ in range(2))
        lines.symbols = tokens.symbols
        self.words = LineWords(
            lines=lines,
            tokens=tokens,
            keys=keys,
            letters=letters,
            firsts=firsts,
            worth_before=worth_before,
            line_of=line_of,
            shared=shared,
        )
        _describe_lines(self.words, known_classes())
        self.starts, self.keys, self.letters = lines.starts[: count + 1], keys[:count], letters[:count]
        self.partners, self.taken = lines.partners[:count], bytearray(count)

    def key_and_length(self, line: int) -> tuple[int, int]:
        """These tell apart lines with other indentation too."""
        return self.keys[line], self.starts[line + 1] - self.starts[line]

    def line_at(self, place: int) -> int:
        return bisect_right(self.starts, place) - 1


class LineTable:
    """Lines are counted from 0 through the whole of each text, which ends with a line end."""

    def __init__(self, texts: TextPair) -> None:
        counts = texts.past.text.count("\n"), texts.final.text.count("\n")
        self._diff, tokens = new_line_diff(max(counts)), (texts.aligner.old, texts.aligner.new)
        self.old, self.new = map(LineSide, (self._diff.old, self._diff.new), tokens, counts)
        self.aligner = LineAligner(
            old=self.old.words,
            new=self.new.words,
            tally=workspace(1 << _TALLY_BITS, I32),
            words=texts.aligner,
        )

    def line_diff(self, lines: Extent) -> list[Match]:
        """The runs of lines that it keeps. Each line's partner stays with its side."""
        diff_listed_lines(self._diff, *lines)
        return matches_in(self._diff.kept)

    def places_of(self, lines: Extent) -> Extent:
        old, new = self.old.starts, self.new.starts
        return Extent(old[lines[0]], old[lines[1]], new[lines[2]], new[lines[3]])

    def likeness(self, i: int, j: int) -> int:
        return _likeness_of_lines(self.aligner, i, j)
