"""One store of each kind, behind the same few methods."""

import pyoxigraph as ox
import pytest

from rdfreason.sources.store import drafts
from rdfreason.sources.store.server import connection
from rdfreason.sources.store.server import switch as server_switch
from tests.support.helpers import META, PREFIXES
from tests.support.servers import served


class Place:
    def __init__(self, location, server=None):
        self.location, self.server = location, server

    def quads(self):
        return self.server.quads() if self.server else set(ox.Store.read_only(str(self.location)))

    def content(self):
        """All but the records, with canonical labels for the blank nodes."""
        return canonical(quad for quad in self.quads() if quad.graph_name != META)

    def holds(self, trig):
        (expected := ox.Store()).load(PREFIXES + trig, ox.RdfFormat.TRIG)
        assert self.content() == canonical(expected)

    def update(self, text):
        (self.server or ox.Store(self.location)).update("PREFIX : <http://example.com/> " + text)


def canonical(quads):
    dataset = ox.Dataset(quads)
    dataset.canonicalize(ox.CanonicalizationAlgorithm.UNSTABLE)
    return set(map(str, dataset))


@pytest.fixture(scope="session")
def union_server():
    """Its default graph is the union of all graphs in a query, which is the harder case."""
    with served("serve", "--union-default-graph") as server:
        yield server


@pytest.fixture(params=["disk", "draft", "server", "staged"])
def place(request, tmp_path, monkeypatch):
    if request.param == "draft":
        monkeypatch.setattr(drafts, "MOST_IN_ONE_TRANSACTION", 0)
    if request.param == "staged":
        monkeypatch.setattr(server_switch, "MOST_IN_ONE_UPDATE", 0)
    if request.param in ("disk", "draft"):
        return Place(tmp_path / "store")
    server = request.getfixturevalue("union_server")
    server.update("DROP ALL")
    return Place(server.url, server)


@pytest.fixture(scope="session")
def running(tmp_path_factory):
    with served("serve", "--location", tmp_path_factory.mktemp("served")) as server:
        yield server


@pytest.fixture
def server(running, monkeypatch):
    monkeypatch.setattr(connection, "_PAUSES", (0, 0, 0))
    running.update("DROP ALL")
    return running


@pytest.fixture(params=["small", "staged"])
def either_switch(request, monkeypatch):
    if request.param == "staged":
        monkeypatch.setattr(server_switch, "MOST_IN_ONE_UPDATE", 0)
