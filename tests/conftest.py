import gc
import os
import signal

import pytest
from hypothesis import HealthCheck, settings

import bdiff
from bdiff.align.reuse import IdleWorkspaces
from bdiff.align.solver import Solver
from bdiff.delta import make_patch, make_patch_from_signature, make_signature
from bdiff.distance import distance
from bdiff.markup import minimise
from bdiff.report import log, view_of
from tests.stream.repositories import ISOLATED, Repository

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")
gc.set_threshold(100_000, 50, 50)  # as the command line does, which also speeds the compiling

# A shell starts a background job with Ctrl-C ignored, and the commands under test would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session", autouse=True)
def compiled():
    """So that no command under test stops to say that it is compiling."""
    view_of("a b", "c d")
    log(["a b", "c d"])
    make_patch(b"a", b"b")
    make_patch_from_signature(make_signature(b"a"), b"b")
    distance("a", "b", "eis-c")
    minimise("a")
    bdiff.diff("a", "b")
    gc.freeze()  # or each full collection would walk all the libraries that the tests have loaded


@pytest.fixture(scope="session", autouse=True)
def no_settings(tmp_path_factory):
    """Those of whoever runs the tests."""
    os.environ["XDG_CONFIG_HOME"] = str(tmp_path_factory.mktemp("settings"))


@pytest.fixture
def new_workspaces(monkeypatch):
    """For a test that changes the sizes in a workspace. None is kept for a later call."""
    monkeypatch.setattr(Solver, "_idle", IdleWorkspaces())
    monkeypatch.setattr(IdleWorkspaces, "put", lambda self, workspace: None)


@pytest.fixture
def repo(tmp_path, monkeypatch):
    """An empty repository, which is the working folder."""
    for name, value in ISOLATED.items():
        monkeypatch.setenv(name, value)
    repository = Repository(tmp_path / "repo")
    monkeypatch.chdir(repository.folder)
    return repository


def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.slow)
