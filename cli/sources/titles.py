"""What a report calls its source, and the command that opens that source again."""

import os

from ...report.render.layout.display_text import one_line
from ...stream.detect.source import Reading, Source
from ...stream.history import History
from ...stream.io.inputs import name_of
from ...stream.options import DEFAULT_MAX_VERSION_SIZE


def title_of(history: History, source: Source) -> str:
    return one_line(history.final_version.name or name_of(source.inputs[-1]))


def _quoted(word: str) -> str:
    """For a POSIX shell. What must not reach the terminal is spelled out in a way that bash and zsh read."""
    if one_line(word) == word:
        import shlex

        return shlex.quote(word)
    plain = (
        chr(byte) if 32 <= byte < 127 and chr(byte) not in "\\'" else f"\\x{byte:02x}" for byte in os.fsencode(word)
    )
    return f"$'{''.join(plain)}'"


def show_command(reading: Reading, number: int) -> str:
    """The command that shows what version `number` changed."""
    source, format = reading.source, reading.source.selection.format
    # `show` passes a pipe on, and reads a file that git tracks from there, unless it can only be a history.
    if reading.opened and not (source.selection.flag or reading.opened.history_format):
        format = reading.format
    several = bool(source.version_files)
    files = source.version_files[number - 1 : number + 1] if several else source.files
    words = [os.path.join(os.curdir, file) if file.startswith("-") and file != "-" else file for file in files]
    for flag, value, default in (
        ("--git", source.git, None),
        ("--rev", source.rev, None),
        ("--from", "auto" if several else format, "auto"),
        ("--page", source.selection.page, None),
        *(
            ("--field", name if role == "text" else f"{role}={name}", None)
            for role, name in source.selection.fields.items()
        ),
        ("--dialect", source.selection.dialect, "auto"),
        ("--encoding", source.encoding, None),
        ("--max-version-size", source.max_version_size, DEFAULT_MAX_VERSION_SIZE),
    ):
        if value != default:
            words += [f"{flag}={value}"] if str(value).startswith("-") else [flag, str(value)]
    words += (
        ["--worktree"] * source.worktree
        + ["--bytes"] * source.as_bytes
        + ["--allow-gaps"] * source.selection.allow_gaps
    )
    words += (["--newest-first"] * source.selection.newest_first + ["--to", str(number)]) * (not several)
    return "… | " * ("-" in source.inputs) + " ".join(["bdiff", "show", *map(_quoted, words)])
