"""Recognise a document that git tracks, whose history is in git and not in its lines."""

import os
import warnings
from contextlib import ExitStack

from ..errors import HistoryError
from ..io.compression import unpacked
from ..io.encoding import head_of
from ..io.inputs import open_input
from ..io.prolog import export_prolog
from .documents import SAMPLE_BYTES, are_unrelated, is_document
from .histories import read_history
from .recognition import format_by_content, format_by_name


def _has_related_records(path: str, encoding: str | None) -> bool:
    try:
        with warnings.catch_warnings(action="ignore"), read_history(path, encoding=encoding) as history:
            return not are_unrelated(history)
    except HistoryError:
        return False


def _may_be_history(path: str, encoding: str | None, has_document_name: bool) -> bool:
    with ExitStack() as resources:
        source, name = unpacked(open_input(path, resources), resources)
        head, is_whole = head_of(source, encoding, SAMPLE_BYTES), len(source.peek(SAMPLE_BYTES)) < SAMPLE_BYTES
    named = format_by_name(name)
    if export_prolog(head) or (named == "jsonl" and head.lstrip().startswith('"')):
        return True
    if named or format_by_content(head):
        return not _is_tracked(path) or _has_related_records(path, encoding)
    sample = head.encode()
    return not (has_document_name or is_document(sample) or (is_whole and len(sample.splitlines()) < 2))


def _is_tracked(path: str) -> bool:
    from ..git.command import Git

    folder, file = os.path.split(path)
    return bool(Git(folder or os.curdir, path, GIT_LITERAL_PATHSPECS="1").run("ls-files", "--", file))


def is_tracked_document(path: str, encoding: str | None, has_document_name: bool = False) -> bool:
    """Also for one that is only in git, because it was deleted or the repository is bare."""
    try:
        if os.path.lexists(path):
            return os.path.isfile(path) and not _may_be_history(path, encoding, has_document_name) and _is_tracked(path)
        from ..git.repository import Repository

        repository = Repository(path)
        return bool(repository.run("rev-list", "-1", "--first-parent", "HEAD", "--", repository.path))
    except HistoryError:  # whatever is wrong with the file, its reader will say so
        return False
