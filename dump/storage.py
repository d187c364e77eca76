"""Files that appear whole or not at all, however the process or its machine ends."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

from ..stream.io.replacing import draft, publish, remove
from .job import Job


@contextmanager
def draft_for(job: Job) -> Iterator[IO[bytes]]:
    """Two tasks may be at the same work, so each has its own."""
    try:
        with draft(job.state(), job.folder) as file:
            yield file
    except OSError as error:
        raise OSError(error.errno, error.strerror, error.filename or job.folder) from None


def remove_state_files(job: Job, endings: tuple[str, ...]) -> None:
    for name in os.listdir(job.state()):
        if name.endswith(endings):
            remove(job.state(name))


def save(job: Job, path: str, value: object) -> None:
    with draft_for(job) as file:
        file.write(json.dumps(value, indent=1).encode() + b"\n")
        publish(file, path)


def load(path: str) -> Any:
    """None if it is missing or damaged."""
    try:
        with open(path, "rb") as file:
            return json.load(file)
    except (FileNotFoundError, ValueError):
        return None
