"""The flags of the commands that do not take a history."""

import argparse
import re

from bdiff.cli.flags import Parser, add_costs, add_reading, size, whole_number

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
