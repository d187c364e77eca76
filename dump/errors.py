"""What stops a whole run. A page or a file that fails does not: it is recorded, and the rest go on."""

from importlib.util import find_spec

from ..errors import BadInputError


class DumpError(BadInputError):
    """The run cannot start or go on. The message is one line that names the cause."""


def need_extra(module: str, extra: str, flag: str) -> None:
    if find_spec(module) is None:
        raise DumpError(f"{flag} needs the extra bdiff[{extra}]: run pip install '.[{extra}]' in a clone of bdiff")
