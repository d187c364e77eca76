"""A history that is saved and taken up again gives what one run does."""

import random
from datetime import UTC, datetime

import pytest

from bdiff import BadInputError, Version
from bdiff.report import Authorship, StateConflictError, StateError, blame, log
from bdiff.report.origins.state import state_file
from bdiff.report.origins.words import tracker
from bench.generated import Writer


def versions_of(seed, count=60):
    """With blankings that the next version undoes, and some that it undoes only in part."""
    pick, texts = random.Random(seed), []
    for text in Writer(seed).history(count, 2000):
        texts += (
            [text, text[: pick.randrange(300)], text + "é\r\n" * pick.randrange(2)] if pick.random() < 0.3 else [text]
        )
    time = datetime(2021, 3, 5, tzinfo=UTC)
    return [Version(text, k + 10, time, pick.choice(["Ann", "Bo", None])) for k, text in enumerate(texts)]


def grown(versions, path=None):
    history = Authorship() if path is None else Authorship.load(path, B=20)
    for version in versions:
        history.add(version)
    return history


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("is_crowded", [False, True])
def test_saving_and_loading_anywhere_changes_nothing(tmp_path, monkeypatch, seed, is_crowded):
    if is_crowded:
        monkeypatch.setattr(tracker, "DELETED_CHARACTERS", 6000)
        monkeypatch.setattr(tracker, "REVERT_CACHE_BYTES", 40_000)
    versions, history, pick, rows = versions_of(seed), Authorship(), random.Random(seed), []
    if seed % 3 == 2:
        versions = [version._replace(text=version.text.encode()) for version in versions]
    for version in versions:
        if pick.random() < 0.4:
            history.save(tmp_path / "state")
            history = Authorship.load(tmp_path / "state")
        rows.append(history.add(version))
    whole = list(log(versions))
    assert (history.blame(), list(history.log())) == (blame(versions), whole)
    assert rows == [row._replace(surviving=None, reverted_by=None) for row in whole]
    history.save(tmp_path / "state")
    grown(versions).save(tmp_path / "at once")
    assert (tmp_path / "state").read_bytes() == (tmp_path / "at once").read_bytes()


def test_a_version_of_another_type_is_refused_and_changes_nothing():
    history = grown(["a red lamp"])
    with pytest.raises(TypeError, match="all str or all bytes"):
        history.add(b"a lamp")
    assert history.add("a red lamp here")[:1] == (1,)
    with pytest.raises(BadInputError, match="no final version"):
        Authorship().blame()


def test_any_damage_is_refused(tmp_path):
    grown(versions_of(1, 8)).save(path := tmp_path / "state")
    data, pick = path.read_bytes(), random.Random(0)
    places = [*range(40), *pick.sample(range(len(data)), 40)]
    for damaged in [data[:at] for at in places] + [data[:at] + bytes([data[at] ^ 4]) + data[at + 1 :] for at in places]:
        path.write_bytes(damaged)
        with pytest.raises(StateError, match=r"damaged|not a state|newer bdiff"):
            Authorship.load(path)


def test_wrong_content_under_a_right_checksum_takes_no_kernel_out_of_bounds(tmp_path):
    versions, pick, refused = versions_of(2, 12), random.Random(0), 0
    grown(versions).save(path := tmp_path / "state")
    sections = list(map(bytes, state_file.sections_in(path.read_bytes(), "state")))
    for _ in range(150):
        changed, k = sections.copy(), pick.randrange(2, 14)
        at = pick.randrange(len(changed[k]) + 1)
        changed[k] = changed[k][:at] + pick.choice([b"", b"\xff", b"\x7f"]) + changed[k][at + 1 :]
        path.write_bytes(state_file.file_of(changed))
        try:
            history = Authorship.load(path)
        except StateError:
            refused += 1
        else:
            history.add(versions[0].text + versions[5].text)
            assert history.blame().count == len(versions) + 1
    assert 30 < refused < 150


def test_a_save_loses_no_version_of_another_run(tmp_path):
    path = tmp_path / "state"
    short, long, other = grown(["a", "b"], path), grown(["a", "b", "c"], path), grown(["a", "x"], path)
    long.save(path)
    short.save(path)
    with pytest.raises(StateConflictError):
        other.save(path)
    assert len(Authorship.load(path)) == 3
