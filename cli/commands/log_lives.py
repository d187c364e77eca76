"""`bdiff log --passages` and `--sentence`: what became of all the text, and of one sentence."""

import json
from argparse import Namespace
from collections.abc import Container, Iterable
from functools import cache

from ...errors import BadInputError
from ...report.origins.log.commit_edits import CommitEdits
from ...report.origins.log.reverts import RevertFinder
from ...report.text.lines import as_str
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
    is_json, most = arguments.format == "json", DEFAULT_COUNT if picking.most is None else picking.most
    picking = picking if is_json else picking._replace(most=None)
    if picking.filters or picking.most is not None:
        every = list(lives)
        details = [life.details for life in every]
        check_known(picking, [history.final_version, *details])
        lives = map(every.__getitem__, picking.places_among(details, file.graph if file else None))
    if is_json:
        about = cache(lambda *details: details_of(Version("", *details)))
        _write_json(
            {"text": as_str(life.text), "version": life.version, **about(*life[1:6]), "in": life.ins, "out": life.outs}
            for life in lives
        )
    else:
        title = opened.title + opened.range_note
        present(drawing_from(arguments), lambda screen: draw_passages(lives, lengths, most, title, screen))


def run_sentence(opened: OpenedHistory, tracing: Tracing, picking: Picking, arguments: Namespace) -> None:
    from ...report.origins.log.wordings import wording_edits, wordings
    from ..show.edits import show_edits

    history, file = opened.history, git_file_of(opened.history)
    if isinstance(history.final, bytes):
        raise BadInputError("--sentence needs text, so it cannot go with --bytes")
    with raising_on_signal(), ProgressBar("Searching", lambda: len(history)) as bar:
        every = wordings(history.versions(), arguments.sentence, _skipped(history, picking), bar.advance)
        commits = CommitEdits(file, history.final_version) if file and not arguments.first_parent else None
        edits = list(wording_edits(every, commits))
    details = [edit.details for edit in edits]
    check_known(picking, [history.final_version, *details])
    picked = picking.places_among(details, file.graph if file else None)
    if arguments.format == "json":
        _write_json(
            {"version": every[k].version, **details_of(details[k]), "text": every[k].text or None}
            | ({"merged_in": edits[k].merged_in} if edits[k].merged_in else {})
            for k in picked
        )
    if arguments.html is not None or arguments.format != "json":
        request = request_from(arguments, Source())
        request = request._replace(comparing=request.comparing._replace(kind="prose"), context=_WHOLE_SENTENCE)
        show_edits(map(edits.__getitem__, picked), opened.title, file.repository if file else None, request)
