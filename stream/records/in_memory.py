"""A DataFrame or a list of dicts as JSON, so that the rules for records apply to it."""

import json
from collections.abc import Iterator, Mapping
from math import isnan
from typing import Any


def _plain(value: Any) -> object:
    if isinstance(value, bytes):
        return value.decode(errors="surrogateescape")
    if hasattr(value, "isoformat"):
        return value.isoformat()
    if isinstance(value, Mapping):
        return dict(value)
    return value.tolist() if hasattr(value, "dtype") and value.dtype.kind != "M" else str(value)


def _cell(value: Any) -> object:
    """pandas has three values for what is missing, and turns a column of ints that lacks one into floats."""
    if isinstance(value, float):
        return None if isnan(value) else int(value) if value.is_integer() else value
    return None if type(value).__name__ in ("NAType", "NaTType") else value


def _rows(table: Any) -> Iterator[Any]:
    if not hasattr(table, "columns"):
        return iter(table)
    is_telling = any(name is not None and name not in table.columns for name in table.index.names)
    if table.index.dtype.kind == "M" and table.index.name is None:
        table, is_telling = table.rename_axis("timestamp"), "timestamp" not in table.columns
    table = table.reset_index() if is_telling else table
    names = list(map(str, table.columns))
    return (dict(zip(names, row, strict=True)) for row in table.itertuples(index=False, name=None))


def as_json_array(table: Any) -> Iterator[bytes]:
    yield b"["
    for k, row in enumerate(_rows(table)):
        record = {name: _cell(value) for name, value in row.items()} if isinstance(row, Mapping) else row
        yield (b"," if k else b"") + json.dumps(record, default=_plain).encode()
    yield b"]"
