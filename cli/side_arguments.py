"""The flags of the commands that do not take a history."""

import argparse
import re
from typing import TYPE_CHECKING

from bdiff.cli.flags import Parser, add_costs, add_reading, seconds, size, whole_number

if TYPE_CHECKING:
    from fractions import Fraction

_DISTANCE_HELP = """\
Print the least cost of turning A into B, or inf if there is no way. A single
character costs 1 to insert, and where the model allows it, to delete or swap."""

_DISTANCE_MORE = """\
models:
  block         the main job's optimum: --B, --S
  eis-c         copies, shifted copies and block deletes at a fixed cost:
                --copy-cost, --shift-cost, --delete-cost, --copies
  ei-l          copies and block deletes that cost more the longer they are:
                --start-cost, --extend-cost, --copies
  ei-n          copies that may be edited further:
                --copy-cost, --delete-cost, --copies
  swap-insert   inserts, and swaps of neighbours
  swap-delete   deletes, and swaps of neighbours

examples:
  bdiff distance --model ei-l old.txt new.txt --extend-cost 1/8
  bdiff distance --model swap-insert --text form forum --script"""

_MARKUP_HELP = """\
Write the shortest SML/NG document found that means the same as FILE. It stops
when that is proved optimal, at the time limit, or on Ctrl-C, with its best."""

_DUMP_HELP = """\
Run the main job on every page of MediaWiki dumps, and write a row for each past
version into a folder. The same command again does only what is missing. Exits 1
if a page failed."""


def delta_parser() -> Parser:
    description = "Write a VCDIFF patch that rebuilds NEW from OLD. Either may be - for standard input."
    parser = Parser("bdiff delta", "bdiff delta OLD NEW [-o PATCH]", description)
    parser.add_operands("OLD", "NEW")
    parser.add_argument("-o", "--output", metavar="PATCH", help="write here, replacing it only on success")
    parser.set_defaults(command="delta")
    return parser


def apply_parser() -> Parser:
    from bdiff.delta.jobs import DEFAULT_MAX_SIZE

    description = "Rebuild NEW from OLD and a VCDIFF patch. Either may be - for standard input."
    parser = Parser("bdiff apply", "bdiff apply OLD PATCH [-o NEW] [options]", description)
    parser.add_operands("OLD", "PATCH")
    parser.add_argument("-o", "--output", metavar="NEW", help="write here, replacing it only on success; may be OLD")
    parser.add_argument(
        "--max-size",
        type=size,
        default=DEFAULT_MAX_SIZE,
        metavar="SIZE",
        help=f"refuse a patch that makes more (default: {DEFAULT_MAX_SIZE >> 40}T)",
    )
    parser.set_defaults(command="apply")
    return parser


def _namespaces(text: str) -> list[int]:
    if not re.fullmatch(r"[0-9]{1,9}(,[0-9]{1,9})*", text):
        raise argparse.ArgumentTypeError(f"expected numbers such as 0 (articles) or 0,1, not {text!r}")
    return list(map(int, text.split(",")))


def dump_parser() -> Parser:
    parser = Parser("bdiff dump", "bdiff dump FILE... --out DIR [options]", _DUMP_HELP)
    pages = parser.add_argument_group("pages")
    pages.add_argument("files", nargs="*", metavar="FILE", help="a dump with full histories, compressed or not")
    pages.add_argument("--namespace", type=_namespaces, action="extend", metavar="N[,N]", help="only these")
    pages.add_argument("--min-versions", type=whole_number(1), default=1, metavar="N", help="only pages with so many")
    add_reading(pages)
    add_costs(parser)
    output = parser.add_argument_group("output")
    output.add_argument("--out", required=True, metavar="DIR", help="a new folder, or that of an earlier run")
    output.add_argument("--format", choices=("jsonl", "parquet"), default="jsonl", help="of the part files")
    output.add_argument("--blame", action="store_true", help="add a table of which version brought each span")
    work = parser.add_argument_group("work")
    work.add_argument("--fast", action="store_true", help="spend less effort")
    work.add_argument("-j", "--jobs", type=whole_number(1), metavar="N", help="processes (default: one a core)")
    work.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster, which must share the storage")
    parser.set_defaults(command="dump")
    return parser


def _cost(text: str) -> "Fraction":
    from fractions import Fraction

    decimal = r"([0-9]{1,30}\.?[0-9]{0,30}|\.[0-9]{1,30})([eE][-+]?[0-9]{1,2})?"
    if not re.fullmatch(decimal + "|[0-9]{1,30}/[1-9][0-9]{0,30}", text):
        raise argparse.ArgumentTypeError(f"expected a cost from 0, such as 2, 0.25 or 1/3, not {text!r}")
    return Fraction(text)


def _count(text: str) -> int:
    ungrouped = re.sub("(?<=[0-9])[,_](?=[0-9]{3})", "", text)
    if not (found := re.fullmatch(r"([1-9][0-9]{0,17})(?:[eE]([0-9]{1,2}))?", ungrouped)):
        raise argparse.ArgumentTypeError(f"expected a whole number from 1, such as 5000000 or 5e12, not {text!r}")
    return int(found[1] + "0" * int(found[2] or 0))


def distance_parser() -> Parser:
    from bdiff.distance.models import MODELS, OPTIONS

    parser = Parser("bdiff distance", "bdiff distance --model NAME A B [options]", _DISTANCE_HELP, _DISTANCE_MORE)
    parser.add_operands("A", "B")
    parser.add_argument("--model", required=True, choices=MODELS, metavar="NAME", help="one of those below")
    parser.add_argument("--script", action="store_true", help="also print a cheapest sequence of operations")
    parser.add_argument("--format", choices=("text", "json"), default="text", help="json has the script too")
    source = parser.add_argument_group("source")
    source.add_argument("--text", action="store_true", help="A and B are the strings themselves, not files")
    source.add_argument("--bytes", action="store_true", help="compare bytes, not characters")
    add_reading(source)
    costs, defaults = add_costs(parser), OPTIONS["eis-c"] | OPTIONS["ei-l"]
    for name, what in (
        ("copy", "of a copy"),
        ("shift", "of a shifted copy, in all"),
        ("delete", "of a block delete"),
        ("start", "of a copy or block delete, to start"),
        ("extend", "and for each of its characters"),
    ):
        help_text = f"{what} (default: {defaults[f'{name}_cost']})"
        costs.add_argument(f"--{name}-cost", type=_cost, metavar="X", help=help_text)
    costs.add_argument("--copies", metavar="KINDS", help="letters: External, Internal, Shifted; or none (default: all)")
    limits = parser.add_argument_group("limits")
    limits.add_argument("--max-cells", type=_count, metavar="N", help="for the block models (default: 1e10 or more)")
    limits.add_argument("--max-states", type=_count, metavar="N", help="for the swap models (default: 2e8)")
    parser.set_defaults(command="distance")
    return parser


def markup_parser() -> Parser:
    parser = Parser("bdiff markup", "bdiff markup [FILE] [options]\n       bdiff markup --same A B", _MARKUP_HELP)
    parser.add_argument("files", nargs="*", metavar="FILE", help="a document (default: standard input)")
    parser.add_argument("--same", action="store_true", help="compare two documents; exit 1 if their meanings differ")
    parser.add_argument("--time-limit", type=seconds, metavar="T", help="in seconds (default: 10)")
    parser.add_argument("--stats", action="store_true", help="print the sizes and a lower bound on standard error")
    parser.add_argument("-o", "--output", metavar="FILE", help="write here, on success; it may be the input")
    parser.set_defaults(command="markup")
    return parser
