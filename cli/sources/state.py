"""Bring the state of `blame --state` and `log --state` up to date."""

import os
from collections.abc import Generator, Iterable

from ...errors import BadInputError
from ...report.origins.authorship import Authorship, StateConflictError
from ...report.origins.continuing import Continuation
from ...report.origins.log.rows import LogRow
from ...stream.history import History, Text, Version, source_of
from ...stream.io.inputs import name_of
from ..output import check_output
from ..signals import holding_signals, raising_on_signal
from ..terminal.progress import ProgressBar
from .tracing import Tracing

_LIVE_SECONDS = 2  # that a live run waits for its turn to save. Signals wait too, so that its versions are not lost


def check_state(tracing: Tracing, html: str | None, needs_texts: Iterable[str]) -> None:
    """Before any work, and before a live input is used up."""
    for flag in needs_texts:
        raise BadInputError(f"{flag} needs the texts of past versions, which a state does not hold; leave out --state")
    path = tracing.state or ""
    if path == "-" or (os.path.exists(path) and not os.path.isfile(path)):
        raise BadInputError(f"--state needs a plain file, which {path} is not")
    check_output("--state", path, tracing.source.inputs, html)
    if tracing.ignore_revs or tracing.ignore_revs_files:
        raise BadInputError("--state is not for a file in git, so it cannot go with flags that ignore commits")


def _loaded(tracing: Tracing) -> tuple[Authorship, Continuation]:
    authorship = Authorship(tracing.B) if tracing.state is None else Authorship.load(tracing.state, B=tracing.B)
    return authorship, Continuation(authorship, name_of(tracing.source.inputs[0]), tracing.state or "")


def updated_state(tracing: Tracing, history: History, needs_texts: str | None) -> Authorship:
    """`needs_texts` is a flag that needs the whole history, if one was given."""
    assert tracing.state is not None
    while True:
        authorship, continuation = _loaded(tracing)
        saved = len(authorship)
        continuation.follows = None if tracing.source.selection.allow_gaps else source_of(history).follows
        with raising_on_signal(), ProgressBar("Tracing") as bar:
            for version in continuation.unsaved(history):
                continuation.take(version)
                bar.advance()
            continuation.finish()
            if needs_texts and continuation.given < len(authorship):
                raise BadInputError(f"{needs_texts} needs texts that a state does not hold; give the whole history")
            try:
                if len(authorship) > saved:
                    authorship.save(tracing.state)
            except StateConflictError:
                continue  # from what the other run saved
        return authorship


def _save_live(authorship: Authorship, path: str) -> None:
    try:
        authorship.save(path, timeout=_LIVE_SECONDS)
    except (StateConflictError, TimeoutError) as error:
        # A pipe cannot be read again, so what came through it is kept beside the state.
        authorship.save(other := f"{path}.{os.getpid()}")
        raise BadInputError(f"{error}; the state of this run is in {other}") from None


def live_rows(tracing: Tracing, versions: Iterable[Version]) -> Generator[tuple[LogRow, Text], None, None]:
    """Each with its text. The state is saved when they end, for whatever reason, or when this is closed."""
    authorship, continuation = _loaded(tracing)
    saved = len(authorship)
    try:
        for version in versions:
            with holding_signals():  # half of a version must not be saved
                number = continuation.take(version)
            yield authorship.row(number), version.text
        continuation.finish()
    except MemoryError:  # which may have come in the middle of a version
        saved = len(authorship)
        raise
    finally:
        if tracing.state is not None and len(authorship) > saved:
            with holding_signals():
                _save_live(authorship, tracing.state)
