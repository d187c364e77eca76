import pytest

from bench.generated import Writer
from tests.cli.commands.changes import BELL, HORN, LAMP, TRIM, write
from tests.cli.running import assert_refused, bdiff, objects_of, output_of
from tests.stream.repositories import Repository, commit


@pytest.fixture
def station(repo):
    commit(repo, "Ada", {"src/lamp.py": LAMP + TRIM, "README": "A light.\n"})
    commit(repo, "Ben", {"src/fog/horn.py": HORN})
    commit(repo, "Mover", {"src/lamp.py": LAMP, "src/fog/care.py": TRIM})
    return repo


def spans_by_path(*words):
    found = {}
    for span in objects_of("blame", *words):
        found.setdefault(span.pop("path"), []).append(span)
    return found


def drawn(*words):
    return output_of("blame", *words, "--width=80", input="")


def test_a_folder_has_a_row_for_each_thing_in_it_and_a_move_changes_no_owner(station):
    assert drawn("src").splitlines() == [
        "src",
        "18 lines in 3 files, last changed by 2 authors",
        "",
        "fog/    10 AAAAAAAAAAAAAABBBBBB Ada 70%, Ben 30%",
        "lamp.py  8 AAAAAAAAAAAAAAAAAAAA Ada 100%",
        "",
        "A  83.3% 15 Ada",
        "B  16.7%  3 Ben",
    ]


def test_a_folder_that_stands_alone_is_opened(repo):
    commit(repo, "Ada", {"src/station/lamp.py": LAMP, "src/station/horn.py": HORN})
    assert [line.split()[0] for line in drawn("src").splitlines()[3:5]] == ["station/horn.py", "station/lamp.py"]


@pytest.mark.parametrize("flags", [[], ["--by=most"], ["--ignore-rev=HEAD"], ["--rev=HEAD~2..HEAD"], ["--bytes"]])
def test_each_file_has_the_spans_that_it_has_alone(station, flags):
    write(station.folder, {"src/lamp.py": LAMP + BELL})
    found = spans_by_path(".", *flags)
    assert list(found) == ["README", "src/fog/care.py", "src/fog/horn.py", "src/lamp.py"]
    assert found == {path: objects_of("blame", "--git", path, *flags) for path in found}


def test_several_processes_give_the_same(repo, monkeypatch):
    writer, files = Writer(1), {f"part{k}.txt": "" for k in range(5)}
    for number in range(4):
        commit(repo, f"A{number}", files := {name: f"{text}{writer.prose(80)}\n" for name, text in files.items()})
    alone = spans_by_path(".")
    monkeypatch.setattr("bdiff.report.origins.folder_blame._EDITS_FOR_A_PROCESS", 1)
    monkeypatch.setattr("bdiff.report.origins.folder_blame.cores", lambda: 3)
    assert spans_by_path(".") == alone


def test_what_nobody_wrote_there_is_left_out_unless_it_is_named(repo):
    files = {"a.py": LAMP, "poetry.lock": "x\n", "vendor/b.py": HORN, "c.bin": "\0\1", "made.py": BELL}
    commit(repo, "Ada", files | {".gitattributes": "made.py linguist-generated\n"})
    assert "Left out: 4 files (1 binary, 2 generated, 1 vendored)" in drawn(".")
    assert list(spans_by_path(".")) == [".gitattributes", "a.py"]
    assert list(spans_by_path("a.py", "poetry.lock", "vendor")) == ["a.py", "poetry.lock", "vendor/b.py"]
    assert_refused(bdiff("blame", "a.py", "c.bin"), "is a binary file")


def test_a_submodule_is_left_out_and_a_link_is_its_own_text(station, tmp_path):
    (other := Repository(tmp_path / "other")).commit({"bell.py": BELL})
    station.git("-c", "protocol.file.allow=always", "submodule", "-q", "add", other.folder, "src/bell")
    (station.folder / "src/link").symlink_to("fog")
    commit(station, "Linker", {})
    assert "(1 submodule)" in drawn("src")
    assert [(span["end"], span["author"]) for span in spans_by_path("src")["src/link"]] == [(3, "Linker")]
    assert list(spans_by_path("src/bell")) == ["bell.py"]  # it is a repository itself


@pytest.mark.parametrize("words", [["blame"], ["log", "-S", "lamp"]])
def test_a_path_that_the_repository_lacks_is_refused(station, tmp_path, words):
    (station.folder / "empty").mkdir()
    write(tmp_path / "outside", {"a.py": LAMP})
    assert_refused(bdiff(*words, "src", tmp_path / "outside"), "outside")
    assert_refused(bdiff(*words, tmp_path / "outside"), "outside")
    assert_refused(bdiff(*words, "empty"), "empty")
    assert_refused(bdiff(*words, "src", "absent"), "absent")


@pytest.mark.parametrize("words", [["blame", "src"], ["log", "-S", "sound_horn", "src"]])
def test_a_shallow_clone_gets_one_warning(station, tmp_path, words):
    station.git("clone", "-q", "--depth=1", station.folder.as_uri(), tmp_path / "shallow")
    result = bdiff(*words, cwd=tmp_path / "shallow")
    assert (result.returncode, "Mover" in result.stdout, result.stderr.count("\n")) == (0, True, 1)
    assert "shallow clone" in result.stderr


@pytest.mark.parametrize("flag", ["--porcelain", "--incremental", "-L1,2", "--at=1", "--contents=README"])
def test_a_flag_for_one_file_is_refused(station, flag):
    assert_refused(bdiff("blame", "src", flag), "goes with one file")


def test_a_commit_that_joins_many_files_takes_no_line(repo):
    writer = Writer(2)
    files = {f"{k}.txt": f"{writer.prose(200)}\n" for k in range(60)}
    commit(repo, "Ada", files)
    commit(repo, "Joiner", dict.fromkeys(files) | {"all.txt": "".join(files.values())})
    assert [(span["author"], span["name"]) for span in objects_of("blame", "all.txt")] == [("Ada", n) for n in files]


@pytest.mark.parametrize("words", [["blame", "src"], ["log", "-S", "lamp", "."]])
def test_the_page_replaces_no_file_that_is_read(station, words):
    assert_refused(bdiff(*words, "--html", "src/lamp.py"), "would replace the input")
    for _ in range(2):
        output_of(*words, "--html", "src/owners.html")


def test_a_deleted_file_gets_a_warning_and_a_deleted_folder_is_searched(station):
    commit(station, "Remover", {"src/fog/horn.py": None, "src/fog/care.py": None})
    (station.folder / "src/fog").rmdir()
    assert "src/fog/horn.py was deleted" in bdiff("blame", "README", "src/fog/horn.py").stderr
    assert [one["change"] for one in objects_of("log", "-S", "sound_horn", "src/fog")] == ["wrote", "removed"]
