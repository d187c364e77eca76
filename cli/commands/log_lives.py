"""`bdiff log --passages` and `--sentence`: what became of all the text, and of one sentence."""

import json
from argparse import Namespace
from collections.abc import Container, Iterable, Iterator, Mapping
from functools import cache

from ...errors import BadInputError
from ...report.origins.log.commit_edits import CommitEdits
from ...report.origins.log.passages import PassageLife, passages, traced_passages
from ...report.origins.log.reverts import RevertFinder
from ...report.origins.log.wordings import wording_edits, wordings
from ...report.origins.words.stepping import HistoryTracer
from ...report.render.terminal.passages import DEFAULT_COUNT, draw_passages
from ...report.text.lines import as_str
from ...stream.detect.source import Source
from ...stream.git import git_file_of
from ...stream.history import History, Version, details_of
from ..output import write_out
from ..signals import raising_on_signal
from ..sources.edits import Picking, check_known
from ..sources.tracing import OpenedHistory, Tracing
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


def _as_json(fields: Mapping[str, object]) -> str:
    return json.dumps(fields, separators=(",", ":"))


def _passage_lines(lives: Iterable[PassageLife], count: int) -> Iterator[str]:
    """Put together from parts that are spelled once, since a long history has millions of them."""
    about = cache(lambda version, *details: _as_json({"version": version, **details_of(Version("", *details))})[1:-1])
    numeral = list(map(str, range(count))).__getitem__
    for life in lives:
        ins, outs = ",".join(map(numeral, life.ins)), ",".join(map(numeral, life.outs))
        yield f'{{"text":{json.dumps(as_str(life.text))},{about(*life[:6])},"in":[{ins}],"out":[{outs}]}}\n'


def run_passages(opened: OpenedHistory, tracing: Tracing, picking: Picking, arguments: Namespace) -> None:
    history, file = opened.history, git_file_of(opened.history)
    passages(["a b", "c d"])  # any compiling happens here, where Ctrl-C still ends it at once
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
        write_out(_passage_lines(lives, len(lengths)))
    else:
        title = opened.title + opened.range_note
        present(drawing_from(arguments), lambda screen: draw_passages(lives, lengths, most, title, screen))


def run_sentence(opened: OpenedHistory, tracing: Tracing, picking: Picking, arguments: Namespace) -> None:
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
        merges = ({"merged_in": edit.merged_in} if edit.merged_in else {} for edit in edits)
        objects = [
            {"version": one.version, **details_of(own), **merge, "text": one.text or None}
            for one, own, merge in zip(every, details, merges, strict=True)
        ]
        write_out(_as_json(objects[k]) + "\n" for k in picked)
    if arguments.html is not None or arguments.format != "json":
        request = request_from(arguments, Source())
        request = request._replace(comparing=request.comparing._replace(kind="prose"), context=_WHOLE_SENTENCE)
        show_edits(map(edits.__getitem__, picked), opened.title, file.repository if file else None, request)
