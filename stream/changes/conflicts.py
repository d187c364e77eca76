"""The conflicts that a merge left in a file."""

import re
from collections.abc import Container, Iterator, Sequence
from typing import Literal, NamedTuple

from ..git.quoting import unquoted
from .patch_text import without_colours

# A merge of merge bases leaves longer markers inside the others, and those are then text.
_MARKER = re.compile(r"(<{7,}|\|{7,}|={7,}|>{7,})(?: (.*?))?\r?\n?")
_COMBINED_HUNK = re.compile(r"(?m)^@@@ -[0-9,]+ -[0-9,]+ \+([0-9]+)[0-9,]* @@@ ?(.*)\n")

Side = Literal["ancestor", "ours", "theirs"]


class Conflict(NamedTuple):
    ancestor: str | None  # None unless the markers show it
    ours: str
    theirs: str
    labels: tuple[str, str]  # of our side and of theirs
    markers: tuple[int, int, int]  # the lines of the first, of the one between the sides, and of the last
    is_ambiguous: bool  # since several lines look like the one between the sides


class MarkedFile(NamedTuple):
    """A file with conflicts, or the part of it that a combined diff shows."""

    parts: Sequence[str | Conflict]
    first_line: int = 1
    heading: str = ""

    @property
    def conflicts(self) -> list[Conflict]:
        return [part for part in self.parts if isinstance(part, Conflict)]

    def settled(self, side: Side) -> str:
        return "".join(part if isinstance(part, str) else getattr(part, side) or "" for part in self.parts)

    def ancestor_of_conflicts(self) -> str:
        """With an empty line for each line outside them."""
        return "".join("\n" * part.count("\n") if isinstance(part, str) else part.ancestor or "" for part in self.parts)

    def settled_in_place(self, side: Side) -> str:
        """With empty lines for the markers and for the other sides, so that each line keeps its number."""
        text = ""
        for part in self.parts:
            if isinstance(part, Conflict):
                (first, middle, last), own = part.markers, getattr(part, side)
                own = "\n" * (1 if side == "ours" else middle - first + 1) + own
                text += own + "\n" * (last - first + 1 - own.count("\n"))
            else:
                text += part
        return text


def _lines(text: str) -> list[str]:
    return re.findall(r".*\n|.+", text)


def _parts(lines: list[str], known_text: Container[int], first_line: int, theirs: str = "") -> Iterator[str | Conflict]:
    """`known_text` has the indexes of lines that are no markers, whatever they look like. `theirs` is their version."""
    done, start, base, size, middles = 0, -1, -1, -1, list[int]()
    for k, line in enumerate(lines):
        if not (found := _MARKER.fullmatch(line)) or k in known_text:
            continue
        sign, is_own = line[0], len(found[1]) == size
        if sign == "<" and (start < 0 or is_own):
            start, base, size, middles = k, -1, len(found[1]), []
        elif is_own and sign == "|" and base < 0:
            base, middles = k, []
        elif is_own and sign == "=" and found[2] is None:
            middles.append(k)
        elif is_own and sign == ">" and middles:
            if len(middles) > 1:  # their section is the longest that their version has
                middles = [
                    at for at in middles if theirs and "".join(lines[at + 1 : k]).replace("\r\n", "\n") in theirs
                ][:1] or middles
            middle = middles[len(middles) // 2]  # right if both sides have as many underlines
            yield "".join(lines[done:start])
            yield Conflict(
                None if base < 0 else "".join(lines[base + 1 : middle]),
                "".join(lines[start + 1 : middle if base < 0 else base]),
                "".join(lines[middle + 1 : k]),
                (lines[start][size:].strip() or "ours", line[size:].strip() or "theirs"),
                (first_line + start, first_line + middle, first_line + k),
                len(middles) > 1,
            )
            done, start, size = k + 1, -1, -1
    yield "".join(lines[done:])


def marked_file(text: str, theirs: str = "") -> MarkedFile:
    """Their version, if it is known, tells a marker from an underline."""
    return MarkedFile(list(_parts(_lines(text), (), 1, theirs.replace("\r\n", "\n"))) if "<<<<<<<" in text else [text])


class CombinedDiff(NamedTuple):
    path: str
    hunks: list[MarkedFile]  # those with conflicts
    has_more: bool  # whether it shows any other change


def combined_diff(diff: str) -> CombinedDiff:
    """Of one file, as `git diff` gives it during a merge."""
    header, *fields = _COMBINED_HUNK.split(without_colours(diff))
    hunks, has_more = list[MarkedFile](), "\nmode " in header
    for first, heading, body in zip(map(int, fields[::3]), fields[1::3], fields[2::3], strict=True):
        merged = [line for line in _lines(body) if "-" not in line[:2] and not line.startswith("\\")]
        of_a_parent = {k for k, line in enumerate(merged) if not line.startswith("++")}
        hunk = MarkedFile(list(_parts([line[2:] for line in merged], of_a_parent, first)), first, heading)
        inside = {number for one in hunk.conflicts for number in range(one.markers[0], one.markers[2] + 1)}
        has_more |= len(merged) < len(_lines(body))
        has_more |= any(k not in inside and not line.startswith("  ") for k, line in enumerate(merged, first))
        hunks += [hunk] if inside else []
    name = header.partition("\n")[0].split(" ", 2)[-1]
    return CombinedDiff(unquoted(name.encode(errors="surrogateescape")), hunks, has_more)
