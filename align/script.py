"""A script: the blocks to take from a past version, and the ops that turn them into the final one."""

import re
from array import array
from collections.abc import Iterable, Sequence
from typing import Any, Literal

from ..errors import BadInputError
from ..native import I64, U8, workspace
from . import ops as kernels
from .costs import DEFAULT_B, DEFAULT_S, checked_costs, costs_or_defaults
from .items import Items, as_texts
from .symbols import Text, symbols_of

JSON_FORMAT = 1

Form = Literal["contest", "rle", "json"]

_BLOCK = re.compile(r"([0-9]{1,10})-([0-9]{1,10})")
_RUN = re.compile(r"([0-9]*)([MID])")
_LONGEST_REPR = 200


class InvalidScript(BadInputError):
    """A script is malformed, or does not turn the past version into the final one."""


class Script:
    """Immutable. Get one from `diff`, `diff_history` or `Script.parse`."""

    # The run-length encoded line is the only form kept, so a script takes little memory until it is asked.
    __slots__ = ("_B", "_S", "_cost", "_line", "_most_ops")
    _line: str
    _cost: int
    _B: int
    _S: int
    _most_ops: int

    def __init__(self, blocks: Iterable[Sequence[int]], ops: str, B: int = DEFAULT_B, S: int = DEFAULT_S) -> None:
        """`blocks` are inclusive (start, end) pairs. `ops` is a string of M, I and D, with or without counts."""
        self._B, self._S = checked_costs(B, S)
        ranges = [_range_text(number, block) for number, block in enumerate(blocks)]
        given, totals = _ascii(ops), workspace(3, I64)
        condensed = workspace(len(given) + 1, U8)
        length = kernels.condense(given, condensed, totals)
        if length < 0:
            found = ops[~length : ~length + 12]
            raise InvalidScript(f"expected M, I or D, with or without a count, at {~length} of the ops: {found!r}")
        self._most_ops, edits, runs = totals.tolist()
        self._line = "".join(ranges) + str(condensed[:length], "ascii")
        self._cost = self._B * len(ranges) + edits + self._S * runs

    @classmethod
    def parse(cls, text: str, B: int | None = None, S: int | None = None) -> "Script":
        """Read any of the three forms. B and S default to those that a JSON script states, else to 25 and 0."""
        return parse_numbered(text, B, S)[0]

    @property
    def blocks(self) -> list[tuple[int, int]]:
        """Inclusive ranges of the past version, in the order in which they are joined."""
        bounds = self._bounds()
        return list(zip(bounds[::2], bounds[1::2], strict=True))

    @property
    def ops(self) -> str:
        """One letter for each match, insert and delete."""
        plain = workspace(self._most_ops, U8)
        return str(plain[: kernels.expand(_ascii(self._encoded_ops), plain)], "ascii")

    @property
    def runs(self) -> list[tuple[str, int]]:
        """Each longest stretch of one op, as its letter and its length."""
        return [(op, int(count or 1)) for count, op in _RUN.findall(self._encoded_ops)]

    @property
    def cost(self) -> int:
        """B x blocks + inserts + deletes + S x runs."""
        return self._cost

    @property
    def B(self) -> int:
        return self._B

    @property
    def S(self) -> int:
        return self._S

    def format(self, form: Form = "contest") -> str:
        """One line, without its line end. docs/formats.md defines the forms."""
        if form == "rle":
            return self._line
        if form == "contest":
            return self._ranges + self.ops
        if form == "json":
            return json_line(self)
        raise BadInputError(f"form must be contest, rle or json, not {form!r}")

    def check(self, past: Text | Items, final: Text | Items) -> None:
        """Raise InvalidScript, naming the place, unless this script turns `past` into `final`."""
        past, final = as_texts(past, final)
        bounds = self._bounds()
        if max(bounds, default=-1) >= len(past):
            number, (start, end) = next(entry for entry in enumerate(self.blocks) if entry[1][1] >= len(past))
            raise InvalidScript(f"block {number} ({start}-{end}) lies outside the past version, of length {len(past)}")
        where = kernels.Replay()
        error = kernels.replay(_ascii(self._encoded_ops), bounds, symbols_of(past), symbols_of(final), where)
        if error != kernels.VALID:
            raise InvalidScript(_describe(error, where, past, final))

    @property
    def _ranges(self) -> str:
        return self._line[: self._line.rfind(" ") + 1]

    @property
    def _encoded_ops(self) -> str:
        return self._line[self._line.rfind(" ") + 1 :]

    def _bounds(self) -> "array[int]":
        return array("q", map(int, self._ranges.replace("-", " ").split()))

    def __str__(self) -> str:
        return self.format()

    def __repr__(self) -> str:
        if len(self._line) > _LONGEST_REPR:
            return f"<Script of {len(self.blocks):,} blocks: cost {self.cost:,} at B={self._B}, S={self._S}>"
        return f"Script.parse({self._line!r}, B={self._B}, S={self._S})"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Script):
            return NotImplemented
        return (self._line, self._B, self._S) == (other._line, other._B, other._S)

    def __reduce__(self) -> tuple[Any, ...]:
        return Script.parse, (self._line, self._B, self._S)

    def __hash__(self) -> int:
        return hash((self._line, self._B, self._S))


def unchecked_script(line: str, cost: int, B: int, S: int, final_length: int) -> Script:
    """The script for an `rle` line that the solver wrote, which need not be parsed or priced again."""
    script = Script.__new__(Script)
    script._line, script._cost, script._B, script._S = line, cost, B, S
    script._most_ops = final_length + cost
    return script


def json_line(script: Script, **about: Any) -> str:
    """The JSON form, with `about` as further fields."""
    import json

    head = {"format": JSON_FORMAT, **about, "B": script.B, "S": script.S, "cost": script.cost}
    blocks = "".join(f",[{block}]" for block in script._ranges.replace("-", ",").split())[1:]
    return f'{json.dumps(head, separators=(",", ":"))[:-1]},"blocks":[{blocks}],"ops":"{script._encoded_ops}"}}'


def parse_numbered(text: str, B: int | None, S: int | None) -> tuple[Script, int | None]:
    """A script in any form, and the number of its version if it states one."""
    if not isinstance(text, str):
        raise TypeError(f"a script's text must be str, not {type(text).__name__}")
    if not text.lstrip().startswith("{"):
        return _from_words(text.split(), *costs_or_defaults(B, S)), None
    fields = _json_fields(text)
    own = costs_or_defaults(fields.get("B", B), fields.get("S", S))
    script = Script(fields["blocks"], fields["ops"], *own)
    if fields.get("cost", script.cost) != script.cost:
        raise InvalidScript(f"it states cost {fields['cost']}, but costs {script.cost} at B = {own[0]}, S = {own[1]}")
    wanted = own[0] if B is None else B, own[1] if S is None else S
    return script if wanted == own else Script(script.blocks, script._encoded_ops, *wanted), fields.get("version")


def _from_words(words: list[str], B: int, S: int) -> Script:
    ops = words.pop() if words and "-" not in words[-1] else ""
    blocks = []
    for number, word in enumerate(words):
        if not (block := _BLOCK.fullmatch(word)):
            raise InvalidScript(f"block {number} is not a range such as 6-9: {word[:24]!r}")
        blocks.append((int(block[1]), int(block[2])))
    return Script(blocks, ops, B, S)


def _json_fields(line: str) -> dict[str, Any]:
    """The fields of a script in JSON, each known to be of its type."""
    import json

    try:
        fields: dict[str, Any] = json.loads(line)
    except (ValueError, RecursionError) as error:
        raise InvalidScript(f"broken JSON: {error}") from None
    if type(fields.get("format")) is int and fields["format"] != JSON_FORMAT:
        raise InvalidScript(f"it is in format {fields['format']}, and this bdiff reads format {JSON_FORMAT}")
    for name, kind, meaning in (("blocks", list, "a list"), ("ops", str, "a string")):
        if not isinstance(fields.get(name), kind):
            raise InvalidScript(f'it needs "{name}", {meaning}')
    for name in ("format", "version", "B", "S", "cost"):
        if type(fields.get(name, 0)) is not int:
            raise InvalidScript(f'its "{name}" is not a whole number')
    try:
        costs_or_defaults(fields.get("B"), fields.get("S"))
    except ValueError as error:
        raise InvalidScript(str(error)) from None
    return fields


def _ascii(ops: str) -> U8:
    return memoryview(ops.encode("ascii", "replace"))


def _range_text(number: int, block: Any) -> str:
    match block.tolist() if hasattr(block, "tolist") else block:
        case [start, end] if hasattr(start, "__index__") and hasattr(end, "__index__") and 0 <= start <= end < 10**10:
            return f"{int(start)}-{int(end)} "
    raise InvalidScript(f"block {number} is not a range from a start to an end no smaller: {repr(block)[:40]}")


def _describe(error: int, where: kernels.Replay, past: Text, final: Text) -> str:
    place, column = where.place, where.column
    at = f"op {where.op}, at {column} of the final version,"
    return {
        kernels.MISMATCH: f"{at} matches {final[column : column + 1]!r} with {past[place : place + 1]!r},"
        f" at {place} of the past version",
        kernels.PAST_BLOCKS: f"{at} goes past the end of the blocks",
        kernels.PAST_FINAL: f"{at} goes past its end",
        kernels.SHORT_OF_BLOCKS: f"the ops end at {column} of the final version, before the blocks are used up",
        kernels.SHORT_OF_FINAL: f"the ops end at {column} of the final version, of length {len(final)}",
    }[error]
