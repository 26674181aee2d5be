"""The workers and the seeds of a run, and fixtures for the tests that use a store on disk."""

import os
import shutil
from collections import defaultdict

import pytest

from tests.support.helpers import write
from tests.support.stores import ANIMALS


@pytest.hookimpl(wrapper=True, optionalhook=True)
def pytest_xdist_auto_num_workers():
    """Adds a worker to those of `-n auto`, since many tests wait for a disk, a server or a time limit."""
    return (yield) + 1


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Leaves all but the first fifth of a test's seeds, if it has ten or more, to `-m more_seeds`."""
    by_test = defaultdict(lambda: defaultdict(list))
    for item in items:
        if hasattr(item, "callspec") and "seed" in item.callspec.params:
            by_test[item.function][item.callspec.params["seed"]].append(item)
    for by_seed in (list(by_seed.values()) for by_seed in by_test.values() if len(by_seed) >= 10):
        for item in (item for same_seed in by_seed[len(by_seed) // 5 :] for item in same_seed):
            item.add_marker("more_seeds")


@pytest.fixture
def tbox(tmp_path):
    return write(tmp_path / "animals.ttl", ANIMALS)


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """The temporary directory of the commands that the test runs."""
    (folder := tmp_path / "scratch").mkdir()
    monkeypatch.setenv("TMPDIR", os.fspath(folder))
    return folder


def pytest_configure():
    """Keeps the tests' files in memory where there is room, since a store waits for each write to a disk."""
    memory = "/dev/shm"
    is_usable = os.access(memory, os.W_OK) and not os.statvfs(memory).f_flag & os.ST_NOEXEC
    if is_usable and shutil.disk_usage(memory).free > 2**32:
        os.environ.setdefault("PYTEST_DEBUG_TEMPROOT", memory)
