"""A store on disk that has had its first night."""

import shutil

import pytest

from rdfreason import materialize
from tests.support.helpers import write
from tests.support.stores import ANIMALS, cats


@pytest.fixture(scope="session")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("nights")
    tbox, data = write(folder / "tbox.ttl", ANIMALS), write(folder / "first.ttl", cats([1, 2, 3]))
    materialize(folder / "store", tbox, data=data)
    return folder / "store"


@pytest.fixture
def kept(original, tmp_path):
    """Its last run has had another file than `tbox`, so the next one is no unchanged night."""
    return shutil.copytree(original, tmp_path / "store")
