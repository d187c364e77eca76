"""The one rule for which files are binary. Only a whole file can be: in a record or a line, a NUL is a character."""

from ..errors import HistoryError
from ..history import Text
from ..options import Options
from .encoding import file_in_utf8
from .inputs import Input

# As in git, a file is binary if it has a NUL among this many bytes at its start.
_SAMPLE_BYTES = 8000


def is_binary(text: Text) -> bool:
    """For a file that has been decoded, so that the NULs of UTF-16 are gone."""
    start = text[:_SAMPLE_BYTES]
    return b"\0" in (start if isinstance(start, bytes) else start.encode(errors="replace")[:_SAMPLE_BYTES])


def is_binary_as_stored(data: bytes, options: Options) -> bool:
    try:
        return is_binary(data) and is_binary(b"".join(file_in_utf8(Input("", [data]), options).chunks()))
    except HistoryError:  # it only starts like UTF-16
        return True
