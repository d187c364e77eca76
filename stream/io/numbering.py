"""Notice numbered files that are not in the order of their numbers, as when a shell puts v10.txt before v2.txt."""

import re
from collections.abc import Sequence

from ..errors import warn


def _sorting(pieces: list[str | None]) -> str:
    """A command for the names with these pieces, and a number in place of each None."""
    import shlex

    pattern = "".join("*" if piece is None else piece and shlex.quote(piece) for piece in pieces)
    if "'" in pattern:  # the shell would split such names
        return f"run ls {pattern} | sort -V | tr '\\n' '\\0' | xargs -0 bdiff"
    return f"write $(ls {pattern} | sort -V)"


def warn_if_out_of_order(names: Sequence[str], newest_first: bool) -> None:
    """`names` are as they were given."""
    parts = [re.split(r"([0-9]{1,18})", name) for name in names]
    if len({tuple(split[::2]) for split in parts}) > 1 or len(set(names)) < len(names):
        return
    numbers = [list(map(int, split[1::2])) for split in parts]
    # People name two files in either order on purpose, but not in the one that only a shell would choose.
    if numbers == sorted(numbers, reverse=newest_first) or (len(names) == 2 and names[0] > names[1]):
        return
    if newest_first and numbers == sorted(numbers):  # as rotated logs and backups are numbered
        return
    final, highest = names[0 if newest_first else -1], names[numbers.index(max(numbers))]
    pieces = [one if all(split[k] == one for split in parts) else None for k, one in enumerate(parts[0])]
    advice = "add --newest-first" if numbers == sorted(numbers, reverse=True) else _sorting(pieces)
    outcome = f"{final} is the final version" + f", not {highest}" * (final != highest)
    warn(f"the files are read in the order given, so {outcome}; for the order of their numbers, {advice}")
