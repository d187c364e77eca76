"""`bdiff delta`: write a patch to one file, from another or from its signature."""

from argparse import Namespace
from contextlib import ExitStack

from ...delta import write_patch, write_patch_from_signature
from ...delta.formats import PATCH_FORMATS, is_signature
from ...delta.functions import opened_inputs
from ...errors import BadInputError
from ..output import check_output, open_binary_output
from ..signals import raising_on_signal
from ..terminal.progress import BYTES, ProgressBar
from .parser import CommandParser

_USAGE = """\
bdiff delta OLD NEW [-o PATCH] [options]
       bdiff delta --signature SIG NEW [-o PATCH] [options]"""

_EPILOG = """\
formats:
  vcdiff    bdiff and xdelta3 apply it, and notice the wrong OLD (the default)
  rfc3284   any VCDIFF decoder applies it; it has no checksums
  rdiff     rdiff applies it; it has no checksums"""


def parse(words: list[str]) -> Namespace:
    description = "Write a patch that rebuilds NEW from OLD. One input may be - for standard input."
    parser = CommandParser("bdiff delta", _USAGE, description, _EPILOG)
    parser.add_operands()
    parser.add_argument("-o", "--output", metavar="PATCH", help="write here, replacing it only on success")
    parser.add_argument("--signature", metavar="SIG", help="of OLD, from bdiff signature or rdiff, in place of OLD")
    parser.add_argument("--format", choices=PATCH_FORMATS, default="vcdiff", help="of the patch")
    parser.add_argument("--bytes", action="store_true", help="OLD is the old file itself, even if that is a signature")
    parser.add_argument("--compress", action="store_true", help="with vcdiff: make it smaller by LZMA, as xdelta3 does")
    parsed = parser.parse(words)
    parser.check_operands(parsed, ("OLD", "NEW") if parsed.signature is None else ("NEW",))
    return parsed


def run(arguments: Namespace) -> int:
    has_old = arguments.signature is None
    first, new = arguments.files if has_old else [arguments.signature, *arguments.files]
    check_output("-o", arguments.output, [first, new])
    write = write_patch if has_old else write_patch_from_signature
    with (
        ExitStack() as resources,
        raising_on_signal(),
        open_binary_output(arguments.output, "a patch") as output,
        ProgressBar("Comparing", unit=BYTES) as bar,
    ):
        source, target = opened_inputs({"OLD" if has_old else "SIG": first, "NEW": new}, resources)
        if has_old and not arguments.bytes and is_signature(source) and not is_signature(target):
            advice = "to use it as one, add --signature, or to take it for OLD itself, --bytes"
            raise BadInputError(f"{source.name} is a signature; {advice}")
        write(source, target, output, format=arguments.format, compress=arguments.compress, progress=bar.report)
    return 0
