"""Tell a document from a history with one version a line. In a document, neighbouring lines have little in common."""

# So much of the start decides. With less, a few long versions are too few to judge by. More only costs time.
SAMPLE_BYTES, _MOST_LINES = 1 << 18, 200
_LEAST_LINES = 3
_BLANKS_AND_SIGNS = bytes(byte for byte in range(128) if not chr(byte).isalnum())
# Lines that are all shorter than this are a toy history, such as `a`, `b`, `c`, more often than a document.
_LEAST_DOCUMENT_LINE = 10
# Two lines are alike if the longer has this part of the other's pieces. If lower, lines of code are alike. If higher,
# the versions of a short text are not.
_ALIKE_PART = 0.7
# In a history, a line is unlike the two before it only after a rewrite. At most half the lines are so, and at most
# this many and this part of them. If these are higher, code with a long table passes for a history. If lower, a short
# text that was often rewritten passes for a document.
_REWRITES, _REWRITTEN_PART = 5, 0.2


def _are_alike(one: bytes, other: bytes) -> bool:
    shorter, longer = sorted((one, other), key=len)
    half = (len(shorter) + 1) // 2
    if len(shorter) > 64 and (longer.startswith(shorter[:half]) or longer.endswith(shorter[-half:])):
        return True
    # Any two long texts share most of their short pieces.
    size = max(len(shorter).bit_length() - 2, min(len(shorter), 2))
    step = max(size, len(shorter) // 64)
    starts = range(0, len(shorter) - size + 1, step if len(shorter) > 64 else 1)
    return sum(shorter[start : start + size] in longer for start in starts) >= _ALIKE_PART * len(starts)


def is_document(sample: bytes) -> bool:
    """`sample` is the start of an input, in UTF-8."""
    every = sample.rstrip().splitlines()[: 2 * _MOST_LINES]
    lines = [stripped for line in every if (stripped := line.strip())][:_MOST_LINES]
    # A line such as `#` is a part of every line of its comment, so a text with many is also judged without them.
    with_words = [line for line in lines if line.strip(_BLANKS_AND_SIGNS)]
    is_long_enough = len(every) >= _LEAST_LINES and max(map(len, every)) >= _LEAST_DOCUMENT_LINE
    return is_long_enough and (_are_unlike(lines) or _are_unlike(with_words))


def _are_unlike(lines: list[bytes]) -> bool:
    alike = sum(any(_are_alike(lines[k], line) for line in lines[max(k - 2, 0) : k]) for k in range(1, len(lines)))
    return len(lines) - 1 - alike > min(len(lines[1:]) / 2, _REWRITES + _REWRITTEN_PART * len(lines))
