"""Read the hunks of a unified diff, and tell one that is damaged from one that is in another form."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache, partial
from itertools import takewhile

from ..change import Hunk
from ..io.encoding import Decoder
from .patch_lines import PatchLines
from .patch_text import COLOUR

HUNK_HEADER = re.compile(rb"@@ -([0-9]{1,12})(?:,([0-9]{1,12}))? \+([0-9]{1,12})(?:,([0-9]{1,12}))? @@ ?(.*)")
# The sides that have a line, by its sign. Editors strip the space from an empty line of context.
_SIDES = {b" ": (0, 1), b"\n": (0, 1), b"-": (0,), b"+": (1,)}
_RESET = re.compile(rb"@@(\x1b\[(?:[0;]*|39)m)")
_DEFAULT_COLOUR = b"\x1b[39m"
_WORD_MARKS = rb"\[-.*-\]|\{\+.*\+\}|^~$|^[^\x1b]+\x1b\[[0-9;]*[1-9][0-9;]*m"
# So many lines of a hunk that cannot be read, and bytes of each, are enough to say what it is.
_JUDGED_LINES, _JUDGED_BYTES = 10_000, 10_000


class OtherFormError(Exception):
    """The hunks of this input are sound, but are not lines with signs. `git diff --word-diff` writes such."""


@cache
def _uncolouring(reset: bytes) -> Callable[[bytes], bytes]:
    """A file may have colours of its own, so only those are removed that stand where a diff puts them.

    Those are around the sign, the indent, the rest of the text, and the blanks at its end.
    """
    if reset == _DEFAULT_COLOUR:  # as jj writes, which changes styles anywhere in a line, and spells out a file's own
        return partial(COLOUR.sub, b"")
    end = re.escape(reset)
    colour = rb"(?!%b)%b" % (end, COLOUR.pattern)
    start = re.compile(
        rb"(%b)?(?:%b)*(?:.%b(?:%b[ \t]+%b|[ \t])*(?(1)(?:%b)?))?" % (colour, COLOUR.pattern, end, colour, end, colour)
    )
    finish = re.compile(rb"%b(?:%b([ \t\r]+)%b)?(?=\r?\n?\Z)" % (end, colour, end))
    # diff-highlight reverses words, and Mercurial colours each tab apart.
    inner = re.compile(rb"\x1b\[7m(.*?)\x1b\[27m" + (b"" if reset == b"\x1b[m" else rb"|%b%b" % (end, colour)))

    usual = re.compile(rb"( [^\x1b]*)%b\n|%b(?:(-)|(\+)%b%b)([^\x1b]*)%b\n" % (end, colour, end, colour, end))

    def uncoloured(line: bytes) -> bytes:
        if found := usual.fullmatch(line):
            return b"".join(found.groups(b"")) + b"\n"
        at = found.end() if (found := start.match(line)) else 0
        text = line[at:]
        if found := finish.search(text):
            text = text[: found.start()] + (found[1] or b"") + text[found.end() :]
        return COLOUR.sub(b"", line[:at]) + (inner.sub(rb"\1", text) if b"\x1b" in text else text)

    return uncoloured


def _has_other_signs(signs: list[bytes], old_count: int, new_count: int) -> bool:
    """As from git's --output-indicator flags: the counts come out right, with other signs than the usual three."""
    counts: Counter[bytes] = Counter()
    for length, sign in enumerate(takewhile(lambda sign: not sign.isalnum(), signs), 1):
        counts[sign] += 1
        wanted = old_count + new_count - length, length - old_count, length - new_count
        if counts.keys() - {b" ", b"+", b"-"} and sorted(counts.values()) == sorted(filter(None, wanted)):
            return True
    return False


def _starts_another(line: bytes) -> bool:
    return COLOUR.sub(b"", line).startswith((b"@@ -", b"diff --git "))


def is_in_other_form(body: list[bytes], lines: PatchLines, old_count: int, new_count: int) -> bool:
    """For a hunk that is no unified diff. `body` is as much of it as has been taken from `lines`.

    A diff of words marks them. If only blanks changed it has no marks, and is just the new lines.
    """
    most = min(old_count + new_count + 2, _JUDGED_LINES) - len(body)
    ahead, marks, taken = list(takewhile(bool, map(lines.peek, range(most)))), re.compile(_WORD_MARKS), len(body)
    if any(marks.search(line[:_JUDGED_BYTES].rstrip()) for line in [*body, *ahead] if not _starts_another(line)):
        return True
    body = [*body, *takewhile(lambda line: not _starts_another(line), ahead)]
    signs = [sign for line in body if (sign := COLOUR.sub(b"", line)[:1]) != b"\\"]
    own = set(signs[:new_count])
    if _has_other_signs(signs, old_count, new_count):
        return True
    # In a unified diff with colours, each coloured line has a sign, and each + or - has a colour.
    surely_own = body[: max(old_count, new_count)]
    coloured = {COLOUR.sub(b"", line)[:1] for line in surely_own if line.startswith(b"\x1b")}
    if coloured - {*_SIDES, b"\\", b""} or (coloured and any(line.startswith((b"+", b"-")) for line in surely_own)):
        return True
    is_all_there = len(signs) >= min(new_count, _JUDGED_LINES) and body[-1:] != [] and body[-1].endswith(b"\n")
    is_followed = old_count <= new_count or len(body) > new_count or bool(lines.peek(len(body) - taken))
    return is_all_there and b"+" not in own and bool(own - {b" ", b"-", b"\n"} or (b"-" not in own and is_followed))


class HunkReader:
    """Reads the lines of one file's part of a patch. `patch` gets them, as they would be without colours."""

    def __init__(self, lines: PatchLines, decoder: Decoder, limit: int) -> None:
        self._lines, self._decoder, self._limit = lines, decoder, limit
        # If its own header ends in CRLF, an editor or a mailer gave every line one.
        self._has_added_cr = lines.peek().endswith(b"\r\n")
        self._sizes = [0, 0]
        self.patch: list[bytes] = []

    @property
    def is_too_large(self) -> bool:
        return max(self._sizes) > self._limit

    def _with_own_end(self, line: bytes) -> bytes:
        return line[:-2] + b"\n" if self._has_added_cr and line.endswith(b"\r\n") else line

    def take_header(self) -> bytes:
        if not self._lines.peek().endswith(b"\n"):
            raise self._lines.fault("its last line has no end")
        self.patch.append(line := self._with_own_end(COLOUR.sub(b"", self._lines.take())))
        return line

    def read(self, name: str) -> Hunk:
        lines, patch, sizes = self._lines, self.patch, self._sizes
        if not (found := HUNK_HEADER.fullmatch(lines.header())):
            raise lines.fault(f"a hunk of {name} should start here, as in @@ -1,2 +1,3 @@")
        reset = _RESET.search(lines.peek())
        uncoloured = (
            _uncolouring(reset[1] if reset else b"\x1b[m") if reset or lines.peek().startswith(b"\x1b") else bytes
        )
        self.take_header()
        past_line, old_count, final_line, new_count = (
            1 if number is None else int(number) for number in found.groups()[:4]
        )
        texts, left, first = (list[bytes](), list[bytes]()), [old_count, new_count], len(lines.taken)
        sides: Sequence[int] = ()
        has_edit, cause = False, ""
        while left[0] or left[1] or uncoloured(lines.peek()).startswith(b"\\"):
            line = uncoloured(lines.peek())
            line = self._with_own_end(line) if self._has_added_cr else line
            if line.startswith(b"\\"):  # No newline at end of file
                for side in (side for side in sides if texts[side]):
                    texts[side][-1] = texts[side][-1].removesuffix(b"\n")
            else:
                sides = _SIDES.get(line[:1], ())
                if not sides or not (left[sides[0]] and left[sides[-1]]):
                    cause = f"a hunk of {name} lacks {left[0]} old and {left[1]} new lines"
                    break
                if len(sides) == 1 and not line.endswith(b"\n"):
                    cause = "its last line has no end"
                    break
                text = line[1:].removesuffix(b"\n") + b"\n"
                has_edit = has_edit or len(sides) == 1
                for side in sides:
                    texts[side].append(text)
                    left[side], sizes[side] = left[side] - 1, sizes[side] + len(text)
            lines.take()
            patch.append(line)
            if sizes[0] > self._limit or sizes[1] > self._limit:
                for held in *texts, patch, lines.taken:
                    held.clear()
        if cause and not is_in_other_form(lines.taken[first:], lines, old_count, new_count):
            raise lines.fault(cause)
        if cause or not has_edit or (texts[0] == texts[1] and not self.is_too_large):
            raise OtherFormError
        past, final = (self._decoder.text(b"".join(side), lambda: f"{name} in {lines.name}") for side in texts)
        # A side with no lines has the number of the line before it.
        heading = found[5].decode(errors="surrogateescape")
        return Hunk(past, final, past_line + (not old_count), final_line + (not new_count), heading)

    def check_end(self, name: str, text_may_follow: bool) -> None:
        """After the last hunk. A subject in a log may start with a sign, but then no hunk comes straight after it."""
        lines = self._lines
        following = lines.header()
        # An email's signature starts with two dashes and a space.
        if (
            not following.startswith((b"+", b"-"))
            or following.rstrip() in (b"--", b"---")
            or following.startswith(b"--- ")
        ):
            return
        signed = sum(1 for _ in takewhile(lambda k: lines.header(k).startswith((b"+", b"-")), range(_JUDGED_LINES)))
        if not text_may_follow or _starts_another(lines.peek(signed)):
            if any(re.search(_WORD_MARKS, lines.header(k)[:_JUDGED_BYTES]) for k in range(signed)):
                raise OtherFormError
            raise lines.fault(f"a hunk of {name} has more lines than it says")
