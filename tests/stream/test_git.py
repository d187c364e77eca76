import subprocess
from datetime import UTC, datetime

import pytest

import bdiff
from bdiff import HistoryError, HistoryWarning, Version
from tests.stream.repositories import ISOLATED, Repository

BODY = "".join(f"line {number}\n" for number in range(30))
TEXTS = [BODY + ending for ending in ("one", "two", "two", "three", "four")]
PATH = "docs dir/-é [1]*.md"


@pytest.fixture
def repository(tmp_path, monkeypatch):
    for name, value in (ISOLATED | {"GIT_CEILING_DIRECTORIES": str(tmp_path)}).items():
        monkeypatch.setenv(name, value)
    repository = Repository(tmp_path / "repository")
    monkeypatch.chdir(repository.folder)
    return repository


@pytest.fixture
def renamed(repository):
    """A file that is renamed twice, once with an edit, while another takes its first name."""
    repository.commit({"old.md": TEXTS[0]})
    repository.commit({"old.md": TEXTS[1], "other": "x"})
    repository.git("tag", "v1")
    repository.commit({"old.md": None, "middle.md": TEXTS[2]})
    repository.commit({"old.md": "another file", "docs dir/-é 1x.md": "matches the name as a pattern"})
    repository.commit({"middle.md": None, PATH: TEXTS[3]})
    repository.commit({PATH: TEXTS[4]}, "Subject\n\nBody.")
    return repository


def read(path, **options):
    with bdiff.read_history(path, git=True, **options) as history:
        assert len(history) == len(list(history))
        return list(history)


def test_through_renames_with_what_is_known(renamed):
    versions = list(bdiff.read_history(PATH, git=True).versions())
    assert [version.text for version in versions] == TEXTS
    assert [version.name for version in versions] == ["old.md", "old.md", "middle.md", PATH, PATH]
    time, head = datetime(2020, 2, 3, 4, tzinfo=UTC), renamed.git("rev-parse", "HEAD")
    assert versions[-1] == Version(TEXTS[-1], head, time, "Éditeur", "Subject\n\nBody.", PATH)


def test_from_a_subfolder_from_outside_and_in_a_bare_clone(renamed, monkeypatch, tmp_path):
    monkeypatch.chdir("docs dir")
    assert read(PATH.partition("/")[2]) == read(f"../{PATH}") == TEXTS
    monkeypatch.chdir(tmp_path)
    assert read(renamed.folder / PATH) == TEXTS
    renamed.git("clone", "-q", "--bare", ".", "../bare.git")
    assert read(f"bare.git/{PATH}") == TEXTS
    monkeypatch.chdir("bare.git")
    assert read(PATH) == TEXTS
    with pytest.raises(HistoryError, match="bare repository has none"):
        read(PATH, worktree=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("GIT_DIR", "bare.git")
    assert read(PATH) == TEXTS


def test_whatever_the_configuration_says(renamed, monkeypatch):
    settings = (
        "color.ui=always core.abbrev=5 core.quotePath=true diff.renames=false diff.renameLimit=1 diff.relative=true"
        " diff.noprefix=true diff.external=false format.pretty=oneline i18n.logOutputEncoding=utf-16 log.follow=true"
        " log.showRoot=false log.showSignature=true log.decorate=full log.date=relative"
    )
    for setting in settings.split():
        renamed.git("config", *setting.split("="))
    monkeypatch.setenv("GIT_GLOB_PATHSPECS", "1")
    assert read(PATH) == TEXTS


def test_a_range(renamed):
    assert read(PATH, rev="v1..") == TEXTS[2:]
    assert read(PATH, rev="HEAD~1") == TEXTS[:4]
    assert read("old.md", rev="v1") == TEXTS[:2]


def test_only_the_first_parent_line(repository):
    repository.commit({"f": "base"})
    repository.git("checkout", "-q", "-b", "side")
    repository.commit({"f": "draft"})
    repository.commit({"f": "merged"})
    repository.git("checkout", "-q", "main")
    repository.commit({"g": "elsewhere"})
    repository.git("merge", "-q", "--no-edit", "side")
    assert read("f") == ["base", "merged"]


def test_a_rename_and_a_rewrite_on_a_merged_branch(repository):
    repository.commit({"a": BODY})
    repository.git("checkout", "-q", "-b", "side")
    repository.commit({"a": None, "b": BODY})
    repository.commit({"b": "rewritten"})
    repository.git("checkout", "-q", "main")
    repository.git("merge", "-q", "--no-ff", "--no-edit", "side")
    assert read("b") == [BODY, "rewritten"]


def test_a_working_copy_declared_as_text_loses_its_committed_crlf(repository):
    repository.commit({"f": "a\r\n"})
    (repository.folder / ".gitattributes").write_text("f text eol=lf\n")
    assert read("f", worktree=True) == ["a\r\n", "a\n"]


def test_a_deletion_is_not_a_version(repository):
    for text in ("first", None, "", "back", None):
        repository.commit({"gone/f": text})
    (repository.folder / "gone").rmdir()
    with pytest.warns(HistoryWarning, match="was deleted"):
        assert read("gone/f") == ["first", "", "back"]


@pytest.mark.parametrize("committed", ["a\nb\n", "a\r\nb\r\n"])
def test_the_working_copy_is_read_as_git_would_commit_it(repository, committed):
    repository.commit({"f": committed})
    repository.git("config", "core.autocrlf", "true")
    repository.git("config", "core.safecrlf", "true")
    (repository.folder / "f").write_bytes(b"a\r\nc\r\n")
    objects = repository.git("count-objects")
    assert read("f", worktree=True) == [committed, committed.replace("b", "c")]
    assert repository.git("count-objects") == objects


def test_a_shallow_clone_gets_a_warning(renamed, tmp_path):
    renamed.git("clone", "-q", "--depth=2", renamed.folder.as_uri(), "../shallow")
    with pytest.warns(HistoryWarning, match="shallow clone, so its history is cut"):
        assert read(tmp_path / "shallow" / PATH) == TEXTS[3:]


def test_the_number_of_processes_does_not_grow_with_the_commits(repository, monkeypatch):
    def processes():
        started, popen = [], subprocess.Popen
        with monkeypatch.context() as patch:
            patch.setattr(subprocess, "Popen", lambda *args, **more: started.append(args) or popen(*args, **more))
            read("f")
        return len(started)

    for number in range(12):
        repository.commit({"f": str(number)})
        if number == 1:
            at_two = processes()
    assert processes() == at_two


@pytest.mark.parametrize(
    ("path", "options", "cause"),
    [
        ("missing", {}, "no commit in HEAD adds or changes"),
        ("other", {}, "only one version"),
        ("docs dir", {}, "is a folder"),
        ("../outside", {}, "not a git repository"),
        (PATH, {"rev": "nowhere"}, "nowhere"),
        (PATH, {"rev": "--output=x"}, "--rev takes"),
        (PATH, {"rev": "v1...HEAD"}, "must end at one commit"),
        (PATH, {"max_version_size": 100}, "longer than 100 bytes"),
        (PATH, {"format": "jsonl"}, "not git"),
    ],
)
def test_bad_input_names_the_cause(renamed, path, options, cause):
    with pytest.raises(HistoryError, match=cause):
        read(path, **options)
