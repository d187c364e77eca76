"""Turn an input into UTF-8, which is all that the readers have to know."""

import codecs
from collections.abc import Callable, Iterator

from ..errors import HistoryError, warn
from ..history import Text
from ..options import Options
from .inputs import Input

# So much of the start decides the format. With less, a long first version hides what follows it.
SAMPLE_SIZE = 1 << 16
# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
LONGEST_MARK = 4


def codec_name(encoding: str) -> str:
    try:
        "".encode(encoding)  # refuses codecs that are not text encodings, such as base64
        name = codecs.lookup(encoding).name
    except (LookupError, ValueError):
        raise HistoryError(f"{encoding!r} is not a known text encoding") from None
    return "utf-8" if name == "utf-8-sig" else name


def mark_in(start: bytes) -> bytes:
    return next(filter(start.startswith, _MARKS), b"")


def encoding_notes(old_mark: bytes, new_mark: bytes, is_same_text: bool) -> list[str]:
    """For two versions of a file, since their texts do not show how they were saved."""
    old, new = (f"{_MARKS[mark].upper()} with a mark" if mark else "no mark" for mark in (old_mark, new_mark))
    start = "the same text, with" if is_same_text else "also"
    return [f"{start} another encoding or byte-order mark: {old} → {new}"] if old != new else []


def _encoding_of(mark: bytes, chosen: str | None) -> str | None:
    """A byte-order mark decides, and then the caller's choice."""
    return _MARKS.get(mark) or (f"{chosen}-le" if chosen in ("utf-16", "utf-32") else chosen)


def head_of(source: Input, chosen: str | None, size: int = SAMPLE_SIZE) -> str:
    """The start of the text, decoded well enough to recognise a format."""
    mark = mark_in(sample := source.peek(size))
    return sample[len(mark) :].decode(_encoding_of(mark, chosen) or "utf-8", "replace")


def to_utf8(source: Input, chosen: str | None, declared: str | None = None) -> Input:
    """`declared` is what the text says of itself, which counts only if nothing else tells."""
    encoding = _encoding_of(mark := mark_in(source.peek(LONGEST_MARK)), chosen)
    source.skip(len(mark))
    # A declaration that could be read as ASCII is not in UTF-16, whatever it says: the file was saved again.
    if encoding is None and declared and not declared.lower().startswith(("utf", "ucs", "unicode")):
        encoding = codec_name(declared)
    if encoding is None or encoding == "utf-8":
        return source
    return source.with_chunks(_transcode(source, encoding, len(mark)))


def file_in_utf8(source: Input, options: Options) -> Input:
    """For a version that is a whole file."""
    return source if options.as_bytes else to_utf8(source, options.encoding)


def _transcode(source: Input, encoding: str, offset: int) -> Iterator[bytes]:
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        for chunk in source.chunks():
            offset += len(chunk)
            yield decoder.decode(chunk).encode()
        yield decoder.decode(b"", final=True).encode()
    except UnicodeDecodeError as error:
        at = offset - len(error.object) + error.start
        raise HistoryError(
            f"{source.name} is not valid {encoding} at byte {at:,} ({error.reason}); try --encoding or --bytes"
        ) from None
    except UnicodeError as error:
        raise HistoryError(f"{source.name} is not valid {encoding}: {error}") from None


class Decoder:
    """Makes the texts of one history from UTF-8, and warns only once about bytes that are not."""

    def __init__(self, options: Options) -> None:
        self._as_bytes, self._has_warned = options.as_bytes, False
        self.marks: dict[str, bytes] = {}  # the byte-order mark of each whole file that has one, by its name

    def text(self, data: bytes, place: Callable[[], str]) -> Text:
        """`place` names the version, and is only called if there is something to say about it."""
        if self._as_bytes:
            return data
        try:
            return data.decode(errors="surrogateescape" if self._has_warned else "strict")
        except UnicodeDecodeError as error:
            found, self._has_warned = f"0x{data[error.start]:02x} at byte {error.start + 1:,} is not UTF-8", True
        warn(f"{place()}: {found}; each such byte counts as one character, unless --encoding says otherwise")
        return self.text(data, place)


def reading_options(encoding: str | None, as_bytes: bool, max_version_size: int) -> Options:
    if as_bytes and encoding is not None:
        raise HistoryError("--bytes decodes nothing, so it cannot go with --encoding")
    return Options(None if encoding is None else codec_name(encoding), as_bytes, max_version_size)
