"""Turn paired words into the characters that the new version keeps: their letters, and the separators beside them."""

from ....chunking.copies import Copies, append, column_end, source_end
from ....chunking.prefixes import common_prefix, common_suffix
from ....native import entry_point, kernel
from ...text.keys import LINE_END
from ...text.sentences import is_wide_stop
from .word_list import WordList, is_blank, is_letter
from .word_pairs import IN_NEW_SENTENCE, WordPairs, shared_letters

# In an edited separator, a sign is looked for this far ahead. If lower, new markup hides the comma after it.
_SIGNS_AHEAD = 8


@kernel
def _separator_length(words: WordList, k: int) -> int:
    """Of the separator before a word."""
    return words.starts[k] - words.ends[k - 1]


@kernel
def _keep(pairs: WordPairs, kept: Copies, column: int, place: int, length: int) -> None:
    """Add some characters. Those since the last ones are kept too if words were only split or joined there."""
    if length and kept.count:
        old, new = pairs.old, pairs.new
        old_start, start = source_end(kept, kept.count - 1), column_end(kept, kept.count - 1)
        shorter = min(place - old_start, column - start)
        if shorter > 0 and abs(place - old_start - column + start) == 1:
            head = common_prefix(old.symbols, old_start, new.symbols, start, shorter)
            tail = common_suffix(old.symbols, place, new.symbols, column, shorter - head)
            if head + tail == shorter and not (
                is_letter(new, start + head) if column - start > shorter else is_letter(old, old_start + head)
            ):
                append(kept, start, old_start, head)
                append(kept, column - tail, place - tail, tail)
    append(kept, column, place, length)


@kernel
def _keep_equal(pairs: WordPairs, kept: Copies, place: int, column: int, length: int) -> None:
    done = 0
    while done < length:
        equal = common_prefix(pairs.old.symbols, place + done, pairs.new.symbols, column + done, length - done)
        _keep(pairs, kept, column + done, place + done, equal)
        done += equal + 1


@kernel
def _keep_letters(pairs: WordPairs, kept: Copies, i: int, j: int) -> None:
    old, new = pairs.old, pairs.new
    length = new.ends[j] - new.starts[j]
    if new.keys[j] < 0:
        _keep(pairs, kept, new.starts[j], old.starts[i], length)
    elif old.keys[i] == new.keys[j] and old.ends[i] - old.starts[i] == length:
        _keep_equal(pairs, kept, old.starts[i], new.starts[j], length)
    else:
        head, tail = shared_letters(pairs, i, j)
        _keep_equal(pairs, kept, old.starts[i], new.starts[j], head)
        _keep_equal(pairs, kept, old.ends[i] - tail, new.ends[j] - tail, tail)


@kernel
def _keep_in_place(pairs: WordPairs, kept: Copies, place: int, place_end: int, column: int, end: int) -> None:
    """What two ranges start and end with, and between those, each character that soon follows the last one kept."""
    old, new = pairs.old.symbols, pairs.new.symbols
    shorter = min(place_end - place, end - column)
    head = common_prefix(old, place, new, column, shorter)
    tail = common_suffix(old, place_end, new, end, shorter - head)
    _keep(pairs, kept, column, place, head)
    place += head
    for at in range(column + head, end - tail):
        found, signs = place, 0 if is_blank(pairs.new, at) else _SIGNS_AHEAD
        while signs and found < place_end - tail and old[found] != new[at] and found - place < _SIGNS_AHEAD**2:
            signs, found = signs - (not is_blank(pairs.old, found)), found + 1
        if found < place_end - tail and old[found] == new[at]:
            _keep(pairs, kept, at, found, 1)
            place = found + 1
    _keep(pairs, kept, end - tail, place_end - tail, tail)


@kernel
def _attached_before(pairs: WordPairs, i: int, j: int) -> int:
    """How many signs two paired words share that are written onto their fronts, such as `[[`. None if one is free."""
    if min(i, j) < 0:
        return 0
    old, new, length = pairs.old, pairs.new, 0
    while length < min(_separator_length(old, i), _separator_length(new, j)):
        at = new.starts[j] - length - 1
        if (
            new.symbols[at] != old.symbols[old.starts[i] - length - 1]
            or is_blank(new, at)
            or is_wide_stop(new.symbols[at])
        ):
            break
        length += 1
    return length if new.keys[j] >= 0 else 0


@kernel
def _outside_new_sentence(words: WordList, j: int, step: int) -> int:
    """How much of the separator before word j is no part of the new sentence that follows, or precedes with step -1.

    A new sentence has its stop and its line end, and the indent of its line.
    """
    start, end, blanks, lines = words.ends[j - 1], words.starts[j], 0, -1
    for length in range(1, end - start + 1):
        at = start + length - 1 if step > 0 else end - length
        if words.symbols[at] == LINE_END:
            lines = length - (step < 0)
        elif is_blank(words, at) or (step > 0 and is_wide_stop(words.symbols[at])):
            blanks = length
    return lines if lines >= 0 else blanks


@kernel
def _shared_after(pairs: WordPairs, i: int, j: int) -> int:
    """How much two paired words share of the separators after them, apart from what is attached to the next words."""
    if min(i, j) < 0:
        return 0
    old, new = pairs.old, pairs.new
    limit = min(
        _separator_length(old, i + 1) - _attached_before(pairs, i + 1, old.partners[i + 1]),
        _separator_length(new, j + 1) - _attached_before(pairs, new.partners[j + 1], j + 1),
    )
    if new.partners[j + 1] == IN_NEW_SENTENCE:
        limit = min(limit, _outside_new_sentence(new, j + 1, 1))
    return common_prefix(old.symbols, old.ends[i], new.symbols, new.ends[j], limit)


@kernel
def _shared_before(pairs: WordPairs, i: int, j: int) -> int:
    """How much they share of the separators before them, of what the words before those have left."""
    old, new = pairs.old, pairs.new
    limit = min(
        _separator_length(old, i) - _shared_after(pairs, i - 1, old.partners[i - 1]),
        _separator_length(new, j) - _shared_after(pairs, new.partners[j - 1], j - 1),
    )
    if new.partners[j - 1] == IN_NEW_SENTENCE:
        limit = min(limit, _outside_new_sentence(new, j, -1))
    return common_suffix(old.symbols, old.starts[i], new.symbols, new.starts[j], limit)


@entry_point
def list_kept_characters(pairs: WordPairs, kept: Copies) -> int:
    old, new, kept.count = pairs.old, pairs.new, 0
    for j in range(new.count):
        i = new.partners[j]
        if i < 0:
            continue
        if j and new.partners[j - 1] == i - 1 >= 0:
            _keep_in_place(pairs, kept, old.ends[i - 1], old.starts[i], new.ends[j - 1], new.starts[j])
        elif j:
            length = _shared_before(pairs, i, j)
            _keep(pairs, kept, new.starts[j] - length, old.starts[i] - length, length)
        _keep_letters(pairs, kept, i, j)
        if j + 1 < new.count and new.partners[j + 1] != i + 1:
            _keep(pairs, kept, new.ends[j], old.ends[i], _shared_after(pairs, i, j))
    return kept.count
