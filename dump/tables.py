"""Write one part of a table. Rows go to a draft as JSON Lines, which is the part or else is turned into Parquet."""

import json
from contextlib import ExitStack
from typing import IO

from ..stream.io.replacing import publish, remove
from .job import BLAME, EDITS, PASSAGES, SCRIPTS, Job
from .storage import draft_for

FORMATS = ("jsonl", "parquet")

_SHARED = {
    "page_id": "int64",
    "title": "string",
    "namespace": "int32",
    "final_revision_id": "int64",
    "version": "int64",
    "revision_id": "int64",
    "time": "timestamp",
    "author": "string",
}
COLUMNS = {
    SCRIPTS: _SHARED | {"length": "int64", "cost": "int64", "script": "string"},
    BLAME: _SHARED | {"start": "int64", "end": "int64"},
    EDITS: _SHARED
    | {"comment": "string"}
    | dict.fromkeys(["length", "inserted", "restored", "deleted", "moved", "surviving"], "int64")
    | dict.fromkeys(["reverts_to", "reverted_by"], "int64"),
    PASSAGES: _SHARED | {"text": "string", "in": "versions", "out": "versions"},
}
_ROW_GROUP_BYTES = 4 << 20
_ENCODER = json.JSONEncoder(separators=(",", ":"))  # in ASCII, so that no reader can get the encoding wrong


def _to_parquet(rows: IO[bytes], table: str, output: IO[bytes]) -> None:
    import pyarrow
    import pyarrow.json
    import pyarrow.parquet

    kinds = {"timestamp": pyarrow.timestamp("ms", "UTC"), "versions": pyarrow.list_(pyarrow.int64())}
    schema = pyarrow.schema({name: kinds.get(kind, kind) for name, kind in COLUMNS[table].items()})
    rows.seek(0)
    with pyarrow.parquet.ParquetWriter(output, schema, compression="zstd") as writer:
        while group := rows.read(_ROW_GROUP_BYTES) + rows.readline():
            reading = pyarrow.json.ReadOptions(use_threads=False, block_size=len(group))
            parsing = pyarrow.json.ParseOptions(explicit_schema=schema)
            writer.write_table(pyarrow.json.read_json(pyarrow.BufferReader(group), reading, parsing))


class Part:
    def __init__(self, job: Job, table: str, key: str, resources: ExitStack) -> None:
        self._job, self._table, self._path = job, table, job.part(table, key)
        self._rows = resources.enter_context(draft_for(job))
        self._kept = 0

    def add(self, row: dict[str, object]) -> None:
        self._rows.write(_ENCODER.encode(row).encode() + b"\n")

    def keep_page(self) -> None:
        self._kept = self._rows.tell()

    def drop_page(self) -> None:
        self._rows.seek(self._kept)
        self._rows.truncate()

    def finish(self) -> int:
        """Publish the part, unless it has no rows. Returns its size."""
        if not self._kept:
            remove(self._path)  # if an earlier try had rows
            return 0
        if self._job.flags.format == "jsonl":
            publish(self._rows, self._path)
            return self._kept
        with draft_for(self._job) as file:
            _to_parquet(self._rows, self._table, file)
            size = file.tell()
            publish(file, self._path)
        return size
