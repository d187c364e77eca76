"""The one rule for what an input is. `_RULES` is the table of docs/sources.md, and the first row that fits decides."""

import os
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import cached_property

from ..errors import HistoryError, warn
from ..file_names import kind_by_name
from ..io.encoding import head_of
from ..io.files import check_one_standard_input
from ..io.inputs import Input, Location, is_regular_file, open_input
from ..io.numbering import order_of
from ..options import DIALECTS, FORMATS, ROLES, Selection
from .documents import SAMPLE_BYTES, is_document
from .patches import has_conflicts, is_patch, may_be_patch, starts_patch
from .recognition import OpenedInput
from .source import Reading, Source, has_standard_input, is_file


class _Given:
    """What a call gives, opened only as far as the rules ask."""

    def __init__(self, source: Source, locations: Sequence[Location], resources: ExitStack) -> None:
        self.source, self._resources = source, resources
        self.locations: list[Location | Input] = list(locations)
        self.is_several = len(locations) > 1
        self.shows_change = source.job == "show" and not (source.picks_versions or source.growing_flag)

    def packed(self) -> Input:
        source = self.source
        if not source.files and not has_standard_input():
            raise HistoryError("no history: name a file, or pipe one in (see bdiff --help)")
        return open_input(
            self.locations[0], self._resources, promptly=source.job == "show" or bool(source.growing_flag)
        )

    @cached_property
    def _opening(self) -> OpenedInput | HistoryError | OSError:
        try:
            if self.source.growing_flag in ("--final", "--live"):
                from .arrival import opened_to_arrive

                return opened_to_arrive(self.packed(), self.source, self._resources)
            return OpenedInput(self.packed(), self.source.options.encoding, self._resources)
        except (HistoryError, OSError) as error:
            return error

    @property
    def readable(self) -> OpenedInput | None:
        """The one input. A file that cannot be read may still have a history in git."""
        return self._opening if not self.is_several and isinstance(self._opening, OpenedInput) else None

    @property
    def opened(self) -> OpenedInput:
        if not isinstance(self._opening, OpenedInput):
            raise self._opening
        return self._opening

    @cached_property
    def formats(self) -> list[tuple[str | None, str | None]]:
        """Of several files, that of a history and that of records. If those at the ends hold neither, none is asked."""
        if self.source.over_folders and any(os.path.isdir(path) or not is_file(path) for path in self.source.files):
            return []  # a folder, or a file that only git has
        ends = [self._formats_of(k) for k in (0, -1)] if self.is_several else []
        every = map(self._formats_of, range(len(self.locations))) if any(one and any(one) for one in ends) else ()
        return [one for one in every if one]

    def _formats_of(self, k: int) -> tuple[str | None, str | None] | None:
        """None for an empty batch."""
        with ExitStack() as resources:
            if not is_regular_file(location := self.locations[k]):  # a pipe can be opened only once
                location = self.locations[k] = open_input(location, self._resources)
            packed = location.again() if isinstance(location, Input) else open_input(location, resources)
            try:
                opened = OpenedInput(packed, self.source.options.encoding, resources)
                return (
                    None
                    if opened.format_by_name and not opened.head
                    else (opened.history_format, opened.records_format)
                )
            except HistoryError:  # its reader will say why, unless --bytes takes it as it is
                return None, None

    @cached_property
    def is_tracked(self) -> bool:
        source = self.source
        if source.job == "main" or source.growing_flag or source.selection != Selection():
            return False
        from .tracked import is_any_tracked

        # What exists and is neither a file, a link nor a folder is a pipe.
        paths = [
            path
            for path in source.files
            if path != "-" and (os.path.isfile(path) or os.path.isdir(path) or not os.path.exists(path))
        ]
        return is_any_tracked(paths)

    @cached_property
    def looks_like_document(self) -> bool:
        opened = self.opened
        return not opened.source.until and is_document(head_of(opened.source, opened.encoding, SAMPLE_BYTES).encode())

    def in_order(self, newest_first: bool = False) -> tuple[Source, tuple[Location | Input, ...]]:
        places = order_of(files := self.source.inputs)[:: -1 if newest_first else 1]
        return self.source._replace(files=tuple(files[k] for k in places)), tuple(self.locations[k] for k in places)

    def as_history(self, format: str) -> Reading:
        if not self.is_several:
            return Reading("history", self.source, format, self.opened)
        source, locations = self.in_order()
        return Reading("history", source, format, locations=locations)

    def as_files(self) -> Reading:
        source, locations = self.in_order(self.source.selection.newest_first)
        return Reading("files", source._replace(selection=Selection("files")), locations=locations)


def _in_git(source: Source, paths: Sequence[str], rev: str | None) -> Reading:
    if source.selection != Selection():
        flag = source.selection.flag or ("--newest-first" if source.selection.newest_first else "--allow-gaps")
        raise HistoryError(f"{flag} reads one file that holds a history, not git")
    from .tracked import is_folder

    if len(paths) == 1 and not is_folder(paths[0], rev):
        return Reading("git", source._replace(files=(), git=paths[0], rev=rev))
    if source.over_folders:
        return Reading("paths in git", source._replace(files=tuple(paths), git=None, rev=rev))
    if len(paths) > 1:
        raise HistoryError(
            "git tracks some of these files; name one for its history, or to read each as one version, add --from files"
        )
    advice = {"show": f", or for its changes write bdiff show -- {paths[0]}", "trace": ", or search it with log -S"}
    raise HistoryError(f"{paths[0]} is a folder; name one file in it{advice.get(source.job, '')}")


def _by_flags(given: _Given) -> Reading | None:
    source, selection = given.source, given.source.selection
    flags = {
        "--git": source.git is not None,
        "--rev": source.rev is not None,
        "--worktree": source.worktree and not given.shows_change,
    }
    if git_flag := next(filter(flags.get, flags), source.git_flag):
        if source.rev is None and source.job == "trace" and (reading := _commit_and_file(given)):
            return reading
        paths = source.files if source.git is None else source.inputs
        fits = len(paths) == 1 or source.over_folders == "search" or (paths and source.over_folders)
        if source.git is None and (not fits or "-" in paths or selection.flag):
            raise HistoryError(f"{git_flag} goes with one file in git")
        return _in_git(source, paths, source.rev)
    if selection.format == "files":
        if other := selection._replace(format="auto").flag:
            raise HistoryError(f"{other} reads a file that holds a history, so it cannot go with --from files")
        return given.as_files()
    if selection.flag:
        return given.as_history(selection.format if given.is_several else given.opened.format_for(selection))
    return None


def _called_by_git(given: _Given) -> Reading | None:
    if given.source.called_as == "pager" and given.shows_change:
        return Reading("patch", given.source, locations=(given.packed(),))
    return Reading("external diff", given.source) if given.source.called_as == "external diff" else None


def _is_commit(word: str, beside: str | None, has_dashes: bool) -> bool:
    """As in git, only `--` can say which is meant where a file has that name too."""
    if word == "-" or word.startswith(("/", "./", "../")) or word in (".", ".."):
        return False
    from .tracked import is_commit

    if (found := is_commit(word, beside)) and is_file(word) and not has_dashes:
        raise HistoryError(
            f"{word} is both a commit and a file; write -- after it for the commit, or before it for the file"
        )
    return found


def _commit_and_file(given: _Given) -> Reading | None:
    """As in git's blame, the commit may come before the file or after it."""
    files, before = given.source.files, given.source.before_dashes
    counts = {None: len(files) == 2, "blame": len(files) > 1, "search": len(files) > 0}
    beside = next(iter(files[1:]), None)
    if counts[given.source.over_folders] and before != 0 and _is_commit(files[0], beside, before is not None):
        return _in_git(given.source, files[1:], files[0])
    if not files and given.source.over_folders == "search" and not has_standard_input():
        return _in_git(given.source, (), None)
    if (
        len(files) == 2
        and (before is None or not is_file(files[1]))
        and _is_commit(files[1], files[0], before is not None)
    ):
        return _in_git(given.source, files[:1], files[1])
    return None


def _commits(given: _Given) -> Reading | None:
    source, words, count = given.source, given.source.files, given.source.before_dashes
    if not given.shows_change:
        return _commit_and_file(given) if source.job == "trace" else None
    if len(words) == 2 and (names := [word for word in words if ":" in word and not is_file(word)]):
        from .tracked import names_blob

        if names_blob(names):
            return Reading("named files", source)
    # The commits are the words before `--`, or with none those before the first file.
    first_file = next((k for k, word in enumerate(words) if is_file(word)), len(words))
    count = len(words) if count is None else count
    if first_file < count and not _is_commit(words[first_file], None, source.before_dashes is not None):
        count = first_file
    if (
        count == len(words) == 1
        and source.before_dashes is None
        and not _is_commit(words[0], None, False)
        and given.is_tracked
    ):
        count = 0  # a file that was deleted
    limits_working_tree = source.before_dashes == 0 and len(words) == 1 and os.path.isdir(words[0])
    if count or source.staged or source.worktree or limits_working_tree or not (words or has_standard_input()):
        return Reading("commits", source._replace(before_dashes=count))
    return None


def _changes(given: _Given) -> Reading | None:
    source, files = given.source, given.source.files
    if len(files) == 2 and source.job != "trace" and any(map(os.path.isdir, files)):
        return Reading("folders", source)
    if given.shows_change and len(files) == 2:
        return given.as_files()
    if given.shows_change and (opened := given.readable):
        if is_patch(opened) or (may_be_patch(opened) and not given.is_tracked):
            return Reading("patch", source, opened=opened)
        return Reading("conflicts", source, opened=opened) if has_conflicts(opened) else None
    return None


def _histories(given: _Given) -> Reading | None:
    if (opened := given.readable) and (format := opened.history_format):
        # A list of words in JSON is no history, and if git tracks it, it has one there.
        if format == "json" and opened.head.lstrip().startswith("[") and given.is_tracked and given.looks_like_document:
            raise _in_git_too(opened, format)
        return given.as_history(format)
    formats = {history.replace("jsonl", "json") if history else None for history, _ in given.formats}
    if len(formats) > 1 and "mediawiki" in formats:
        raise HistoryError(
            "only some of the files are MediaWiki exports; to read each file as one version, add --from files"
        )
    return given.as_history(format) if len(formats) == 1 and (format := formats.pop()) else None


def _in_git_too(opened: OpenedInput, format: str) -> HistoryError:
    advice = f"for the versions that it holds add --from {format}, and for its own history name it with --git"
    return HistoryError(f"git tracks {opened.name}, which may also hold a history; {advice}")


def _records(given: _Given) -> Reading | None:
    if (opened := given.readable) and (format := opened.records_format):
        if given.is_tracked:
            raise _in_git_too(opened, format)
        return given.as_history(format)
    if given.formats and all(map(any, given.formats)):
        format = next(records for _, records in given.formats if records)
        advice = f"if those are one history, add --from {format}, and if each file is one version, --from files"
        raise HistoryError(f"the files hold records; {advice}")
    return None


def _tracked(given: _Given) -> Reading | None:
    if given.is_tracked:
        from .tracked import is_unmerged

        if given.shows_change and not given.is_several and is_unmerged(given.source.files[0]):  # it has no markers
            return Reading("commits", given.source._replace(before_dashes=0))
        return _in_git(given.source, given.source.files, None)
    for folder in filter(os.path.isdir, given.source.files if given.source.job == "trace" else ()):
        flag = given.source.growing_flag or given.source.selection.flag
        cause = f"{flag} cannot read one" if flag else "git tracks no file in it"
        raise HistoryError(
            f"{folder} is a link; for its folder write {folder}/"
            if os.path.islink(folder)
            else f"{folder} is a folder, and {cause}"
        )
    return None


def _several_files(given: _Given) -> Reading | None:
    return given.as_files() if given.is_several else None


def _other_pipes(given: _Given) -> Reading | None:
    source = given.source
    if (
        not given.shows_change
        or source.selection != Selection()
        or os.path.isfile(source.inputs[0])
        or not given.readable
    ):
        return None
    if source.comparing_flag:
        cause = f"{given.opened.name} is no patch, so {source.comparing_flag} has nothing to compare"
        raise HistoryError(f"{cause}; if it has one version a line, add --from lines")
    return Reading("text", source, opened=given.opened)


def _other_formats(given: _Given) -> Reading | None:
    """The reader of a format that is known by a file's name says best what is wrong with it."""
    if given.opened.format_by_name:
        return given.as_history(given.opened.format_for(Selection()))
    given.opened.check_lines()
    return None


def _lines(given: _Given) -> Reading:
    """The main job must take any file of lines, so it only warns of a document."""
    opened, is_main = given.opened, given.source.job == "main"
    is_named = not is_main and kind_by_name(opened.file_name) is not None
    if (is_diff := starts_patch(opened.head.encode())) or is_named or given.looks_like_document:
        what = "a patch, which bdiff show draws" if is_diff else "one document"
        if not is_main:
            advice = "name a file for each of its versions, or if it has one version a line, add --from lines"
            raise HistoryError(f"{opened.name} looks like {what}, and has no history in git; {advice}")
        advice = "for its history in git add --git, to compare two files name both (FILE FILE)"
        advice += ", or to keep this reading add --from lines"
        warn(f"{opened.name} is read as one version a line, but looks like {what}; {advice}")
    return given.as_history("lines")


_RULES: Sequence[Callable[[_Given], Reading | None]] = (
    _by_flags,
    _called_by_git,
    _commits,
    _changes,
    _histories,
    _records,
    _tracked,
    _several_files,
    _other_pipes,
    _other_formats,
    _lines,
)


def decide(source: Source, resources: ExitStack, locations: Sequence[Location] | None = None) -> Reading:
    """`locations` stand for the source's inputs, where those are only the names of files that are open already."""
    selection = source.selection
    for name, value, choices in (
        ("format", selection.format, FORMATS),
        ("dialect", selection.dialect, DIALECTS),
        *(("role", role, ROLES) for role in selection.fields),
    ):
        if value not in choices:
            raise HistoryError(f"the {name} must be one of {', '.join(choices)}, not {value!r}")
    check_one_standard_input(locations := source.inputs if locations is None else locations)
    given = _Given(source, locations, resources)
    return next(reading for rule in _RULES if (reading := rule(given)))
