"""`bdiff signature`: write what another machine needs to make a patch for a file that it does not have."""

from argparse import Namespace

from ...delta import write_signature
from ..output import check_output, open_binary_output
from ..signals import raising_on_signal
from ..terminal.progress import BYTES, ProgressBar
from .parser import CommandParser, size

_DESCRIPTION = """\
Write the sums of OLD's blocks, as rdiff does. From those, bdiff delta makes a
patch without OLD. OLD may be - for standard input."""

_EPILOG = """\
example, to bring big.img on a host up to date:
  ssh host bdiff signature big.img | bdiff delta --signature - big.img |
    ssh host bdiff apply big.img - -o big.img"""


def _block_size(text: str) -> int:
    return 0 if text == "0" else size(text)


def parse(words: list[str]) -> Namespace:
    parser = CommandParser("bdiff signature", "bdiff signature OLD [-o SIG] [options]", _DESCRIPTION, _EPILOG)
    parser.add_operands("OLD")
    parser.add_argument("-o", "--output", metavar="SIG", help="write here, replacing it only on success")
    parser.add_argument("-H", "--hash", choices=("blake2", "md4"), default="blake2", help="the strong sum")
    parser.add_argument("-R", "--rollsum", choices=("rabinkarp", "rollsum"), default="rabinkarp", help="the weak sum")
    parser.add_argument(
        "-b", "--block-size", type=_block_size, default=0, metavar="N", help="default: the square root of OLD's size"
    )
    parser.add_argument(
        "-S",
        "--sum-size",
        type=int,
        default=0,
        metavar="N",
        help="bytes of each strong sum; -1 is the least that is safe",
    )
    return parser.parse(words)


def run(arguments: Namespace) -> int:
    check_output("-o", arguments.output, arguments.files)
    with (
        raising_on_signal(),
        open_binary_output(arguments.output, "a signature") as output,
        ProgressBar("Summing", unit=BYTES) as bar,
    ):
        write_signature(
            arguments.files[0],
            output,
            hash=arguments.hash,
            rollsum=arguments.rollsum,
            block_size=arguments.block_size,
            sum_size=arguments.sum_size,
            progress=bar.report,
        )
    return 0
