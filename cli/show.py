"""`bdiff show`: draw what changed between two versions."""

import filecmp
import os
from argparse import Namespace
from collections.abc import Iterator

from bdiff.align.costs import checked_costs
from bdiff.cli.binary import holding_warnings, is_binary
from bdiff.cli.external import GitCall, is_one_of_several
from bdiff.cli.messages import UsageError
from bdiff.cli.naming import title_of
from bdiff.cli.output import check_output
from bdiff.cli.picking import Picked, pick
from bdiff.cli.progress import ProgressBar
from bdiff.cli.screen import present, save_page, under_gits_pager
from bdiff.cli.signals import cleaning_up
from bdiff.cli.source import input_files, open_history
from bdiff.report.ansi import Screen
from bdiff.report.captions import Heading, described
from bdiff.report.glyphs import one_line
from bdiff.report.html_diff import diff_page, note_page
from bdiff.report.terminal_diff import draw_diff, draw_heading
from bdiff.report.view import view_of
from bdiff.stream.faults import HistoryError


def _heading(title: str, old: Picked, new: Picked, arguments: Namespace) -> Heading:
    if call := arguments.git_call:
        recoded = old.version.text == new.version.text and not filecmp.cmp(call.files[0], call.files[1], shallow=False)
        note = "the same text, with another encoding, byte-order mark or compression"
        return Heading(one_line(call.title), call.notes + [note] * (recoded and os.devnull not in call.files))
    if len(arguments.files) > 1:
        return Heading(one_line(f"{old.version.name or 'nothing'} → {new.version.name}"))
    sides = described(*old) if old.number >= 0 else "nothing", described(*new)
    if old.version.id is None and new.version.id is None:
        return Heading(f"{title}: {sides[0]} → {sides[1]}")
    return Heading(title, [f"from {sides[0]}", f"to   {sides[1]}"])


def _say_only(heading: Heading, arguments: Namespace) -> None:
    if arguments.html is None:
        present(arguments, lambda screen: [draw_heading(heading, [], screen._replace(wraps=False))])
    else:
        save_page(arguments.html, note_page(heading))


def _compare(arguments: Namespace) -> bool:
    """Returns whether the two versions differ."""
    with holding_warnings() as doubts, open_history(arguments) as history:
        with cleaning_up(), ProgressBar("Reading", lambda: len(history)) as bar:
            old, new = pick(history, arguments, bar.advance)
        heading = _heading(title_of(history, arguments), old, new, arguments)
        if binary := is_binary(old.version) or is_binary(new.version):
            doubts.clear()
    past, final = old.version.text, new.version.text
    if binary:
        if past != final or arguments.git_call or arguments.html:
            line = f"Binary files {'differ' if past != final else 'are the same'}: {heading.title}"
            _say_only(Heading(line), arguments)
        return past != final
    view_of("a b", "c d")  # any compiling happens here, where Ctrl-C still ends it at once
    with cleaning_up(), ProgressBar("Comparing"):
        view = view_of(past, final, arguments.B, arguments.S, ignore_space=arguments.ignore_space)

    def draw(screen: Screen) -> Iterator[str]:
        # A pipe gets nothing for two equal versions, as from diff.
        if view.differs or screen.wraps or arguments.git_call:
            yield from draw_diff(view, heading, screen, arguments.side_by_side, arguments.context)
        if arguments.git_call:
            yield "\n"

    if arguments.html is None:
        present(arguments, draw)
    else:
        save_page(arguments.html, diff_page(view, heading, arguments.side_by_side, arguments.context))
    return view.differs


def _compare_for_git(call: GitCall, arguments: Namespace) -> bool:
    """git gives up on all the other files if this fails, so a file that cannot be read only gets a note."""
    notes = call.notes
    try:
        try:
            if call.files:
                return _compare(arguments)
        except HistoryError as error:
            notes.append(one_line(f"not compared: {error}"))
        _say_only(Heading(one_line(call.title), notes), arguments)
    except BrokenPipeError:
        # git would complain of a failure, unless its own pager is what has quit.
        if under_gits_pager():
            raise
    return True


def show(arguments: Namespace) -> int:
    checked_costs(arguments.B, arguments.S)
    check_output("--html", arguments.html, input_files(arguments))
    if arguments.git_call and arguments.html is not None and is_one_of_several():
        raise UsageError("--html writes one page, but git has several files to compare; name one")
    differs = _compare_for_git(arguments.git_call, arguments) if arguments.git_call else _compare(arguments)
    return int(differs and arguments.exit_code)
