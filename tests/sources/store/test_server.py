"""A store behind the real `oxigraph serve`."""

import json
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import pyoxigraph as ox
import pytest

from rdfreason import materialize
from rdfreason.errors import InputError, LimitError, StoreUnavailableError
from rdfreason.sources.store.query import answered
from rdfreason.sources.store.query_text import Query
from rdfreason.sources.store.server import switch as server_switch
from rdfreason.sources.store.server.store import ServerStore
from tests.support.helpers import INFERRED, META, command, reason, write
from tests.support.servers import proxied, served
from tests.support.stores import (
    ANIMALS,
    AWKWARD,
    OVERLAPPING,
    QUERIES,
    SPARQL_PREFIX,
    animals,
    answer,
    answer_from,
    cats,
    driven,
    illegal_cats,
    put,
    stopped_worker,
)

OURS = {INFERRED.value, META.value}


def test_every_command_takes_a_url(server, tbox, tmp_path):
    url, data = server.url, write(tmp_path / "data.ttl", cats([1]))
    assert command("load", url, data).returncode == 0
    before = server.quads()
    assert command("materialize", url + "/query", "--tbox", tbox).returncode == 0
    assert server.published() == animals([1])
    built = command("query", url, SPARQL_PREFIX + "CONSTRUCT WHERE { ?x a :Animal }", "--format", "nt")
    assert built.stdout == f"{animals([1]).pop()} .\n"
    assert command("check", url, "--tbox", tbox).stdout.startswith("Consistent.")
    assert "follows from" in command("explain", url, ":c1", "a", ":Animal", "--tbox", tbox).stdout
    assert "1 triple, complete" in command("status", url).stdout
    assert command("clear", url).returncode == 0
    assert server.quads() == before and server.graphs() == {META.value}  # with the load's record


@pytest.mark.parametrize("flags", [[], ["--union-default-graph"]])
def test_queries_and_reruns_are_as_on_disk(tbox, flags, monkeypatch):
    with served("serve", *flags) as server:
        materialize(server.put(cats([9])), tbox)
        monkeypatch.setattr(server_switch, "MOST_IN_ONE_UPDATE", 0)
        materialize(server.put(OVERLAPPING), tbox)
        with closing(ServerStore(server.url, 0)) as store:
            assert [
                (text, asserted, answer_from(store, text, asserted)) for text, asserted, _ in QUERIES
            ] == QUERIES


def test_the_graph_is_as_on_disk_and_follows_the_data(server, tbox, tmp_path, either_switch):
    materialize(server.put(AWKWARD + cats([1, 2])), tbox)
    assert server.published() == reason(tmp_path, ANIMALS, AWKWARD + cats([1, 2]))[1]
    report = materialize(server.url, tbox)
    assert (report.added, report.removed) == (0, 0)
    materialize(server.put(cats([2, 3])), tbox)
    assert server.published() == animals([2, 3]) and server.graphs() == OURS


def test_illegal_iris_stay_as_they_are(server, tbox):
    materialize(server.put(illegal_cats()), tbox)
    assert server.published() == {
        str(q.triple).replace("Cat", "Animal") for q in server.quads() if "Cat" in str(q)
    }
    materialize(server.put(cats([1])), tbox)
    assert server.published() == animals([1])


def test_a_client_sees_the_old_graph_or_the_new(server, tbox, either_switch):
    old, new = range(300), range(200, 600)
    materialize(server.put(cats(old)), tbox)
    server.put(cats(new))

    def look():
        return frozenset(x.value for (x,) in server.rows(SPARQL_PREFIX + "SELECT ?x { ?x a :Animal }"))

    seen = {look()}
    with (
        proxied(server, lambda _, forward: (forward(), seen.add(look()))[0]) as url,
        ThreadPoolExecutor() as pool,
    ):
        run = pool.submit(materialize, url, tbox)
        while not run.done():
            seen.add(look())
    assert run.result().published
    assert seen == {frozenset(f"http://example.com/c{n}" for n in numbers) for numbers in (old, new)}


def test_the_next_run_cleans_up_after_a_kill_during_staging(server, tbox, scratch):
    materialize(server.put(cats([1, 2])), tbox)
    patch = (
        "import rdfreason.sources.store.server.switch as server; server.MOST_IN_ONE_UPDATE = 0;"
        "stop_at('rdfreason.sources.store.server.switch._commit', 'before')"
    )
    with driven(patch, "materialize", server.put(cats([2, 3])), "--tbox", tbox) as process:
        stopped_worker(process)
    assert server.graphs() > OURS and answer(server.url, "SELECT ?x { ?x ?p :Animal }") == "c1 c2"
    left = sorted(server.graphs() - OURS)
    assert json.loads(command("status", server.url, "--format", "json").stdout)[0]["left_behind"] == left
    for words in (["status"], ["materialize", "--tbox", tbox, "--dry-run"]):
        assert f"<{left[0]}>" in command(words[0], server.url, *words[1:]).stdout
    assert materialize(server.url, tbox).left_behind == []
    assert server.published() == animals([2, 3]) and server.graphs() == OURS


@pytest.mark.parametrize("is_first_night", [True, False])
def test_a_run_that_is_overtaken_publishes_nothing(server, tbox, monkeypatch, either_switch, is_first_night):
    if not is_first_night:
        materialize(server.put(cats([1])), tbox)
    commit = server_switch._commit

    def overtaken(*given):
        monkeypatch.setattr(server_switch, "_commit", commit)
        materialize(server.put(cats([3])), tbox)
        commit(*given)

    monkeypatch.setattr(server_switch, "_commit", overtaken)
    with pytest.raises(StoreUnavailableError, match="another run"):
        materialize(server.put(cats([2])), tbox)
    assert server.published() == animals([3]) and server.graphs() == OURS


def test_updates_that_both_pass_the_guard_are_reported_and_mended(server, tbox, monkeypatch):
    materialize(server.put(cats([1])), tbox)
    monkeypatch.setattr(server_switch, "abort_unless", lambda _: [])  # as when the server runs both at once
    commit = server_switch._commit

    def overlapped(*given):
        monkeypatch.setattr(server_switch, "_commit", commit)
        materialize(server.put(cats([3])), tbox)
        commit(*given)

    monkeypatch.setattr(server_switch, "_commit", overlapped)
    with pytest.raises(StoreUnavailableError, match="at the same moment"):
        materialize(server.put(cats([2])), tbox)
    materialize(server.url, tbox)
    assert server.published() == animals([3])


def test_two_runs_at_once(server, tbox, either_switch):
    materialize(server.put(cats([1])), tbox)
    url, barrier = server.put(cats(range(2, 500))), threading.Barrier(2)

    def run(_):
        with suppress(StoreUnavailableError):
            barrier.wait()
            materialize(url, tbox)

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(run, range(2)))
    assert server.published() in (animals([1]), animals(range(2, 500)))
    materialize(url, tbox)
    assert server.published() == animals(range(2, 500)) and server.graphs() == OURS


def test_loading_twice_changes_nothing(server, tbox, tmp_path):
    data = write(tmp_path / "d.trig", ":a :p [ :q 01, [] ], [], [] ; :r '_:x' . :g { _:b :p _:b } _:b :p 2 .")
    materialize(server.url, tbox, data=data)
    before = {quad for quad in server.quads() if quad.graph_name != META}
    materialize(server.url, tbox, data=data)
    assert {quad for quad in server.quads() if quad.graph_name != META} == before and len(before) == 8


def test_a_faulty_file_or_a_foreign_graph_changes_nothing(server, tbox, tmp_path):
    server.put(cats([1]) + ":g { :a :b :c }")
    before = server.quads()
    with pytest.raises(InputError, match="line 2"):
        materialize(server.url, tbox, data=write(tmp_path / "bad.ttl", cats([2]) + ":a :b ;"))
    with pytest.raises(InputError, match="did not write"):
        materialize(server.url, tbox, graph="http://example.com/g")
    assert server.quads() == before


def test_a_read_only_server_can_be_read(tbox, tmp_path):
    with served("serve-read-only", "--location", put(tmp_path / "store", cats([1]))) as server:
        assert answer(server.url, "SELECT ?x { ?x a :Cat }") == "c1"
        assert materialize(server.url, tbox, dry_run=True).added == 1
        with pytest.raises(InputError, match="read-only"):
            materialize(server.url, tbox)


def test_an_empty_graph_can_be_named(server, tbox):
    server.update("CREATE GRAPH <urn:inbox>")
    assert materialize(server.put(cats([1])), tbox, sources=["default", "urn:inbox"]).added == 1


def test_a_literal_that_is_too_long_for_the_parsers(server, tbox, monkeypatch):
    monkeypatch.setattr(server_switch, "MOST_IN_ONE_UPDATE", 0)
    long = ox.Literal('"é\\\n' + "x" * 2**24, language="en")
    server.update(f"{SPARQL_PREFIX} INSERT DATA {{ {cats([1])} :c1 :nickname {long} }}")
    assert materialize(server.url, tbox).added == 2
    assert answer(server.url, "SELECT ?name { ?x :name ?name }") == long.value


@pytest.mark.parametrize("text", ["SELECT ?x { ?x a :Cat }", "CONSTRUCT WHERE { ?x a :Cat }"])
@pytest.mark.parametrize(
    ("words", "error"),
    [(b"The SPARQL operation has been cancelled", LimitError), (b"IO error", StoreUnavailableError)],
)
def test_an_answer_that_the_server_breaks_off_is_not_shown(server, text, words, error):
    def meddle(_, forward):
        status, body = forward()
        return status, body.removesuffix(b"]}}") + words if b"/c1" in body else body

    server.put(cats([1]))
    with proxied(server, meddle) as url, closing(ServerStore(url, 0)) as store, pytest.raises(error):
        answered(store, Query(SPARQL_PREFIX + text), False, False).__enter__()


def test_a_query_that_the_server_cannot_answer_is_bad_input(server):
    with pytest.raises(InputError, match="urn:unknown"):
        answer(server.url, "SELECT (<urn:unknown>(1) AS ?x) {}")


def test_large_runs_on_different_graphs_may_overlap(server, tbox, monkeypatch):
    monkeypatch.setattr(server_switch, "MOST_IN_ONE_UPDATE", 0)
    commit = server_switch._commit

    def overlapped(*given):
        monkeypatch.setattr(server_switch, "_commit", commit)
        materialize(server.url, tbox, graph="urn:other")
        commit(*given)

    monkeypatch.setattr(server_switch, "_commit", overlapped)
    materialize(server.put(cats([1])), tbox)
    assert server.published() == animals([1]) and server.graphs() == {*OURS, "urn:other"}


def test_a_run_whose_staging_graph_was_dropped_midway_publishes_nothing(server, tbox, monkeypatch):
    monkeypatch.setattr(server_switch, "MOST_IN_ONE_UPDATE", 0)
    first = iter([True])

    def meddle(request, forward):
        answer = forward()
        if request.path == "/store?lenient" and next(first, False):
            server.update("DROP NAMED")
        return answer

    server.put(cats([1]))
    with proxied(server, meddle) as url, pytest.raises(StoreUnavailableError, match="another run"):
        materialize(url, tbox)
    assert server.graphs() == set()
