"""`bdiff delta` and `bdiff apply`."""

from argparse import Namespace

from bdiff.cli.messages import UsageError
from bdiff.cli.output import check_output, open_output
from bdiff.cli.progress import BYTES, ProgressBar
from bdiff.cli.signals import cleaning_up
from bdiff.delta import write_applied, write_patch


def run_delta(arguments: Namespace) -> int:
    check_output("-o", arguments.output, arguments.files)
    old, new = arguments.files
    with cleaning_up(), open_output(arguments.output) as output:
        if output.is_terminal():
            raise UsageError("a patch is binary, so it is not written to a terminal; use -o FILE or a pipe")
        with ProgressBar("Comparing", unit=BYTES) as bar:
            write_patch(old, new, output, progress=bar.report)
    return 0


def run_apply(arguments: Namespace) -> int:
    old, patch = arguments.files
    check_output("-o", arguments.output, [patch])  # it may be OLD, which is replaced only on success
    with (
        cleaning_up(),
        open_output(arguments.output) as output,
        ProgressBar("Applying", wanted=not output.is_terminal(), unit=BYTES) as bar,
    ):
        write_applied(old, patch, output, max_size=arguments.max_size, progress=bar.report)
    return 0
