"""`show --live`: each version against the one before it, as soon as it has arrived."""

from collections.abc import Iterator
from contextlib import ExitStack

from ...errors import BadInputError
from ...report.render.layout.captions import Heading, described
from ...report.render.layout.display_text import one_line
from ...stream.history import Text, details_of
from ...stream.io.inputs import name_of
from ..sources.opening import live_versions
from .request import PairNames, Resolved, ShowRequest
from .versions import as_change


def resolve_live(request: ShowRequest, resources: ExitStack) -> Iterator[Resolved]:
    others = {"--at": request.at, "--to": request.to, "--html": request.drawing.html, "--staged": request.source.staged}
    for flag in (flag for flag, value in (others | {"--color-only": request.format == "color-only"}).items() if value):
        raise BadInputError(f"--live draws every version as it arrives, so it cannot go with {flag}")
    past: Text | None = None
    for number, version in enumerate(live_versions(request.source, resources)):
        name = version.name or name_of(request.source.inputs[0])
        if version.text != (past := past or version.text[:0]):
            old, new = (prefix * (request.format == "unified") + name for prefix in ("a/", "b/"))
            heading = Heading(f"{one_line(name)}: {described(number, version)}")
            names = PairNames(heading, old, new, {"version": number} | details_of(version))
            yield as_change(past, version.text, False, names, request)
        past = version.text
