"""Work out an input's encoding, and turn it into UTF-8, which is all that the readers have to know."""

import codecs
import re
from collections.abc import Callable, Iterator

from ..errors import HistoryError, HistoryWarning, warn
from ..history import Text
from ..options import Options
from .inputs import Input

# So much of the start decides the encoding and the format. With less, a long first version hides what follows it.
SAMPLE_SIZE = 1 << 16
# Without a byte-order mark, a shorter file is not taken for UTF-16, since a few bytes of any file can look like it.
_LEAST_WIDE_FILE = 8

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_CONTROLS = re.compile("[\x01-\x08\x0e-\x1a\x1c-\x1f]")


def codec_name(encoding: str) -> str:
    try:
        "".encode(encoding)  # refuses codecs that are not text encodings, such as base64
        name = codecs.lookup(encoding).name
    except (LookupError, ValueError):
        raise HistoryError(f"{encoding!r} is not a known text encoding") from None
    return "utf-8" if name == "utf-8-sig" else name


def _decoded(sample: bytes, encoding: str) -> str | None:
    try:
        return codecs.getincrementaldecoder(encoding)().decode(sample, final=len(sample) < SAMPLE_SIZE)
    except UnicodeError:
        return None


def _wide_without_mark(sample: bytes, nul_separates: bool) -> str | None:
    """UTF-32 or UTF-16, if the sample is poor text in UTF-8, and good text in just one byte order."""
    if b"\0" not in sample:
        return None
    as_utf8 = _decoded(sample, "utf-8")
    if as_utf8 is not None and 10 * (as_utf8.count("\0") + len(_CONTROLS.findall(as_utf8))) < len(sample):
        return None
    for width in (32, 16):
        blanks, mostly_latin = [], []
        for encoding in (f"utf-{width}-le", f"utf-{width}-be"):
            text = _decoded(sample, encoding)
            if not text or _CONTROLS.search(text):
                continue
            # Where NULs separate, one must show, unless the first version is longer than the sample.
            if ("\0" in text) == nul_separates or (nul_separates and len(sample) == SAMPLE_SIZE):
                blanks += [encoding] * any(blank in text for blank in " \r\n")
                mostly_latin += [encoding] * (4 * len(text.encode("latin-1", "ignore")) >= 3 * len(text))
        for candidates in (mostly_latin, blanks):
            if len(candidates) == 1:
                return candidates[0]
    return None


def _detect(sample: bytes, chosen: str | None, nul_separates: bool) -> tuple[str | None, bytes]:
    """A byte-order mark decides, then the caller's choice, then the look of the bytes. Returns the mark too."""
    for mark, encoding in _MARKS.items():
        if sample.startswith(mark):
            return encoding, mark
    if chosen not in (None, "utf-16", "utf-32"):
        return chosen, b""
    seen = _wide_without_mark(sample, nul_separates)
    return (seen if chosen is None or (seen and seen.startswith(chosen)) else f"{chosen}-le"), b""


def head_of(source: Input, chosen: str | None, size: int = SAMPLE_SIZE) -> str:
    """The start of the text, decoded well enough to recognise a format."""
    sample = source.peek(size)
    encoding, mark = _detect(sample[:SAMPLE_SIZE], chosen, nul_separates=False)
    return sample[len(mark) :].decode(encoding or "utf-8", "replace")


def to_utf8(source: Input, chosen: str | None, nul_separates: bool = False, declared: str | None = None) -> Input:
    """`declared` is what the text says of itself, which counts only if nothing else tells."""
    encoding, mark = _detect(source.peek(SAMPLE_SIZE), chosen, nul_separates)
    source.skip(len(mark))
    # A declaration that could be read as ASCII is not in UTF-16, whatever it says: the file was saved again.
    if encoding is None and declared and not declared.lower().startswith(("utf", "ucs", "unicode")):
        encoding = codec_name(declared)
    if encoding is None or encoding == "utf-8":
        return source
    return Input(source.name, _transcode(source, encoding, len(mark)))


def file_in_utf8(source: Input, options: Options) -> Input:
    """For a version that is a whole file."""
    head = source.peek(_LEAST_WIDE_FILE)
    may_be_wide = options.encoding or len(head) == _LEAST_WIDE_FILE or head.startswith(tuple(_MARKS))
    return to_utf8(source, options.encoding) if may_be_wide and not options.as_bytes else source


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
    """Makes the texts of one history from UTF-8. It gives each kind of warning about them once."""

    def __init__(self, options: Options) -> None:
        self._as_bytes = options.as_bytes
        self._warned: set[str] = set()

    def warn_once(self, kind: str, message: Callable[[], str], category: type[HistoryWarning] = HistoryWarning) -> None:
        if kind not in self._warned:
            self._warned.add(kind)
            warn(message(), category)

    def text(self, data: bytes, place: Callable[[], str]) -> Text:
        """`place` names the version, and is only called if there is something to say about it."""
        if self._as_bytes:
            return data
        try:
            return data.decode()
        except UnicodeDecodeError as error:
            found = f"0x{data[error.start]:02x} at byte {error.start + 1:,} is not UTF-8"
        self.warn_once(
            "undecodable",
            lambda: f"{place()}: {found}; each such byte counts as one character, unless --encoding says otherwise",
        )
        return data.decode(errors="surrogateescape")


def reading_options(encoding: str | None, as_bytes: bool, max_version_size: int) -> Options:
    if as_bytes and encoding is not None:
        raise HistoryError("--bytes decodes nothing, so it cannot go with --encoding")
    return Options(None if encoding is None else codec_name(encoding), as_bytes, max_version_size)
