"""Named, mutable groups of ints and arrays that Python and kernels share by reference."""

from functools import cache
from typing import Any, ClassVar, dataclass_transform

import numpy as np
from numpy.typing import NDArray

U8 = NDArray[np.uint8]
I32 = NDArray[np.int32]
I64 = NDArray[np.int64]

ELEMENTS: dict[Any, np.dtype[Any]] = {
    U8: np.dtype(np.uint8),
    I32: np.dtype(np.int32),
    I64: np.dtype(np.int64),
}


@cache
def words_of(annotation: Any) -> int:
    """An array is passed as its address and its length; an int or a record as one word."""
    return 2 if annotation in ELEMENTS else 1


def address_of(array: NDArray[Any], element: np.dtype[Any]) -> int:
    """Where an array's data starts, once it is known to be what the kernel was compiled for."""
    if array.dtype != element or array.ndim != 1 or not array.flags.c_contiguous:
        raise TypeError(f"expected a flat, contiguous array of {element}")
    return array.ctypes.data


class _Field:
    """One field of a record. The table holds what kernels see; `_held` keeps its referent alive."""

    def __init__(self, annotation: Any, word: int) -> None:
        self.annotation = annotation
        self.element = ELEMENTS.get(annotation)
        self.word = word

    def __get__(self, record: "Record", owner: type) -> Any:
        if self.annotation is int:
            return record._table.item(self.word)
        return record._held[self.word]

    def __set__(self, record: "Record", value: Any) -> None:
        if self.annotation is int:
            record._table[self.word] = value
            return
        if self.element is not None:
            record._table[self.word] = address_of(value, self.element)
            record._table[self.word + 1] = len(value)
        elif type(value) is self.annotation:
            record._table[self.word] = value.address
        else:
            raise TypeError(f"expected a {self.annotation.__name__}")
        record._held[self.word] = value


@dataclass_transform(kw_only_default=True)
class _RecordBase:
    pass


class Record(_RecordBase):
    """Subclass it and annotate fields as `int`, `U8`, `I32`, `I64` or another record.

    Kernels may assign to the int fields. Only they may have defaults.
    """

    fields: ClassVar[dict[str, _Field]]
    _defaults: ClassVar[dict[str, int]]
    _words: ClassVar[int]

    def __init_subclass__(cls) -> None:
        cls.fields, cls._defaults, cls._words = {}, {}, 0
        for name, annotation in cls.__annotations__.items():
            if name in vars(cls):
                cls._defaults[name] = vars(cls)[name]
            cls.fields[name] = _Field(annotation, cls._words)
            cls._words += words_of(annotation)
            setattr(cls, name, cls.fields[name])

    def __init__(self, **values: Any) -> None:
        values = self._defaults | values
        if values.keys() != self.fields.keys():
            raise TypeError(f"{type(self).__name__} takes exactly the fields {', '.join(self.fields)}")
        self._table = np.zeros(self._words, np.int64)
        self._held: dict[int, Any] = {}
        self.address: int = self._table.ctypes.data
        for name, value in values.items():
            setattr(self, name, value)
