"""All that `bdiff show` was asked for."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from ...report.compare.view import ComparisonOptions
from ...report.render.layout.captions import Heading
from ...report.render.layout.options import DEFAULT_CONTEXT
from ...stream.change import Change
from ...stream.detect.source import Source
from ..sources.external_diff import GitCall
from ..terminal.drawing import Drawing


class ShowRequest(NamedTuple):
    source: Source
    drawing: Drawing
    format: str = "auto"  # or json, unified, markdown, stat or color-only
    comparing: ComparisonOptions = ComparisonOptions()
    context: int = DEFAULT_CONTEXT
    link_format: str | None = None  # of hyperlinks, if a flag gives it
    only_context: bool = False  # whether a page holds no more text than a terminal draws
    at: str | None = None
    to: str | None = None
    exit_code: bool = False
    git_call: GitCall | None = None
    live: bool = False


class PairNames(NamedTuple):
    """What two versions are called. They are drawn under this heading, with no list of files."""

    heading: Heading
    old: str = ""
    new: str = ""
    details: dict[str, int | str] | None = None  # of the new one, for JSON


class Resolved(NamedTuple):
    """What a request names. Two versions are a change of one file, whose two sides have the same path."""

    parts: Iterable[str | Change]  # made as they are asked for. The text between the changes is passed on
    title: str = ""
    pair: PairNames | None = None
    check: Callable[[], None] | None = None  # raises, once all is written, if the input was damaged
    folder: str | None = None  # that the new paths start from, if it is not the top of the repository
