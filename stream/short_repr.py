"""The repr of a record that holds whole texts. A notebook prints it unasked."""

from typing import Any


def short_repr(record: Any) -> str:
    import reprlib

    (short := reprlib.Repr()).maxstring = 60
    short.maxlist, short.maxother = 3, 240
    fields = ", ".join(f"{name}={short.repr(value)}" for name, value in record._asdict().items())
    return f"{type(record).__name__}({fields})"
