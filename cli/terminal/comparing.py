"""The wait for a comparison."""

from collections.abc import Iterator
from contextlib import contextmanager

from ...native.prebuilt import has_library
from ..signals import raising_on_signal
from .progress import ProgressBar


@contextmanager
def comparing(with_bar: bool = True) -> Iterator[None]:
    if not has_library():
        from ...pipeline.functions import diff
        from ...report.compare.whole_change import view_of

        # Any compiling happens here, where Ctrl-C still ends it at once.
        view_of("a", diff("a", "b").ops)
    with raising_on_signal(), ProgressBar("Comparing", wanted=with_bar):
        yield
