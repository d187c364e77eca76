"""The text of a file in git, as it is compared: out of LFS, through textconv, and decoded."""

import os
from contextlib import ExitStack, suppress
from functools import cache, cached_property

from ..errors import HistoryError, quietly
from ..history import Text
from ..io.encoding import Decoder
from ..io.files import whole_text
from ..io.inputs import Input, open_input
from ..options import Options
from .attributes import DiffAttributes
from .blobs import Blobs, WorkingCopies, as_committed
from .edits import CommittedFile
from .lfs import LargeFiles
from .repository import Repository


def name_at(path: str | None, commit: object) -> str:
    return f"{path} at {str(commit)[:12]}"


class Contents:
    def __init__(self, repository: Repository, options: Options, resources: ExitStack) -> None:
        self._repository, self.options, self._large_files = repository, options, LargeFiles(repository)
        self._lenient = options._replace(takes_binary=True)
        self.blobs, self.decoder = Blobs(repository, resources), Decoder(options)
        self.attributes = cache(lambda path: DiffAttributes(repository, [path]))

    @cached_property
    def _has_converters(self) -> bool:
        return self.options.textconv and bool(self._repository.settings(r"^diff\..*\.textconv$"))

    def content(self, data: bytes, path: str, blob: str | None, name: str) -> bytes:
        """What is compared of a stored file. With no `blob`, it is the working copy."""
        content = self._large_files.content(data, name, self.options.max_version_size)
        if not (self._has_converters and (attributes := self.attributes(path)).converter(path)):
            return content
        if blob is None:
            with open(os.path.join(self._repository.folder, path), "rb") as file:
                content = file.read()
        elif content is data:
            content = self._repository.smudged(path, blob)
        return attributes.converted(path, content)

    def decoded(self, content: bytes, name: str, is_final: bool = False) -> Text:
        """A file that was binary for a while still has a history, as it has in git."""
        return whole_text(Input(name, [content]), self.options if is_final else self._lenient, self.decoder)

    def _stored(self, file: CommittedFile, name: str, reader: Blobs) -> bytes:
        if not file.blob:
            return b""
        return self.content(reader.read(file.blob, name, self.options.max_version_size), file.path, file.blob, name)

    def text(self, file: CommittedFile, is_final: bool = False, reader: Blobs | None = None) -> Text:
        """It is empty where there is no such file. Another thread needs a `reader` of its own."""
        name = name_at(file.path, file.commit)
        return self.decoded(self._stored(file, name, reader or self.blobs), name, is_final)

    def other_text(self, file: CommittedFile) -> Text:
        """Of a file that nobody asked about, and so with no warning."""
        with quietly():
            content = self._stored(file, file.blob, self.blobs)
            return whole_text(Input(file.blob, [content]), self._lenient, Decoder(self.options))

    def working_text(self, path: str, name: str, is_final: bool = True) -> Text:
        if self._repository.top is None:
            raise HistoryError(f"{name}: --worktree needs a working copy, and a bare repository has none")
        with ExitStack() as resources:
            data = WorkingCopies(self._repository, [path], self.options.max_version_size, resources).read(path, name)
        return self.decoded(self.content(data, path, None, name), name, is_final)

    def edited_text(self, path: str, content: bytes, name: str) -> Text:
        """Of content that stands for a working copy, such as an editor's."""
        if self._has_converters and (attributes := self.attributes(path)).converter(path):
            return self.decoded(attributes.converted(path, content), name, is_final=True)
        return self.decoded(self.content(as_committed(self._repository, path, content), path, None, name), name, True)

    def is_modified(self, path: str, committed: Text) -> bool:
        """Whether the working copy has another text, apart from its line ends."""
        with suppress(HistoryError, OSError), quietly(), ExitStack() as resources:
            if not os.path.islink(file := os.path.join(self._repository.folder, path)):
                text = whole_text(open_input(file, resources), self._lenient, Decoder(self.options))
                # Asking git for its filters takes longer, and most files have none.
                return (
                    text != committed
                    and text.splitlines() != committed.splitlines()
                    and self.working_text(path, path, is_final=False).splitlines() != committed.splitlines()
                )
        return False
