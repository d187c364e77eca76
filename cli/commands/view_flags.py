"""The flags by which `show` and `log -p` draw a change."""

from argparse import ArgumentTypeError, BooleanOptionalAction, Namespace

from ...report.compare.budget import PATIENCE_OF_PROGRAMS
from ...report.compare.view import ComparisonOptions
from ...report.render.layout.options import DEFAULT_CONTEXT
from ...stream.detect.source import Source
from ..settings import LAYOUTS
from ..show.request import ShowRequest
from .flags import drawing_from
from .parser import CommandParser, whole_number


def _for_every_file(language: str) -> dict[str, str]:
    from ...report.render.layout.languages import is_language

    if not is_language(language):
        raise ArgumentTypeError(f"Pygments has no language {language!r}; pygmentize -L lexers lists them")
    return {"*": language}


def add_view_flags(parser: CommandParser, title: str) -> None:
    add, switch = parser.add_argument_group(title).add_argument, BooleanOptionalAction
    add("-y", "--side-by-side", action=switch, help="old on the left, new on the right")
    add(
        "--layout",
        choices=LAYOUTS,
        help="an edited line as two rows (lines), or as one (words); auto is lines for code",
    )
    context = f"unchanged lines around a change (default: {DEFAULT_CONTEXT})"
    add("-U", "--context", type=whole_number(0), default=DEFAULT_CONTEXT, metavar="N", help=context)
    add("-w", "--ignore-space", action="store_true", help="ignore changes of white space")
    add("-b", "--ignore-space-change", action="store_true", help="ignore changes in the amount of white space")
    add("-i", "--ignore-case", action="store_true", help="ignore changes of letter case")
    add("--ignore-moves", action="store_true", help="leave out what only moved")
    add("--theme", metavar="NAME", help="dark, light or a style of Pygments (default: BDIFF_THEME)")
    add("--syntax", action=switch, help="syntax colours, which are on by default")
    add("--language", dest="languages", type=_for_every_file, metavar="NAME", help="colour every file as this")
    add("--hyperlinks", action=switch, help="make names and line numbers links")
    leading = "where those lead (default: file://{path}#{line})"
    add("--hyperlinks-file-link-format", dest="link_format", metavar="URL", help=leading)


def request_from(arguments: Namespace, source: Source, form: str = "auto") -> ShowRequest:
    is_for_programs = form in ("json", "markdown") or arguments.html is not None
    comparing = ComparisonOptions(
        ignore_space=arguments.ignore_space,
        ignore_case=arguments.ignore_case,
        ignore_space_change=arguments.ignore_space_change,
        ignore_moves=arguments.ignore_moves,
        patience=PATIENCE_OF_PROGRAMS if is_for_programs else 1,
    )
    return ShowRequest(source, drawing_from(arguments), form, comparing, arguments.context, arguments.link_format)
