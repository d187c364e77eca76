import itertools
import random
from collections import Counter

import pytest

from bdiff.report import blame, log
from bdiff.report.origins.log.flow import FlowSampler
from bdiff.report.origins.log.log_rows import edit_log
from bdiff.report.origins.words import deleted_text
from bdiff.report.origins.words.phrases import find_runs
from bdiff.report.text.matches import Match
from bdiff.report.text.patience import moved_length
from bench.authored import authored_history, true_totals
from bench.blame import SETTINGS
from bench.generated import Writer
from tests.report.compare.test_view import FOX, RAIN, TIDE


def counts(*versions):
    row = list(log(versions))[-1]
    return row.inserted, row.restored, row.deleted, row.moved


def credited(result):
    lengths = Counter()
    for start, end, version in result.spans:
        lengths[version] += end - start
    return lengths


def rough_history(pick):
    pieces = [FOX, RAIN, TIDE, "lamp", " ", "\n", "\n", "\r\n", "\r", "e", "\u0301", "👩\u200d💻", "灯台", "कि", "."]
    text, versions = [], []
    for _ in range(pick.randint(1, 9)):
        at, other = (pick.randint(0, len(text)) for _ in range(2))
        text[at : at + pick.randint(0, 3)] = pick.choice([pick.choices(pieces, k=pick.randint(0, 6)), text[other:]])
        version = pick.choice(versions) if versions and pick.random() < 0.2 else "".join(text)
        versions.append(version.replace("\n", pick.choice(["\n", "\n", "\n", "\r\n", "\r"])))
    return [version.encode() for version in versions] if pick.random() < 0.15 else versions


@pytest.mark.parametrize("seed", range(60))
def test_the_counts_add_up_and_agree_with_blame(seed):
    versions = rough_history(random.Random(seed))
    rows, surviving = list(log(iter(versions))), credited(blame(versions))
    for row, text, before in zip(rows, versions, [0, *map(len, versions)], strict=False):
        assert row.length == len(text) == before + row.inserted + row.restored - row.deleted
        assert min(row.inserted, row.restored, row.deleted, row.moved) >= 0
        assert row.moved <= before - row.deleted
        assert row.surviving == surviving[row.version]
        assert row.inserted == credited(blame(versions, at=row.version))[row.version]
        assert row.reverts_to is None or (row.inserted, versions[row.reverts_to]) == (0, text)


@pytest.mark.parametrize("seed", range(20))
def test_what_is_carried_is_equal_text_and_each_character_once(seed):
    versions = [text.replace("\r", "") for text in map(str, rough_history(random.Random(seed)))]

    def check(number, origins, carried):
        old, new = versions[number - 1] * (number > 0), versions[number]
        places = [k for place, _, length in carried for k in range(place, place + length)]
        columns = [k for _, column, length in carried for k in range(column, column + length)]
        assert (len(set(places)), sorted(set(columns))) == (len(places), columns)
        assert [old[k] for k in places] == [new[k] for k in columns]
        assert all(origins[k] < number for k in columns)

    edit_log(versions, observe=check)


@pytest.mark.slow
@pytest.mark.parametrize("setting", SETTINGS.values(), ids=SETTINGS)
def test_the_totals_of_a_generated_history_are_near_the_truth(setting):
    pages = list(authored_history(100, 150, *setting))
    rows = list(log(page.text for page in pages))
    for field, truth in true_totals(pages).items():
        # Where nothing is restored in truth, a rare edit repeats older words by chance.
        allowed = 0.02 * (truth or sum(row.inserted for row in rows) / 10)
        assert abs(sum(getattr(row, field) for row in rows) - truth) <= allowed, field


def test_each_kind_of_edit():
    fox, rain, tide = f"{FOX}\n", f"{RAIN}\n", f"{TIDE}\n"
    assert counts(fox, fox + rain) == (len(rain), 0, 0, 0)
    assert counts(fox + rain, fox) == (0, 0, len(rain), 0)
    assert counts(fox + rain + tide, rain + tide + fox) == (0, 0, 0, len(fox))
    assert counts(fox + rain, fox, tide + fox + rain) == (len(tide), len(rain), 0, 0)
    assert counts(fox + rain, fox + rain + fox) == (0, len(fox), 0, 0)
    assert counts(fox + rain, (fox + rain).replace("\n", "\r\n")) == (0, 2, 0, 0)
    assert counts("a\r\nb\r\n", "a\nb\n") == (0, 0, 2, 0)
    assert counts("a\n", "a\r") == (0, 1, 1, 0)
    assert counts(f"{FOX}\r\n", f"{FOX}\r\n{RAIN}\r\n") == (len(RAIN) + 2, 0, 0, 0)
    assert counts("a cafe here", "a cafe\u0301 here") == (2, 0, 1, 0)


@pytest.mark.parametrize(
    ("letters", "reverts_to", "reverted_by"),
    [("abca", "---0", "-33-"), ("abab", "--01", "-23-"), ("aabba", "----1", "--44-"), ("a_a_a", "--0-2", "-2-4-")],
)
def test_reverts(letters, reverts_to, reverted_by):
    rows = list(log(letter.strip("_") * 20 for letter in letters))
    assert "".join(str(row.reverts_to).replace("None", "-") for row in rows) == reverts_to
    assert "".join(str(row.reverted_by).replace("None", "-") for row in rows) == reverted_by


def test_what_moved_is_the_least_that_must_have():
    pick = random.Random(1)
    for _ in range(200):
        places = pick.sample(range(0, 700, 100), pick.randint(0, 7))
        carried = [Match(place, 100 * k, pick.randint(1, 9)) for k, place in enumerate(places)]
        subsets = (subset for size in range(8) for subset in itertools.combinations(carried, size))
        most = max(sum(match.length for match in subset) for subset in subsets if list(subset) == sorted(subset))
        assert moved_length(carried) == sum(match.length for match in carried) - most


def test_the_picture_of_a_long_history_has_a_bounded_size():
    versions = list(Writer(1).history(900, 3000))
    edit_log(versions, observe=(flow := FlowSampler(len(versions))))
    assert (len(flow.columns), flow.columns[-1].version) == (800, len(versions) - 1)
    assert all(len(bands) <= 480 and bands[-1:] in ([len(versions[version])], []) for version, bands, _ in flow.columns)


def test_text_that_repeats_itself_comes_back_in_few_runs(monkeypatch):
    found = []
    monkeypatch.setattr(deleted_text, "find_runs", lambda *given: found.append(find_runs(*given)) or found[-1])
    inserted, *_ = counts("ab " * 30_000, "", "ab " * 30_000 + "c")
    assert inserted == 1
    assert max(found) < 500
