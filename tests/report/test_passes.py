"""Every pass of the view and of blame has a sample whose result differs without it."""

from contextlib import contextmanager
from unittest import mock

import pytest

from bdiff.report.compare.prose.cleanup import CLEANUP_PASSES
from bdiff.report.compare.prose.passes import PROSE_PASSES
from bdiff.report.origins.words.deleted_text import RESTORING_PASSES
from bdiff.report.origins.words.inheriting import INHERITING_PASSES
from bdiff.report.origins.words.kept_text import KEEPING_PASSES
from bdiff.report.origins.words.tracker import OriginTracker
from tests.samples import FOLDERS, RESULTS, stored

LISTS = PROSE_PASSES, CLEANUP_PASSES, KEEPING_PASSES, RESTORING_PASSES, INHERITING_PASSES
IN_GIT_ONLY = "look through an ignored edit"

NEEDED_BY = {
    "find candidates": "prose-paragraph-moved",
    "make room for moves": "prose-two-sentences-trade-places",
    "take moves": "prose-sentence-moved-and-repeated",
    "take short moves": "prose-edited-sentence-moved-to-the-front",
    "keep what moves leave": "prose-two-sentences-trade-places",
    "choose what moved": "prose-edited-paragraph-swapped",
    "take copies of removed text": "prose-sentence-moved-within-a-line",
    "take copies": "prose-section-repeated",
    "drop coincidences": "prose-sentence-replaced",
    "put edits at natural edges": "prose-sentence-replaced",
    "pair firm runs": "code-grown-and-rearranged",
    "pair other runs": "code-function-moved-and-edited",
    "pair words nearby": "code-name-changed",
    "unpair new sentences": "code-body-rewritten",
    "pair repeated words": "data-two-runs-of-a-log",
    "restore words nearby": "prose-restored-with-a-typo-fixed",
    "leave new sentences new": "prose-deleted-phrase-in-a-new-sentence",
    "leave light context alone": "prose-moved-back-with-an-edit",
    "inherit kept text": "prose-reworded",
    "inherit moved lines": "prose-sections-swapped",
    "inherit restored text": "prose-sentence-restored",
    "inherit copied text": "prose-copied-then-deleted",
}


@contextmanager
def switched_off(name):
    (passes,) = (passes for passes in LISTS if name in passes)
    with mock.patch.dict(passes, {other: run for other, run in passes.items() if other != name}, clear=True):
        yield


@pytest.mark.parametrize("name", [name for passes in LISTS for name in passes if name != IN_GIT_ONLY])
def test_a_sample_needs_each_pass(name):
    folder, result = FOLDERS[NEEDED_BY[name]], "show.txt" if name in PROSE_PASSES | CLEANUP_PASSES else "blame.txt"
    with switched_off(name):
        assert RESULTS[result](folder) != stored(folder, result)


def test_an_ignored_edit_needs_its_pass():
    def origins():
        tracker = OriginTracker(20)
        return set(tracker.trace("say('hi')\n", 1, [tracker.trace('say("hi")\n', 0, [])], is_ignored=True).origins)

    assert origins() == {0}
    with switched_off(IN_GIT_ONLY):
        assert origins() == {0, 1}
