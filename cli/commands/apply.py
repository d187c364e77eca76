"""`bdiff apply`: rebuild a file from an older one and a patch."""

import os
from argparse import Namespace

from ...delta import write_applied
from ...delta.functions import DEFAULT_MAX_SIZE
from ...stream.io.replacing import PUBLIC
from ..output import check_output, is_among, open_output
from ..signals import raising_on_signal
from ..terminal.progress import BYTES, ProgressBar
from .parser import CommandParser, size


def parse(words: list[str]) -> Namespace:
    description = "Rebuild NEW from OLD and a VCDIFF patch or an rdiff delta.\nEither may be - for standard input."
    parser = CommandParser("bdiff apply", "bdiff apply OLD PATCH [-o NEW] [options]", description)
    parser.add_operands("OLD", "PATCH")
    parser.add_argument("-o", "--output", metavar="NEW", help="write here, replacing it only on success; may be OLD")
    parser.add_argument(
        "--max-size",
        type=size,
        default=DEFAULT_MAX_SIZE,
        metavar="SIZE",
        help=f"refuse a patch that makes more (default: {DEFAULT_MAX_SIZE >> 40}T)",
    )
    return parser.parse(words)


def run(arguments: Namespace) -> int:
    old, patch = arguments.files
    check_output("-o", arguments.output, [patch])  # it may be OLD, which is replaced only on success
    replaces_old = arguments.output not in (None, "-") and is_among(arguments.output, [old])
    # Without set-user-id, since the owner may differ.
    mode = os.stat(old).st_mode & 0o777 if os.path.isfile(old) else PUBLIC
    with (
        raising_on_signal(),
        open_output(arguments.output, mode) as output,
        ProgressBar("Applying", wanted=not output.is_terminal(), unit=BYTES) as bar,
    ):
        write_applied(old, patch, output, max_size=arguments.max_size, replaces_old=replaces_old, progress=bar.report)
    return 0
