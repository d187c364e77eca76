import random

import pytest

from bdiff.markup import Decorated, Difference, MarkupError, first_difference, minimise
from bdiff.markup.meaning import MAX_SIZE
from bench.documents import random_document
from tests.markup.oracles import meaning


@pytest.mark.parametrize(
    ("a", "b", "same"),
    [
        ("a \t\n b", "a b", True),
        ("<B>a </B> <I> b</I>", "<B>a</B> <I>b</I>", True),
        ("a<g> </g>b", "a b", True),
        ("a <5></5> b", "a b", True),
        ("<TT>a<B> </B>b</TT>", "<TT>a b</TT>", True),
        ("<S><EM>q</EM></S>", "<EM><S>q</S></EM>", True),
        ("<EM><EM>q</EM></EM>", "q", True),
        ("<U><U><U><U>q</U></U></U></U>", "<U><U><U>q</U></U></U>", True),
        ("<4><m><B><PL>q</PL></B></m></4>", "<m><4>q</4></m>", True),
        (" a", "a", False),
        ("<TT>a\nb</TT>", "<TT>a b</TT>", False),
        ("a<TT> </TT>b", "a b", False),
        ("a<3> </3>b", "a b", False),
        ("<U>a<g> </g>b</U>", "<U>a b</U>", False),
        ("a <3> </3> b", "a <3> </3>b", False),
        ("<w>q</w>", "q", False),
        ("<c><PL>q</PL></c>", "q", False),
    ],
)
def test_the_examples_of_the_rules(a, b, same):
    assert (first_difference(a, b) is None) == (first_difference(b, a) is None) == (meaning(a) == meaning(b)) == same
    assert meaning(minimise(a).document) == meaning(a)


def test_the_first_difference_is_the_plain_evaluator_s():
    pick, found = random.Random(1), set()
    for _ in range(1500):
        a, b = (random_document(pick, 14, ["B", "U", "TT", "EM", "S", "PL", "1", "r"], "a \r\t") for _ in "ab")
        pairs = zip([*meaning(a), None], [*meaning(b), None], strict=False)
        expected = next((at for at, (one, other) in enumerate(pairs) if one != other), None)
        difference = first_difference(a, b)
        assert (difference and difference.position) == expected
        found.add(expected)
    assert {None, 0, 1, 2} <= found


def test_a_difference_has_each_side_s_character_decoration_and_place():
    assert first_difference("a\n<3><r><U><B>b</B></U></r></3>", b"a ") == Difference(
        2, Decorated("b", "B, underline 1, size 3, colour r", 2, 13), Decorated(None, "", 1, 3)
    )


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (b"a\n <X>b</X>", "line 2, column 2: an unknown tag, <X>"),
        (b"<em>a</em>", "line 1, column 1: an unknown tag, <em>"),
        (b"a<>", "line 1, column 2: an unknown tag, <>"),
        (b"<B><I>a</B></I>", "line 1, column 8: </B> crosses the <I> at line 1, column 4"),
        (b"a\r\n<B>b", "line 2, column 1: <B> is never closed"),
        (b"a\rb</B>", "line 2, column 2: </B> closes nothing"),
        (b"a < b", "line 1, column 3: a lone <"),
        (b"a<", "line 1, column 2: a lone <"),
        (b"<<<<<<", "line 1, column 1: a lone <"),
        (b"a > b", "line 1, column 3: a lone >"),
        ("café", "line 1, column 4: the byte 0xc3 is outside the language, which is ASCII"),
        (b"<B\x1b>", "line 1, column 3: the byte 0x1b is outside the language"),
        ("a".encode("utf-8-sig"), "line 1, column 1: the byte 0xef is outside the language: it starts a byte-order"),
        ("<B>".encode("utf-16-le"), "line 1, column 2: the byte 0x00 is outside the language; is it UTF-16?"),
    ],
)
def test_a_fault_is_named_with_its_place(document, message):
    with pytest.raises(MarkupError) as raised:
        first_difference("", document)
    assert str(raised.value).startswith(f"B: {message}")


def test_a_document_past_the_limit_is_refused():
    with pytest.raises(ValueError, match="past the limit of 32 MiB"):
        minimise(bytes(MAX_SIZE + 1))
