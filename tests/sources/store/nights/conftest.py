"""A store on disk that has had its first night."""

import pytest

from rdfreason import materialize
from tests.support.helpers import write
from tests.support.stores import cats


@pytest.fixture
def kept(tmp_path, tbox):
    materialize(path := tmp_path / "store", tbox, data=write(tmp_path / "first.ttl", cats([1, 2, 3])))
    return path
