"""The SPARQL and Graph Store protocols, and the questions."""

import json

import pyoxigraph as ox
import pytest
import rdflib
from rdflib.plugins.stores.sparqlstore import SPARQLUpdateStore

from tests.support.helpers import INFERRED, META, PREFIXES, triples
from tests.support.stores import AWKWARD, OVERLAPPING, QUERIES, SPARQL_PREFIX

GRAPH = "/store?graph=http://example.com/g"


def send(server, method, path, turtle, kind="text/turtle"):
    return server.response(method, path, (PREFIXES + turtle).encode(), {"Content-Type": kind})


def test_a_write_returns_with_its_consequences(animals):
    assert animals.write("INSERT DATA { :tom a :Cat . :ann :owns :tom }").status == 204
    assert animals.published() == triples(":tom a :Animal . :ann :keeps :tom .")
    animals.write("DELETE { ?x a :Cat } INSERT { ?x a :Stone } WHERE { ?x a :Cat }")
    assert animals.select("SELECT ?k { :tom a ?k }") == ["Stone"]


def test_a_triple_stays_stated_until_every_graph_has_lost_it(animals):
    animals.write("INSERT DATA { GRAPH :g { :tom a :Cat } GRAPH :h { :tom a :Cat, :Animal } }")
    assert animals.published() == set()
    animals.write("DROP GRAPH :h")
    assert animals.select("SELECT ?k { :tom a ?k }") == ["Animal", "Cat"]
    animals.write("CLEAR GRAPH :g")
    assert animals.published() == set() and "http://example.com/g" in animals.graphs()


def test_an_inconsistent_write_gets_its_conflicts_and_changes_nothing(animals):
    animals.write("INSERT DATA { :tom a :Cat }")
    before, response = (
        animals.quads(),
        animals.write("INSERT DATA { GRAPH :g { :tom a :Stone . :bo a :Cat } }"),
    )
    (conflict,) = json.loads(response.text)["conflicts"]
    assert response.status == 409 and len(conflict["triples"]) == 2
    assert animals.quads() == before and "http://example.com/g" not in animals.graphs()
    animals.write("INSERT DATA { :bo a :Cat }")
    assert animals.published() == triples(":tom a :Animal . :bo a :Animal .")


def test_an_update_sees_the_union_of_the_stated_graphs_only_if_asked(animals):
    animals.write("INSERT DATA { :al a :Cat GRAPH :g { :bo a :Cat } }")
    for path, expected in ("/update", ["al Cat"]), ("/update?using-union-graph", ["al Cat", "bo Cat"]):
        animals.post(
            path, "application/sparql-update", SPARQL_PREFIX + "INSERT { ?x :is ?k } WHERE { ?x a ?k }"
        )
        assert animals.select("SELECT ?x ?k { ?x :is ?k }") == expected


def test_our_own_graphs_cannot_be_written(animals):
    assert animals.write(f"INSERT DATA {{ GRAPH {INFERRED} {{ :a :b :c }} }}").status == 403
    assert send(animals, "PUT", f"/store?graph={INFERRED.value}", "").status == 403
    assert send(animals, "PUT", f"/store?graph={INFERRED.value}:relations", "").status == 403
    assert animals.response("DELETE", f"/store?graph={META.value}").status == 403
    assert (
        send(
            animals, "POST", "/store", "<urn:rdfreason:inferred:set-aside> { :a :b :c }", "application/trig"
        ).status
        == 403
    )
    assert animals.response("DELETE", "/store").status == 204 and META.value in animals.graphs()


def test_each_triple_counts_once(animals):
    send(animals, "POST", "/store", OVERLAPPING, "application/trig")
    for query, asserted, expected in QUERIES:
        assert asserted or animals.select(query) == expected.split(), query
    graphs = {"default-graph-uri": "http://example.com/h"}
    assert animals.select("SELECT ?x FROM :g { ?x a :Cat }", **graphs) == ["c2", "c3"]
    assert len(animals.get("/query", query="DESCRIBE :c2").text.splitlines()) == 2


def test_many_graphs_are_merged_without_our_records(animals):
    animals.write(f"INSERT DATA {{ {' '.join(f'GRAPH :g{n} {{ :c{n % 39} a :Cat }}' for n in range(40))} }}")
    assert animals.select("SELECT (COUNT(*) AS ?n) { ?x a :Cat, :Animal }") == ["39"]
    assert animals.select("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }") == ["78"]


def test_the_graph_store_protocol(animals):
    assert [animals.response(method, GRAPH).status for method in ("GET", "HEAD", "DELETE")] == [404] * 3
    assert send(animals, "PUT", GRAPH, ":tom a :Cat .").status == 201
    assert send(animals, "POST", GRAPH, "[] a :Cat .").status == 204
    assert len(animals.published()) == 2
    assert send(animals, "PUT", GRAPH, ":bo a :Cat .").status == 204
    assert animals.published() == triples(":bo a :Animal .")
    dump = animals.response("GET", GRAPH, headers={"Accept": "image/png, text/turtle;q=0.5"})
    assert dump.getheader("Content-Type") == "text/turtle" and "bo> a <" in dump.text
    made = send(animals, "POST", "/store", ":al a :Cat .")
    assert made.status == 201 and "/al>" in animals.response("GET", made.getheader("Location")).text
    assert animals.response("DELETE", GRAPH).status == 204
    assert animals.published() == triples(":al a :Animal .")


def test_a_relative_name_of_a_graph_is_resolved(animals):
    for name in ("g", "a/b:c"):
        assert send(animals, "PUT", f"/store?graph={name}", ":tom a :Cat .").status == 201
        assert animals.get("/store", graph=f"{animals.url.rstrip('/')}/{name}").status == 200


def test_a_lenient_upload_needs_good_names_for_graphs_and_datatypes(animals):
    for rest, status in (
        ("<a b>", 204),
        ("<a:o> <g>", 400),
        (r"<a:o> <a:\u003E>", 400),
        (r'""^^<a:\u000A>', 400),
    ):
        kind = {"Content-Type": "application/n-quads"}
        assert animals.response("POST", "/store?lenient", f"<a:s> <a:p> {rest} .", kind).status == status
    assert animals.status()["stated"] == 1


def test_odd_terms_and_graphs_come_and_go(animals):
    data = AWKWARD + "_:g { _:x a :Cat ; :saw <<( _:x :age 01 )>> }"
    assert send(animals, "PUT", "/store", data, "application/trig").status == 204
    assert triples(AWKWARD.replace("nickname", "name")) < animals.published()
    assert sum(isinstance(quad.graph_name, ox.BlankNode) for quad in animals.quads()) == 2
    animals.write("DROP ALL")
    assert {quad.graph_name for quad in animals.quads()} == {META} and animals.status()["stated"] == 0


@pytest.mark.parametrize(
    "method, path, kind, body, status",
    [
        ("GET", "/query?query=ASK%7B", None, None, 400),
        ("GET", "/query?query=ASK%7B%7D&query=ASK%7B%7D", None, None, 400),
        ("GET", "/query?query=%FF", None, None, 400),
        ("GET", "/update?update=CLEAR+ALL", None, None, 405),
        ("GET", "/sparql?update=CLEAR+ALL", None, None, 400),
        ("GET", "/ask?expression=Unheard", None, None, 400),
        ("POST", "/query", "text/plain", "ASK {}", 415),
        ("POST", "/sparql", "application/sparql-update", "CLEAR ALL", 204),
        ("POST", "/query", "application/sparql-query", "ASK { FILTER(<a:unknown>(1)) }", 400),
        ("POST", "/query", "application/sparql-query", "ASK { SERVICE <urn:none> {} }", 403),
        ("POST", "/query", "application/sparql-query", "ASK { \\u0053ERVICE SILENT <urn:none> {} }", 400),
        ("POST", "/update", "application/sparql-update", "LOAD <urn:none>", 403),
        ("POST", "/query", "application/sparql-query", "ASK " + "{" * 900 + "}" * 900, 200),
        ("POST", "/query", "application/sparql-query", "ASK " + "{" * 9000 + "}" * 9000, 400),
        (
            "POST",
            "/update",
            "application/sparql-update",
            f"INSERT {{}} WHERE {{ FILTER({'!' * 10**6}1) }}",
            400,
        ),
        ("POST", "/store?default", "text/turtle", "<a:a> <a:b> .", 400),
        ("POST", "/store?default", "application/ld+json", "[" * 9000, 400),
        ("POST", "/store?default", "application/rdf+xml", "<rdf:RDF xmlns:rdf='a:'>", 400),
        ("POST", "/store?default", "image/png", "", 415),
        ("POST", "/load", "application/x-rdfreason-load", "{}\n", 400),
    ],
    ids=lambda part: str(part)[:30],
)
def test_the_status_of_a_request(shared_server, method, path, kind, body, status):
    assert shared_server.response(method, path, body, kind and {"Content-Type": kind}).status == status


def test_a_large_result_is_streamed(animals):
    digits = " ".join(f"VALUES ?{name} {{ {' '.join(map(str, range(10)))} }}" for name in "abcde")
    response = animals.get("/query", {"Accept": "text/csv"}, query=f"SELECT * {{ {digits} }}")
    assert response.getheader("Transfer-Encoding") == "chunked" and len(response.text.split()) == 100_001
    assert animals.get("/query", {"Accept": "text/turtle"}, query="ASK {}").status == 406


def test_the_running_reasoner_answers_questions(animals):
    animals.write("INSERT DATA { :tom a :Cat . :ann :owns :tom }")
    pattern = "?x a [ owl:onProperty :keeps ; owl:someValuesFrom :Animal ]"
    assert animals.select(f"SELECT ?x {{ {pattern} }}", entailment="true") == ["ann"]
    found = animals.get("/ask", {"Accept": "text/csv"}, expression="Cat", find="superclasses")
    assert found.text.split() == ["class", "http://example.com/Animal"]
    assert found.getheader("Rdfreason-Complete") == "true"
    why = json.loads(animals.get("/explain", subject="tom", predicate="a", object="Animal").text)
    assert why["follows"] and [axiom["axiom"] for axiom in why["axioms"]] == ["Cat SubClassOf Animal"]


def test_status_and_metrics_follow_the_writes(animals):
    animals.write("INSERT DATA { :tom a :Cat }")
    status = animals.status()
    assert (status["stated"], status["inferred"], status["complete"]) == (1, 1, True)
    assert "\nrdfreason_inferred_triples 1\n" in animals.get("/metrics").text


def test_rdflib_reads_and_writes(animals):
    store, name = SPARQLUpdateStore(f"{animals.url}/query", f"{animals.url}/update"), "http://example.com/"
    tom, cat = rdflib.URIRef(name + "tom"), rdflib.URIRef(name + "Cat")
    rdflib.Graph(store, rdflib.URIRef(name + "g")).add((tom, rdflib.RDF.type, cat))
    assert list(store.query(SPARQL_PREFIX + "SELECT ?x { ?x a :Animal }")) == [(tom,)]
