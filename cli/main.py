"""Run a command, and turn whatever goes wrong into one line and an exit code."""

import gc
import os
import signal
import sys
import time
import warnings
from collections.abc import Sequence
from typing import NoReturn

from bdiff.cli.arguments import parse
from bdiff.cli.messages import UsageError, describe, say
from bdiff.cli.signals import Stopped, die_of, stop_without_python
from bdiff.stream.faults import HistoryWarning

BAD_INPUT = 2


def _dispatch(arguments: Sequence[str]) -> int:
    started = time.perf_counter()
    parsed = parse(arguments)
    from bdiff.native import Entry

    Entry.on_compile = lambda: say("compiling the kernels for this processor; later runs reuse them")
    if parsed.command == "verify":
        from bdiff.cli.verify import verify

        return verify(parsed)
    if parsed.command == "show":
        from bdiff.cli.show import show

        return show(parsed)
    if parsed.command == "blame":
        from bdiff.cli.blame import run_blame

        return run_blame(parsed)
    if parsed.command in ("delta", "apply"):
        from bdiff.cli.patch import run_apply, run_delta

        return run_delta(parsed) if parsed.command == "delta" else run_apply(parsed)
    if parsed.command == "dump":
        from bdiff.cli.dump import dump

        return dump(parsed, started)
    if parsed.command == "distance":
        from bdiff.cli.distance import run_distance

        return run_distance(parsed)
    if parsed.command == "markup":
        from bdiff.cli.markup import run_markup

        return run_markup(parsed, started)
    from bdiff.cli.solve import solve

    return solve(parsed, started)


def run() -> NoReturn:
    stop_without_python()
    # Little here makes cycles, and the default pace of collection slows the imports and the making of long reports.
    gc.set_threshold(100_000, 50, 50)
    # bdiff does no linear algebra, and numpy's BLAS would start a spinning thread for each core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    warnings.simplefilter("always", HistoryWarning)
    warnings.showwarning = lambda message, *where, **more: say(f"warning: {message}")
    code = BAD_INPUT
    try:
        code = _dispatch(sys.argv[1:])
    except Stopped as stopped:
        die_of(stopped.number)
    except BrokenPipeError:
        die_of(getattr(signal, "SIGPIPE", 13))
    except OSError as error:
        say(describe(error))
    except MemoryError:
        say("out of memory")
    except (UsageError, ValueError) as error:
        say(str(error))
    # Every output is written and closed by now, and taking Python and LLVM apart would only cost time.
    os._exit(code)
