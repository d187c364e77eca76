"""What a merge did to a file itself, beyond joining its branches."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from ....stream.git.merges import merged_count
from ....stream.history import Text
from ...text.line_diff import changed_line_ranges
from ...text.lines import as_given, as_str


def _lines(text: str) -> list[str]:
    return text.removesuffix("\n").split("\n") if text else []


def before_own_changes(base: Text, sides: Sequence[Text], merged: Text) -> Text | None:
    """The merged text less the lines that the merge wrote, and with those that it dropped. None if there are none.

    Lines are counted, and not merged again, since another line diff than git's would find conflicts where git had none.
    """
    new, olds = as_str(merged), list(map(as_str, sides))
    at_base, in_merge, *in_sides = (Counter(_lines(text)) for text in (as_str(base), new, *olds))
    changed = {line for own in (in_merge, *in_sides) for line, _ in own.items() ^ at_base.items()}
    surplus = Counter[str]()  # below 0 for a line that was dropped
    for line in changed:
        surplus[line] = in_merge[line] - merged_count(at_base[line], [own[line] for own in in_sides], in_merge[line])
    # The counts of blank lines and brackets can mislead, where both sides made one change and one of them another.
    if not any(count and any(map(str.isalnum, line)) for line, count in surplus.items()):
        return None
    lines, written, dropped = _lines(new), set[int](), defaultdict[int, list[str]](list)
    for old in olds:
        old_lines = _lines(old)
        for low, high, start, end in changed_line_ranges(old, new):
            for line in old_lines[low:high]:
                if surplus[line] < 0:
                    surplus[line] += 1
                    dropped[start].append(line)
            for k in range(start, end):
                if surplus[lines[k]] > 0 and k not in written:
                    surplus[lines[k]] -= 1
                    written.add(k)
    kept = ([] if k in written else [line] for k, line in enumerate(lines))
    before = "".join(f"{line}\n" for k, own in enumerate([*kept, []]) for line in (*dropped[k], *own))
    before = before if not new or new.endswith("\n") else before.removesuffix("\n")
    return as_given(before, isinstance(merged, bytes))
