"""Open a source whose versions are to be used as they arrive, for `--live` and `--final`."""

import os
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import chain

from ...errors import BadInputError
from ...stream.detect.arriving import open_arrivals
from ...stream.history import History, Version
from ...stream.io.encoding import Decoder
from ...stream.io.files import check_one_standard_input, whole_text
from ...stream.io.inputs import Input, name_of, open_input
from ...stream.records.arriving import Arrivals
from .opening import check_has_input, open_history
from .source import Source


def _arrivals(source: Source, resources: ExitStack) -> Arrivals | Input | None:
    if source.git is not None or source.rev is not None or source.worktree or len(source.files) > 1:
        return None
    check_has_input(source)
    return open_arrivals(source.inputs[0], source.selection, source.options, resources)


def live_versions(source: Source, resources: ExitStack) -> Iterator[Version]:
    if (arrivals := _arrivals(source, resources)) is None:
        raise BadInputError("--live reads one pipe or file, so it cannot go with git or with several files")
    if isinstance(arrivals, Input):
        raise BadInputError(
            f"--live takes lines, NUL-separated versions or JSON Lines, in the order given; {arrivals.name} needs"
            " reading to its end first (--from lines reads it as lines)"
        )
    return chain.from_iterable(arrivals)


def final_version(path: str, source: Source) -> Version:
    check_one_standard_input([path, *source.inputs])
    with ExitStack() as resources:
        text = whole_text(open_input(path, resources), source.options, Decoder(source.options))
    return Version(text, name=name_of(path))


def past_versions(source: Source, resources: ExitStack) -> Arrivals | History:
    """A form that has to be put in order is read whole, as usual."""
    arrivals = _arrivals(source, resources)
    if arrivals is not None and not isinstance(arrivals, Input):
        return arrivals
    # A file that lies whole on disk is opened again, since its name may say what it holds.
    opened = arrivals if arrivals and (source.inputs[0] == "-" or not os.path.isfile(source.inputs[0])) else None
    return resources.enter_context(open_history(source, opened, least_versions=1))
