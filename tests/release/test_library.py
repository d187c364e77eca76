"""The documented modules, names and arguments of the releases, less those that CHANGELOG.md has an upgrade step for."""

import inspect
from importlib import import_module

import pytest

import bdiff
from bdiff.distance import edit_script
from bdiff.dump import Summary
from bdiff.markup import MarkupError, minimise
from bdiff.report import blame, log, view_of, view_of_change

READING = "encoding=None, as_bytes=False, max_version_size=128 << 20"
TRACING = "ignore_revs=(), ignore_revs_files=(), progress=None"
SUMS = "hash='blake2', rollsum='rabinkarp', block_size=0, sum_size=0"

SIGNATURES = {
    "bdiff.diff": "past, final, B=25, S=0, *, effort='default'",
    "bdiff.diff_history": "pasts, final, B=25, S=0, *, effort='default', jobs=None",
    "bdiff.transform": "versions, B",
    "bdiff.read_history": "source, *, format='auto', page=None, field=None, newest_first=False, git=False, rev=None,"
    f" worktree=False, {READING}",
    "bdiff.read_commit": f"commit=None, paths=(), *, staged=False, worktree=False, repository='.', {READING}",
    "bdiff.read_folders": f"old, new, *, {READING}",
    "bdiff.read_patch": f"source, *, {READING}",
    "bdiff.Script": "blocks, ops, B=25, S=0",
    "bdiff.Script.parse": "text, B=None, S=None",
    "bdiff.Script.format": "self, form='contest'",
    "bdiff.Script.check": "self, past, final",
    "bdiff.report.view_of": "past, final, B=20, S=4, *, ignore_space=False, ignore_case=False",
    "bdiff.report.view_of_change": "change, B=20, S=4, *, ignore_space=False, ignore_case=False",
    "bdiff.report.as_text": "view, *, context=3, side_by_side=False, color=False, width=None",
    "bdiff.report.as_html": "view, *, context=3, side_by_side=False, title='Changes'",
    "bdiff.report.as_json": "view",
    "bdiff.report.as_unified": "change, *, context=3",
    "bdiff.report.blame": f"versions, B=20, *, at=None, lines=(), {TRACING}",
    "bdiff.report.log": f"versions, B=20, *, {TRACING}",
    "bdiff.delta.make_patch": "old, new, *, format='vcdiff', compress=False",
    "bdiff.delta.make_signature": f"old, *, {SUMS}",
    "bdiff.delta.write_signature": f"old, output, *, {SUMS}, progress=None",
    "bdiff.delta.make_patch_from_signature": "signature, new, *, format=None, compress=False",
    "bdiff.delta.write_patch_from_signature": "signature, new, output, *, format=None, compress=False, progress=None",
    "bdiff.delta.apply_patch": "old, patch, *, max_size=1 << 40",
    "bdiff.delta.write_patch": "old, new, output, *, format='vcdiff', compress=False, progress=None",
    "bdiff.delta.write_applied": "old, patch, output, *, max_size=1 << 40, progress=None",
    "bdiff.dump.run_dump": "files, out, *, B=25, S=0, effort='default', namespaces=None, min_versions=1, blame=False,"
    " edits=False, format='jsonl', encoding=None, max_version_size=128 << 20, jobs=None, scheduler=None, progress=None",
    "bdiff.distance.distance": "a, b, model, *, progress=None, **options",
    "bdiff.distance.edit_script": "a, b, model, *, progress=None, **options",
    "bdiff.markup.minimise": "document, time_limit=10, *, name='the document', progress=None, stop=None",
    "bdiff.markup.first_difference": "a, b, *, names=('A', 'B')",
}

# Programs unpack these, so not even a field at the end may be added.
TUPLES = {
    "bdiff.Version": "text id time author comment name",
    "bdiff.Change": "files message commit",
    "bdiff.FileChange": "old new hunks old_mode new_mode is_copy is_binary notes error ids stored patch",
    "bdiff.Hunk": "past final past_line final_line heading",
    "bdiff.report.ChangeView": "change files moves_cross_files",
    "bdiff.report.FileView": "file hunks",
    "bdiff.report.Credit": "start end version edit merged_in",
    "bdiff.report.LogRow": "version id time author comment name length inserted restored deleted moved surviving"
    " reverts_to reverted_by",
    "bdiff.report.Span": "kind past_start past_end final_start final_end move ignored",
    "bdiff.report.Move": "kind past_start past_end final_start final_end number",
    "bdiff.report.Origin": "start end version",
    "bdiff.dump.Failure": "file cause line page_id title",
    "bdiff.distance.Edits": "distance script",
    "bdiff.distance.Operation": "kind at symbols cost source start shift to",
    "bdiff.markup.Difference": "position a b",
    "bdiff.markup.Decorated": "character decoration line column",
}

BASES = {
    "bdiff.InvalidScript": ValueError,
    "bdiff.HistoryError": ValueError,
    "bdiff.HistoryWarning": UserWarning,
    "bdiff.delta.PatchError": ValueError,
    "bdiff.dump.DumpError": ValueError,
    "bdiff.distance.LimitError": ValueError,
    "bdiff.markup.MarkupError": ValueError,
}

CONSTANTS = {"bdiff.report.READABLE_B": 20, "bdiff.report.READABLE_S": 4}


def markup_error():
    with pytest.raises(MarkupError) as raised:
        minimise("<")
    return raised.value


def changed_folders():
    return view_of_change(bdiff.read_folders("samples/old", "samples/new"))


ATTRIBUTES = {
    "bdiff.Script": (lambda: bdiff.diff("a", "b"), "blocks ops runs cost B S"),
    "bdiff.History": (
        lambda: bdiff.read_history("samples/example.txt"),
        "final final_version pasts versions past_versions close __iter__ __len__ __enter__ __exit__",
    ),
    "bdiff.report.View": (lambda: view_of("a", "b"), "past final spans moves differs"),
    "bdiff.report.ChangeView": (changed_folders, "differs"),
    "bdiff.report.HunkView": (lambda: changed_folders().files[0].hunks[0], "spans moves sources over_budget differs"),
    "bdiff.report.LogRow": (lambda: next(log(["a"])), "details figures"),
    "bdiff.report.Blame": (lambda: blame(["a", "b"]), "final spans versions count credits is_from_git"),
    "bdiff.dump.Summary": (
        Summary,
        "pages left_out failed rows spans characters cost textless batches batches_before first_failures edits",
    ),
    "bdiff.markup.Minimised": (lambda: minimise("a"), "document lower_bound optimal"),
    "bdiff.markup.MarkupError": (markup_error, "line column cause"),
}

DISTANCE_OPTIONS = {
    "block": {"B": 25, "S": 0, "max_cells": 10**13},
    "eis-c": {"copy_cost": 2, "shift_cost": 3, "delete_cost": 2, "copies": "EIS", "max_cells": 10**10},
    "ei-l": {"start_cost": 2, "extend_cost": 0.25, "copies": "EI", "max_cells": 10**10},
    "ei-n": {"copy_cost": 2, "delete_cost": 2, "copies": "EI", "max_cells": 10**11},
    "swap-insert": {"max_states": 2 * 10**8},
    "swap-delete": {"max_states": 2 * 10**8},
}


def public(path):
    """What a dotted name leads to, if its module still lists it."""
    _, *names = path.split(".")
    module = bdiff if names[0] in bdiff.__all__ else import_module(f"bdiff.{names.pop(0)}")
    assert names[0] in module.__all__
    found = getattr(module, names[0])
    return getattr(found, names[1]) if names[1:] else found


@pytest.mark.parametrize("path", SIGNATURES)
def test_a_released_call_keeps_its_meaning(path):
    def described(function):
        return [(one.name, one.kind, one.default) for one in inspect.signature(function).parameters.values()]

    def positional(parameters):
        return [one for one in parameters if one[1] == inspect.Parameter.POSITIONAL_OR_KEYWORD]

    released, now = described(eval(f"lambda {SIGNATURES[path]}: None")), described(public(path))
    assert positional(now)[: len(positional(released))] == positional(released)
    assert [one for one in released if one not in now] == []
    assert [one for one in now if one not in released and one[2] is inspect.Parameter.empty] == []


@pytest.mark.parametrize("path", TUPLES)
def test_a_named_tuple_keeps_its_fields(path):
    assert public(path)._fields == tuple(TUPLES[path].split())


@pytest.mark.parametrize("path", BASES)
def test_an_exception_keeps_its_base(path):
    assert issubclass(public(path), BASES[path])


@pytest.mark.parametrize("path", CONSTANTS)
def test_a_constant_keeps_its_value(path):
    assert public(path) == CONSTANTS[path]


@pytest.mark.parametrize("path", ATTRIBUTES)
def test_a_result_keeps_its_attributes(path, monkeypatch, request):
    monkeypatch.chdir(request.config.rootpath)
    make, names = ATTRIBUTES[path]
    result = make()
    assert isinstance(result, public(path))
    assert [name for name in names.split() if not hasattr(result, name)] == []


@pytest.mark.parametrize("model", DISTANCE_OPTIONS)
def test_a_model_keeps_its_options_and_their_defaults(model):
    assert model in public("bdiff.distance.MODELS")
    a, b = "one two three four five six seven eight nine ten", "six seven eight nine ten one two three four five pof"
    assert edit_script(a, b, model, **DISTANCE_OPTIONS[model]) == edit_script(a, b, model)
