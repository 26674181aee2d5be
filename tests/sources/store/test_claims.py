"""Runs that switch on one server at the same moment, and the size of their requests."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, nullcontext, suppress

import pyoxigraph as ox
import pytest

from rdfreason import StoreUnavailableError, load, materialize
from rdfreason.sources.store import clearing, staging
from rdfreason.sources.store.server import claims
from rdfreason.sources.store.server import switch as server_switch
from rdfreason.sources.store.server.store import ServerStore
from tests.sources.store.conftest import Place
from tests.support.helpers import INFERRED, META, write
from tests.support.servers import proxied
from tests.support.stores import animals, cats


def test_of_two_replacements_at_one_moment_one_wins(server, tmp_path, monkeypatch):
    load(server.url, write(tmp_path / "old.ttl", cats([0])))
    texts, barrier, commit = (
        [cats(range(1, 900)), cats(range(900, 1800))],
        threading.Barrier(2),
        server_switch._commit,
    )
    monkeypatch.setattr(server_switch, "_commit", lambda *given: (barrier.wait(), commit(*given)))

    def run(text):
        with suppress(StoreUnavailableError):
            return load(server.url, write(tmp_path / f"{len(text)}.ttl", text), replace=True) and text

    with ThreadPoolExecutor(2) as pool:
        (winner,) = filter(None, pool.map(run, texts))
    Place(server.url, server).holds(winner)
    assert server.graphs() == {META.value}


def test_a_replacement_rests_on_the_graphs_that_it_leaves_as_they_are(server, tmp_path, monkeypatch):
    def replace(g, h):
        load(server.url, write(tmp_path / "d.trig", f":g {{ :a :p {g} }} :h {{ :a :p {h} }}"), replace=True)

    def overtaken(*given):
        monkeypatch.undo()
        replace(0, 2)
        server_switch._commit(*given)

    replace(0, 0)
    monkeypatch.setattr(server_switch, "_commit", overtaken)
    with pytest.raises(StoreUnavailableError, match="another run"):
        replace(1, 0)
    Place(server.url, server).holds(":g { :a :p 0 } :h { :a :p 2 }")


def test_the_claim_of_a_killed_run_holds_its_own_graph_until_it_ends(server, tbox, monkeypatch):
    monkeypatch.setattr(claims, "LEASE_SECONDS", 0.1)
    with closing(ServerStore(server.put(cats([1])), 0)) as store:
        (long := claims.Claim(store, [INFERRED], 10**7)).take(0)
        with pytest.raises(StoreUnavailableError, match="its claim ends in"):
            materialize(server.url, tbox)
        assert materialize(server.url, tbox, graph="urn:other").left_behind == []
        assert long.graph in server.graphs()
        long.withdraw()
        claims.Claim(store, [ox.DefaultGraph(), INFERRED], 0).take(0)
    assert materialize(server.url, tbox, wait=60).left_behind == [] and server.published() == animals([1])


@pytest.mark.parametrize("step", ["_mark", "finish_clearing", "last"])
def test_a_run_that_overtakes_clear_keeps_its_graph_and_its_record(server, tbox, monkeypatch, step):
    materialize(server.put(cats([1])), tbox)
    with closing(ServerStore(server.url, 0)) as store:
        owner, name = (store, "update") if step == "last" else (clearing, step)
        original = getattr(owner, name)

        def overtaken(*given):
            if step != "last" or f"DROP SILENT GRAPH {META}" in given[0]:
                materialize(server.put(cats([2])), tbox)
            original(*given)

        monkeypatch.setattr(owner, name, overtaken)
        with pytest.raises(StoreUnavailableError, match="nothing was") if step == "_mark" else nullcontext():
            clearing.clear(store, [], False)
        assert [record.triples for record in store.records()] == [1]
    assert server.published() == animals([2]) and server.graphs() == {META.value, INFERRED.value}


def test_clear_gives_way_to_a_switch(server, tbox, monkeypatch):
    monkeypatch.setattr(claims, "LEASE_SECONDS", 0.1)
    materialize(server.put(cats([1])), tbox)
    with closing(ServerStore(server.url, 0)) as store:
        claims.Claim(store, [INFERRED], 10**7).take(0)
        with pytest.raises(StoreUnavailableError, match="its claim ends in"):
            clearing.clear(store, [], False)
    assert server.published() == animals([1])


@pytest.mark.parametrize("long", [300, 10**6])
def test_no_request_is_much_larger_than_a_batch(server, tbox, tmp_path, monkeypatch, long):
    for module in (staging, server_switch):
        monkeypatch.setattr(module, "REQUEST_BYTES", 4000)
    monkeypatch.setattr(staging, "LONG", long)
    sizes = []

    def names(letter):
        nodes = (f"{kind}:c{n}" for n in range(40) for kind in ("", "_"))
        return write(tmp_path / "d.ttl", "".join(f"{node} :nickname '{letter * 900}' ." for node in nodes))

    with proxied(server, lambda request, forward: (sizes.append(len(request.body)), forward())[1]) as url:
        assert materialize(server.put(cats([1])) and url, tbox, data=names("a")).added == 81
        assert materialize(url, tbox, data=names("b"), replace=True, force=True).removed == 81
    assert max(sizes) < 10_000 and len(server.published()) == 80
