"""Notice numbered files that are not in the order of their numbers, as when a shell puts v10.txt before v2.txt."""

import re
from collections.abc import Sequence

from .errors import warn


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
    pattern = "".join(one if all(split[k] == one for split in parts) else "*" for k, one in enumerate(parts[0]))
    advice = "add --newest-first" if numbers == sorted(numbers, reverse=True) else f"write $(ls {pattern} | sort -V)"
    outcome = f"{final} is the final version" + f", not {highest}" * (final != highest)
    warn(f"the files are read in the order given, so {outcome}; for the order of their numbers, {advice}")
