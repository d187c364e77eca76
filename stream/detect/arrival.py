"""Tell from the first version of a pipe whether the others can be used as they arrive."""

from contextlib import ExitStack

from ..errors import HistoryError
from ..io.encoding import head_of
from ..io.inputs import Input
from .recognition import OpenedInput
from .source import Source


def _can_arrive(opened: OpenedInput, source: Source) -> bool:
    selection, head = source.selection, opened.head
    format = opened.format_for(selection)
    if selection.newest_first or (format != "nul" and "\r" in head.rstrip() and "\n" not in head):
        return False  # only the end shows whether a lone CR ends lines
    if format == "json" or (selection.format == "auto" and opened.starts_like_json):
        from ..records.json_records import is_one_record

        return is_one_record(
            head_of(opened.source, opened.encoding, source.max_version_size).lstrip().partition("\n")[0]
        )
    return format in ("lines", "nul", "jsonl") and not (
        selection.format == "auto" and head.lstrip().startswith(("<?", "<!--"))
    )


def opened_to_arrive(packed: Input, source: Source, resources: ExitStack) -> OpenedInput:
    """Its `source.until` is set if they can. A file lies there whole, and so is read as any other is."""
    packed.until = b"" if packed.stored else b"\0" if source.selection.format == "nul" else b"\n\0"
    opened = OpenedInput(packed, source.options.encoding, resources)
    if not packed.until or _can_arrive(opened, source):
        return opened
    if source.growing_flag == "--live":
        cause = f"{opened.name} needs reading to its end first (--from lines reads it as lines)"
        raise HistoryError(f"--live takes lines, NUL-separated versions or JSON Lines, in the order given; {cause}")
    return OpenedInput(Input(opened.name, opened.source.chunks()), opened.encoding, resources)
