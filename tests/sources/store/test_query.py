"""`rdfreason query` on a store on disk."""

import json
import socket

import pyoxigraph as ox
import pytest

from rdfreason import materialize
from rdfreason.errors import InputError
from tests.support.forked import Forked
from tests.support.helpers import command, triples, write
from tests.support.stores import (
    ANIMALS,
    OVERLAPPING,
    QUERIES,
    SPARQL_PREFIX,
    answer,
    cats,
    everything,
    on_terminal,
    put,
)

ANIMAL = SPARQL_PREFIX + "SELECT ?x { ?x a :Animal } ORDER BY ?x"


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("query")
    materialize(put(folder / "store", OVERLAPPING), write(folder / "tbox.ttl", ANIMALS))
    return folder / "store"


@pytest.mark.parametrize(("text", "asserted", "expected"), QUERIES)
def test_each_triple_counts_once(store, text, asserted, expected):
    assert answer(store, text, asserted) == expected


def test_a_large_copy_is_made_on_disk(store, monkeypatch):
    monkeypatch.setattr("rdfreason.sources.store.query._MOST_IN_MEMORY", 2)
    assert answer(store, "SELECT ?x { ?x a :Cat }") == "c1 c2 c3"


def test_a_pipe_gets_tsv_and_asserted_leaves_the_inferred_out(store):
    assert command("query", store, ANIMAL).stdout.split() == [
        "?x",
        *(f"<http://example.com/c{n}>" for n in "123"),
    ]
    assert command("query", store, ANIMAL, "--asserted").stdout == "?x\n"


def test_formats_for_rows(store):
    assert command("query", store, ANIMAL, "--format", "csv").stdout.split()[:2] == [
        "x",
        "http://example.com/c1",
    ]
    assert (
        len(json.loads(command("query", store, ANIMAL, "--format", "json").stdout)["results"]["bindings"])
        == 3
    )
    assert command("query", store, "ASK { ?s ?p ?o }").stdout == "true\n"
    refused = command("query", store, ANIMAL, "--format", "turtle")
    assert refused.returncode == 2 and "csv" in refused.stderr


@pytest.mark.parametrize(
    ("words", "syntax"), [([], "ttl"), (["--format", "rdfxml"], "rdf"), (["--format", "jsonld"], "jsonld")]
)
def test_formats_for_triples(store, words, syntax):
    text = command("query", store, SPARQL_PREFIX + "CONSTRUCT WHERE { ?x a :Animal }", *words).stdout
    found = [str(quad.triple) for quad in ox.parse(text, ox.RdfFormat.from_extension(syntax))]
    assert sorted(found) == sorted(triples(cats([1, 2, 3], "Animal")))


def test_a_terminal_gets_a_table_that_data_cannot_drive(store):
    shown = on_terminal("query", store, SPARQL_PREFIX + r'SELECT ?x ("\u001B[2J" AS ?y) { ?x :keeps :c1 }')
    assert shown.splitlines() == ["x     y", "----  -------", r":ann  \x1b[2J", "(1 row)"]


def test_the_query_may_be_a_file_or_standard_input(store, tmp_path):
    (tmp_path / "q.rq").write_text("\ufeff# animals\n" + ANIMAL, encoding="utf-8")
    assert command("query", store, tmp_path / "q.rq").stdout.count("\n") == 4
    assert command("query", store, "-", input=ANIMAL).stdout.count("\n") == 4
    missing = command("query", store, tmp_path / "missing.rq")
    assert missing.returncode == 2 and "no such file" in missing.stderr


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("INSERT DATA { :a :b :c }", "never changes"),
        ("DELETE WHERE { ?s ?p ?o }", "never changes"),
        ("\ndrop all", "never changes"),
        ("ASK {} ; DROP ALL", "not SPARQL"),
        ("SELECT * { ?s ex:p ?o }", "prefix ex: is not declared"),
        ("SELECT * { BIND(:unknown(1) AS ?x) }", "unknown"),
    ],
)
def test_what_is_no_query_is_refused(store, text, message):
    before = everything(store)
    with pytest.raises(InputError, match=message):
        answer(store, text)
    assert everything(store) == before


@pytest.fixture
def listener():
    with socket.create_server(("127.0.0.1", 0)) as server:
        yield server


@pytest.mark.parametrize(
    "text",
    [
        "SELECT * { SERVICE <URL> { ?s ?p ?o } }",
        "SELECT * {sErViCe#\nSILENT<URL>{ ?s ?p ?o } }",
        "PREFIX e: <URL> SELECT * { SERVICEe:x { ?s ?p ?o } }",
        "ASK { FILTER EXISTS { { SELECT * { SERVICE <URL> { ?s ?p ?o } } } } }",
        r"SELECT * { \u0053ERVICE <URL> { ?s ?p ?o } }",
        "LOAD <URL>",
    ],
)
def test_no_connection_is_made_unasked(store, listener, text):
    with pytest.raises(InputError):
        answer(store, text.replace("URL", f"http://127.0.0.1:{listener.getsockname()[1]}/"))
    listener.setblocking(False)
    with pytest.raises(BlockingIOError):
        listener.accept()


def test_service_connects_when_allowed(store, listener):
    text = f"SELECT * {{ SERVICE <http://127.0.0.1:{listener.getsockname()[1]}/> {{ ?s ?p ?o }} }}"
    with Forked(["query", store, text, "--allow-service"]) as process:
        listener.settimeout(60)
        listener.accept()[0].close()
        errors = process.communicate(timeout=60)[1]
    assert process.returncode == 2 and errors.startswith("error: the query:")


def test_a_closed_pipe_is_no_error(store):
    product = " ".join(f"?s{i} ?p{i} ?o{i} ." for i in range(6))
    with Forked(["query", store, f"SELECT * {{ {product} }}"]) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.wait(60), process.stderr.read()) == (0, "")
