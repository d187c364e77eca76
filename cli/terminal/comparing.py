"""The wait for a comparison."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from ...native.prebuilt import has_library
from ..signals import raising_on_signal
from .progress import ProgressBar


@cache
def _load_kernels() -> None:
    """Any compiling happens here, where Ctrl-C still ends it at once."""
    if not has_library():
        from ...pipeline.functions import diff
        from ...report.compare.whole_change import view_of

        view_of("a", diff("a", "b").ops)


@contextmanager
def comparing(with_bar: bool = True) -> Iterator[None]:
    _load_kernels()
    with raising_on_signal(), ProgressBar("Comparing", wanted=with_bar):
        yield
