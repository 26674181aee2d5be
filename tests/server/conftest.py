"""One server for the tests that only need its routes."""

import pytest

from tests.support.helpers import write
from tests.support.serving import serving
from tests.support.stores import ANIMALS


@pytest.fixture(scope="session")
def shared_server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("served")
    with serving(folder / "store", "--tbox", write(folder / "animals.ttl", ANIMALS)) as server:
        server.tbox = folder / "animals.ttl"
        yield server


@pytest.fixture
def animals(shared_server):
    """It has the ontology `ANIMALS`, and no data."""
    assert shared_server.write("DROP ALL").status == 204
    return shared_server
