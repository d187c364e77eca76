"""The public functions, on bytes, paths and open files."""

import io
import os
import stat
from collections.abc import Callable, Iterable
from contextlib import ExitStack, suppress
from typing import TYPE_CHECKING, Any, Protocol

from ..errors import BadInputError
from ..stream.io.inputs import Input, Location, Stored, open_input
from .errors import PatchError, unchecked
from .formats import DELTA_MAGIC, PATCH_FORMATS, VCDIFF_MAGIC, is_patch, is_signature, wrong_format

if TYPE_CHECKING:
    from .vcdiff.writer import PatchForm

DEFAULT_MAX_SIZE = 1 << 40

Content = bytes | bytearray | memoryview | Location | Input
PatchProgress = Callable[[int, int | None], object]


class Writable(Protocol):
    def write(self, data: Any, /) -> object: ...


def opened_inputs(contents: dict[str, Content], resources: ExitStack) -> list[Input]:
    if len(contents) > 1 and all(isinstance(content, str) and content == "-" for content in contents.values()):
        raise BadInputError(f"{' and '.join(contents)} cannot both be standard input")
    inputs = []
    for role, content in contents.items():
        if isinstance(content, bytes | bytearray | memoryview):
            stored = Stored(io.BytesIO(content), 0, memoryview(content).nbytes)
            inputs.append(Input(role, stored.chunks(), stored))
        else:
            inputs.append(open_input(content, resources, role))
    return inputs


def _counter(progress: PatchProgress | None, *sources: Stored | None) -> Callable[[int], None]:
    done, total = 0, sum(source.size for source in sources if source) if all(sources) else None

    def advance(count: int) -> None:
        nonlocal done
        done += count
        if progress is not None:
            progress(done, total)

    return advance


def _write_all(parts: Iterable[bytes], output: Writable) -> None:
    for part in filter(None, parts):
        output.write(part)


def _vcdiff_form(format: str, compress: bool) -> "PatchForm | None":
    if format not in PATCH_FORMATS:
        raise BadInputError(f"the format must be one of {', '.join(PATCH_FORMATS)}, not {format!r}")
    if compress and format != "vcdiff":
        raise BadInputError(f"--compress goes only with --format vcdiff, since {format} has no compression")
    if format == "rdiff":
        return None
    from .vcdiff.writer import PatchForm

    return PatchForm(format == "vcdiff", compress)


def write_patch(
    old: Content,
    new: Content,
    output: Writable,
    *,
    format: str = "vcdiff",
    compress: bool = False,
    progress: PatchProgress | None = None,
) -> None:
    """Write the patch from `old` to `new`. `progress` gets the bytes read so far, and their total if it is known."""
    from .vcdiff.source_buffer import Sizes

    form = _vcdiff_form(format, compress)
    with ExitStack() as resources:
        source, target = opened_inputs({"OLD": old, "NEW": new}, resources)
        stored = source.store(resources)
        advance = _counter(progress, stored, target.stored)
        if form is None:
            from .librsync.writer import delta_parts
            from .vcdiff.matching import stretches_copied_from_old

            _write_all(delta_parts(stretches_copied_from_old(stored, target.chunks(), advance, Sizes())), output)
        else:
            from .vcdiff.writer import patch_parts

            _write_all(patch_parts(stored, target.chunks(), advance, Sizes(), form), output)


def _size_of(content: Content, source: Input) -> int | None:
    """None for a pipe. An empty file is not `stored`, but its size is known."""
    if source.stored is not None or source.peek(1):
        return source.stored and source.stored.size
    with suppress(OSError, AttributeError):
        place: Any = 0 if content == "-" else content
        return 0 if stat.S_ISREG(os.stat(place.fileno() if hasattr(place, "fileno") else place).st_mode) else None
    return None


def write_signature(
    old: Content,
    output: Writable,
    *,
    hash: str = "blake2",
    rollsum: str = "rabinkarp",
    block_size: int = 0,
    sum_size: int = 0,
    progress: PatchProgress | None = None,
) -> None:
    """The same bytes as rdiff writes. A size of 0 is its default, and a `sum_size` of -1 the least that is safe."""
    from .librsync.signature import chosen_kind, signature_parts

    with ExitStack() as resources:
        (source,) = opened_inputs({"OLD": old}, resources)
        kind = chosen_kind(hash, rollsum, block_size, sum_size, _size_of(old, source))
        _write_all(signature_parts(source.chunks(), kind, _counter(progress, source.stored)), output)


def write_patch_from_signature(
    signature: Content,
    new: Content,
    output: Writable,
    *,
    format: str | None = None,
    compress: bool = False,
    progress: PatchProgress | None = None,
) -> None:
    """Write the patch to `new` from the file that has this signature. By default it is a guarded VCDIFF patch."""
    from .librsync.search import copied_stretches
    from .librsync.signature import read_signature

    form = _vcdiff_form(format or "vcdiff", compress)
    with ExitStack() as resources:
        source, target = opened_inputs({"SIG": signature, "NEW": new}, resources)
        if not is_signature(source) and is_signature(target):
            raise PatchError(f"{source.name} is not a signature, but {target.name} is: SIG comes first")
        stretches = copied_stretches(*read_signature(source), target.chunks(), _counter(progress, target.stored))
        if form is None:
            from .librsync.writer import delta_parts

            _write_all(delta_parts(stretches), output)
        else:
            from .vcdiff.source_buffer import Sizes
            from .vcdiff.writer import located_patch_parts

            _write_all(located_patch_parts(stretches, Sizes(), form), output)


def write_applied(
    old: Content,
    patch: Content,
    output: Writable,
    *,
    max_size: int = DEFAULT_MAX_SIZE,
    replaces_old: bool = False,
    progress: PatchProgress | None = None,
) -> None:
    """Write the file that `patch` makes of `old`. A PatchError may come after some of it has been written.

    If the result `replaces_old`, a patch that would not notice the wrong one is refused.
    """
    with ExitStack() as resources:
        source, patch_input = opened_inputs({"OLD": old, "PATCH": patch}, resources)
        if is_patch(source) and not is_patch(patch_input):
            raise PatchError(f"{patch_input.name} is not a patch, but {source.name} is: OLD comes first")
        head = patch_input.peek(len(DELTA_MAGIC))
        if head and VCDIFF_MAGIC.startswith(head[: len(VCDIFF_MAGIC)]):
            from .vcdiff.container import Patch
            from .vcdiff.reader import PatchReader

            reader = PatchReader(source.store(resources), source.name, Patch(patch_input, resources), max_size)
            size: int | None = reader.size
            pieces, is_checked = reader.output(resources), reader.is_checked
        elif head and DELTA_MAGIC.startswith(head):
            from .librsync.reader import DeltaReader

            delta = DeltaReader(source.store(resources), source.name, patch_input, max_size)
            size, pieces, is_checked = delta.size, delta.output(), False
        else:
            raise wrong_format(patch_input, "a VCDIFF patch or an rdiff delta", source.name)
        if replaces_old and not is_checked:
            raise unchecked(patch_input.name, source.name)
        done = 0
        for piece in pieces:
            output.write(piece)
            done += len(piece)
            if progress is not None:
                progress(done, size)


def make_patch(old: Content, new: Content, *, format: str = "vcdiff", compress: bool = False) -> bytes:
    write_patch(old, new, output := io.BytesIO(), format=format, compress=compress)
    return output.getvalue()


def make_signature(
    old: Content, *, hash: str = "blake2", rollsum: str = "rabinkarp", block_size: int = 0, sum_size: int = 0
) -> bytes:
    write_signature(old, output := io.BytesIO(), hash=hash, rollsum=rollsum, block_size=block_size, sum_size=sum_size)
    return output.getvalue()


def make_patch_from_signature(
    signature: Content, new: Content, *, format: str | None = None, compress: bool = False
) -> bytes:
    write_patch_from_signature(signature, new, output := io.BytesIO(), format=format, compress=compress)
    return output.getvalue()


def apply_patch(old: Content, patch: Content, *, max_size: int = DEFAULT_MAX_SIZE) -> bytes:
    write_applied(old, patch, output := io.BytesIO(), max_size=max_size)
    return output.getvalue()
