"""`bdiff log --passages` and `--sentence`: what became of all the text, and of one sentence."""

import json
from argparse import Namespace
from collections.abc import Container, Iterable, Iterator
from functools import cache
from itertools import pairwise

from ...report.origins.log.picked_edits import ListedEdit, as_sought
from ...report.origins.log.reverts import RevertFinder
from ...report.text.lines import as_str
from ...stream.change import FileChange, Hunk
from ...stream.detect.source import Source
from ...stream.git import git_file_of
from ...stream.history import History, Version, details_of
from ..output import open_output, write_all
from ..signals import raising_on_signal
from ..sources.edits import Picking, check_known
from ..sources.tracing import OpenedHistory, Tracing, compile_blame
from ..terminal.pager import present
from ..terminal.progress import ProgressBar
from .flags import drawing_from
from .view_flags import request_from

_WHOLE_SENTENCE = 99  # as lines of context, so that none of a wording is left out


def _skipped(history: History, picking: Picking) -> Container[int]:
    """The reverts and what they undid, if those are not wanted."""
    reverts = RevertFinder()
    for text in history if picking.no_reverted else ():
        reverts.read(text)
    return {*reverts.reverts, *reverts.undone()}


def _write_json(objects: Iterable[dict[str, object]]) -> None:
    encoder = json.JSONEncoder(separators=(",", ":"), check_circular=False)
    with open_output(None) as output:
        write_all(output, (encoder.encode(fields) + "\n" for fields in objects))


def run_passages(opened: OpenedHistory, tracing: Tracing, picking: Picking, arguments: Namespace) -> None:
    from ...report.origins.log.passages import traced_passages
    from ...report.origins.words.stepping import HistoryTracer
    from ...report.render.terminal.passages import DEFAULT_COUNT, draw_passages

    history, file = opened.history, git_file_of(opened.history)
    compile_blame("most")
    with raising_on_signal(), ProgressBar("Tracing", lambda: len(history)) as bar:
        tracer = HistoryTracer(history, tracing.B, tracing.ignore_revs, tracing.ignore_revs_files)
        lives, lengths = traced_passages(tracer, _skipped(history, picking), bar.advance)
    if picking.filters:
        every = list(lives)
        details = [life.details for life in every]
        check_known(picking, [history.final_version, *details])
        lives = map(every.__getitem__, picking._replace(most=None).places_among(details, file.graph if file else None))
    if arguments.format == "json":
        about = cache(lambda *details: details_of(Version("", *details)))
        _write_json(
            {"text": as_str(life.text), "version": life.version, **about(*life[1:6]), "in": life.ins, "out": life.outs}
            for life in lives
        )
    else:
        most, title = DEFAULT_COUNT if picking.most is None else picking.most, opened.title + opened.range_note
        present(drawing_from(arguments), lambda screen: draw_passages(lives, lengths, most, title, screen))


def run_sentence(opened: OpenedHistory, tracing: Tracing, picking: Picking, arguments: Namespace) -> None:
    from ...report.origins.log.wordings import Wording, wordings
    from ..show.edits import show_edits

    history, file = opened.history, git_file_of(opened.history)
    with raising_on_signal(), ProgressBar("Searching", lambda: len(history)) as bar:
        wanted = as_sought(arguments.sentence, history.final)
        every = wordings(history.versions(), wanted, _skipped(history, picking), bar.advance)
    check_known(picking, [history.final_version, *(one.details for one in every)])
    steps = list(pairwise([every[0]._replace(text=""), *every]))
    steps = [steps[k] for k in picking.places_among([one.details for one in every], file.graph if file else None)]

    def edits(steps: list[tuple[Wording, Wording]]) -> Iterator[ListedEdit]:
        for old, new in steps:
            hunk = Hunk(old.text and f"{old.text}\n", new.text and f"{new.text}\n")
            yield ListedEdit(new.version, new.details, None, [FileChange("", "", [hunk])])

    if arguments.format == "json":
        _write_json({"version": new.version, **details_of(new.details), "text": new.text or None} for _, new in steps)
    if arguments.html is not None or arguments.format != "json":
        request = request_from(arguments, Source())
        request = request._replace(comparing=request.comparing._replace(kind="prose"), context=_WHOLE_SENTENCE)
        show_edits(edits(steps), opened.title, file.repository if file else None, request)
