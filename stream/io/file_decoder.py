"""Give each file of a change its texts."""

from ..change import FileChange, Hunk, not_compared
from ..errors import HistoryError
from ..options import Options
from .binary import is_binary_as_stored
from .encoding import Decoder, encoding_notes, file_in_utf8, mark_in
from .inputs import Input


class FileDecoder:
    def __init__(self, options: Options) -> None:
        self.options, self._decoder = options, Decoder(options)

    def as_binary(self, file: FileChange, old: bytes, new: bytes) -> FileChange:
        return file._replace(is_binary=old != new, stored=(old, new) if self.options.keeps_binary else None)

    def with_texts(self, file: FileChange, old: bytes, new: bytes, must_be_text: bool = False) -> FileChange:
        if not must_be_text and any(is_binary_as_stored(data, self.options) for data in (old, new)):
            return self.as_binary(file, old, new)
        old_name, new_name = file.old or "", file.new or ""
        try:
            past, final = (
                b"".join(file_in_utf8(Input(name, [data]), self.options).chunks())
                for name, data in ((old_name, old), (new_name, new))
            )
        except HistoryError as error:
            return not_compared(file, error)
        hunk = Hunk(self._decoder.text(past, lambda: old_name), self._decoder.text(final, lambda: new_name))
        if file.old is not None and file.new is not None and not self.options.as_bytes:
            file = file._replace(notes=[*file.notes, *encoding_notes(mark_in(old), mark_in(new), past == final)])
        return file._replace(hunks=[hunk], stored=(old, new))
