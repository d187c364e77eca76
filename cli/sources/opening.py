"""Open the history that a source names."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain

from ...errors import BadInputError
from ...stream.detect.histories import arrivals_in, history_in, open_source
from ...stream.detect.rules import decide
from ...stream.detect.source import Reading, Source, has_standard_input
from ...stream.history import History, Version
from ..signals import raising_on_signal
from ..terminal.progress import ProgressBar


@contextmanager
def _waiting_for(source: Source) -> Iterator[None]:
    """No progress bar is drawn over someone who types, or beside a command that writes as its input arrives."""
    is_typed = "-" in source.inputs and not has_standard_input()
    with (
        raising_on_signal(),
        ProgressBar("Reading", wanted=not (is_typed or source.growing_flag or source.job == "show")),
    ):
        yield


def reading_of(source: Source, resources: ExitStack) -> Reading:
    with _waiting_for(source):
        return decide(source, resources)


def history_of(reading: Reading, resources: ExitStack) -> History:
    """It ends with `resources`, which are those of the reading."""
    with _waiting_for(reading.source._replace(job="main", growing_flag=None)):
        return History(history_in(reading, resources), ExitStack())


def open_history(source: Source) -> History:
    with _waiting_for(source):
        return open_source(source)


def live_versions(source: Source, resources: ExitStack) -> Iterable[Version]:
    reading = reading_of(source._replace(growing_flag="--live"), resources)
    if not reading.opened:
        raise BadInputError("--live reads one pipe or file, so it cannot go with git or with several files")
    arrivals = arrivals_in(reading)
    return history_of(reading, resources).versions() if arrivals is None else chain.from_iterable(arrivals)
