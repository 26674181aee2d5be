"""SPARQL under the OWL 2 Direct Semantics regime."""

import random
import re

import pyoxigraph as ox
import pytest

import rdfreason
from tests.support.helpers import NAMESPACES, command, inferred, store_with, write
from tests.support.servers import served

HEAD = "".join(f"PREFIX {prefix}: <{iri}> " for prefix, iri in NAMESPACES.items())
GARDEN = """:Rose rdfs:subClassOf :Shrub ; rdfs:label "rose" . :Shrub rdfs:subClassOf :Plant .
    :Fern rdfs:subClassOf :Plant ; owl:disjointWith :Shrub . :Myth rdfs:subClassOf :Fern, :Rose .
    :Bed rdfs:subClassOf [ owl:onProperty :grows ; owl:someValuesFrom :Plant ] .
    :Plot owl:equivalentClass [ owl:onProperty :grows ; owl:minCardinality 1 ] .
    :grows a owl:ObjectProperty ; rdfs:range :Plant ; rdfs:subPropertyOf :has .
    :height a owl:DatatypeProperty . :beside a owl:SymmetricProperty .
    :tag a owl:InverseFunctionalProperty ."""
DATA = """:north a :Bed ; :beside :south . :south :grows :ivy, :tea ; :beside :wall .
    :tea a :Rose ; :height 2 ; :tag :t . :hybrid :tag :t . :g { :ivy a :Fern ; :height 0.5 . :tea a :Rose }"""
GROWS_ROSE = "[ owl:onProperty :grows ; owl:someValuesFrom :Rose ]"
TALL = "[ owl:onDatatype xsd:decimal ; owl:withRestrictions ( [ xsd:minInclusive 1 ] ) ]"


@pytest.fixture
def garden(tmp_path):
    return write(tmp_path / "garden.ttl", GARDEN)


def rows(answer):
    cells = ([re.sub(".*[/#]", "", term.value) if term else "-" for term in row] for row in answer.results)
    return ", ".join(sorted(map(" ".join, cells)))


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("?x { ?x a :Plant }", "hybrid, ivy, tea"),
        ("?x { ?x :grows [] }", "south, south, south"),
        ("* { ?x a [ owl:onProperty :has ; owl:someValuesFrom :Plant ] }", "north, south"),
        ("?x { ?x a [ owl:complementOf :Fern ] }", "hybrid, tea"),
        ("?x { ?x a _:c FILTER(?x != :tea) _:c owl:unionOf ( :Rose :Bed ) }", "hybrid, north"),
        (f"?x {{ ?x a [ owl:onProperty :height ; owl:someValuesFrom {TALL} ] }}", "hybrid, tea"),
        ("?x { ?x a [ owl:onProperty [ owl:inverseOf :grows ] ; owl:hasValue :south ] }", "hybrid, ivy, tea"),
        ("?x { ?x a [ owl:onProperty [ rr:unionOf ( :has :tag ) ] ; owl:hasValue :ivy ] }", "south"),
        ("?c { :north a ?c }", "Bed, Plot, Thing"),
        (f"?c {{ :south a {GROWS_ROSE}, ?c }}", "Plot, Thing"),
        ("?c { ?c rdfs:subClassOf :Shrub }", "Myth, Nothing, Rose, Shrub"),
        ("?c { ?c rdfs:subClassOf owl:Nothing }", "Myth, Nothing"),
        (f"?c {{ {GROWS_ROSE} rdfs:subClassOf ?c }}", "Plot, Thing"),
        ("?c { ?c owl:equivalentClass [ owl:onProperty :grows ; owl:someValuesFrom :Plant ] }", "Plot"),
        ("?c { :Fern owl:disjointWith ?c }", "Myth, Nothing, Rose, Shrub"),
        ("?c { :grows rdfs:domain ?c }", "Plot, Thing"),
        ("?c { :grows rdfs:range ?c }", "Plant, Thing"),
        ("?p { :grows rdfs:subPropertyOf ?p }", "grows, has, topObjectProperty"),
        ("?x { :tea owl:sameAs ?x }", "hybrid, tea"),
        ("?x { :ivy owl:differentFrom ?x }", "hybrid, tea"),
        ("?x { ?x :height 2.0 }", "hybrid, tea"),
        ("?p ?o { :north ?p ?o . ?p a owl:ObjectProperty }", "beside south"),
        ("?p ?o { :wall ?p ?o }", "beside south, sameAs wall, type Thing"),
        ("?l { :tea a/rdfs:label ?l }", "rose"),
        ("?x { :wall :beside+ ?x }", "north, south, wall"),
        ("?x { :ivy (:beside|^:has)? ?x }", "ivy, south"),
        ("?x ?h { ?x a :Plot OPTIONAL { ?x :has [ a :Fern ; :height ?h ] } }", "north -, south 0.5"),
        (f"?x {{ ?x a :Plot . FILTER NOT EXISTS {{ ?x a {GROWS_ROSE} }} }}", "north"),
        ("?x { { ?x a :Bed } UNION { ?x a :Shrub } MINUS { VALUES ?x { :tea } } }", "hybrid, north"),
        ("?n { { SELECT (COUNT(*) AS ?n) { [] a :Plant } } }", "3"),
        ("?x { ?x :height ?h.FILTER(?h<1 && '}#' != \"{\") # ?x a :Bed }\n}", "ivy"),
    ],
)
def test_the_answers(garden, query, expected):
    answer = rdfreason.query(store_with(DATA), f"{HEAD} SELECT {query}", garden)
    assert answer.report.consistent and rows(answer) == expected
    assert len(answer.report.warnings) == query.endswith("?p ?o }")


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("?p owl:equivalentProperty owl:bottomObjectProperty", "bottomObjectProperty, haunts"),
        ("?p rdfs:subPropertyOf :depth", "bottomDataProperty, depth, magic"),
        ("?p owl:equivalentProperty owl:topObjectProperty", "near, topObjectProperty"),
        (":haunts rdfs:subPropertyOf ?p", "bottomObjectProperty, feeds, haunts, near, topObjectProperty"),
        ("?p rdfs:subPropertyOf :near", "bottomObjectProperty, feeds, haunts, near, topObjectProperty"),
    ],
)
def test_a_property_can_equal_the_top_or_the_bottom(tmp_path, pattern, expected):
    tbox = """:depth a owl:DatatypeProperty . :magic a owl:DatatypeProperty ; rdfs:domain :Ghost .
        :haunts a owl:ObjectProperty ; rdfs:range :Ghost . :Ghost owl:disjointWith owl:Thing .
        :near a owl:ObjectProperty . owl:topObjectProperty rdfs:subPropertyOf :near ."""
    query = f"{HEAD} SELECT ?p {{ {pattern} }}"
    answer = rdfreason.query(store_with(":spring :feeds :pond ."), query, write(tmp_path / "t.ttl", tbox))
    assert rows(answer) == expected


def test_ask_and_construct(garden):
    def results(query):
        return rdfreason.query(store_with(DATA), HEAD + query, garden).results

    assert results("ASK { :Bed rdfs:subClassOf :Plot }") is True
    assert results("ASK { :Plot rdfs:subClassOf :Bed }") is False
    assert len(results("CONSTRUCT WHERE { ?x a :Plot }")) == 2
    (triple,) = results(f"CONSTRUCT {{ ?x a :Rosary }} WHERE {{ ?x a {GROWS_ROSE} }}")
    assert triple.object == ox.NamedNode("http://example.com/Rosary")


@pytest.mark.parametrize(
    ("pattern", "named"),
    [
        ("?x a [ owl:onProperty ?p ; owl:someValuesFrom :Rose ]", r"the variable \?p inside"),
        ("?x a [ owl:onProperty :grows ; owl:hasValue [] ]", "a blank node"),
        ("?x a [ owl:onProperty :grows ; owl:someValuesFrom [ a owl:Class ] ]", "a blank node"),
        ("?x a [ owl:onProperty :grows ]", "lacks a part"),
        (f"?x :grows {GROWS_ROSE}", "a class expression at this end of grows"),
        ("?p owl:inverseOf ?q", "owl:inverseOf"),
        ("?p a owl:TransitiveProperty", "owl:TransitiveProperty"),
        ("?c owl:disjointWith ?d", "owl:disjointWith"),
        (":height rdfs:range ?r", "rdfs:range of a data property"),
        ("GRAPH ?g { ?x a :Rose }", "GRAPH"),
        ("?x !:grows ?y", "negated property set"),
        ("?x :beside* ?y", "a path with"),
        ("<< ?x :grows ?y >> :since ?year", "triple terms"),
    ],
)
def test_what_it_cannot_answer_is_named(garden, pattern, named):
    with pytest.raises(rdfreason.InputError, match=named):
        rdfreason.query(store_with(DATA), f"{HEAD} SELECT * {{ {pattern} }}", garden)


def test_inconsistent_data_has_no_answer_unless_it_is_set_aside(garden):
    store, query = store_with(DATA + ":odd a :Fern, :Rose ."), HEAD + "SELECT ?x { ?x a :Fern }"
    answer = rdfreason.query(store, query, garden)
    assert answer.results is None and len(answer.report.conflicts) == 1
    assert rows(rdfreason.query(store, query, garden, on_conflict="skip")) == "ivy"


@pytest.mark.parametrize("seed", range(4))
def test_each_property_has_the_triples_that_materialize_gives(tmp_path, seed):
    choice = random.Random(seed)
    tbox = write(
        tmp_path / "tbox.ttl",
        """:p rdfs:subPropertyOf :q ; a owl:FunctionalProperty . :q a owl:TransitiveProperty .
        :r owl:propertyChainAxiom ( :q :s ) . :v rdfs:subPropertyOf :w .
        :C rdfs:subClassOf [ owl:onProperty :v ; owl:hasValue 1 ] . :s rdfs:domain :C . :n0 :p :n1 .""",
    )
    links = (f":n{choice.randrange(7)} :{choice.choice('pqst')} :n{choice.randrange(7)} ." for _ in range(10))
    store = store_with(" ".join(links))
    found = {
        str(triple)
        for name in (":p", ":q", ":r", ":s", ":t", ":v", ":w")
        for triple in rdfreason.query(store, f"{HEAD} CONSTRUCT WHERE {{ ?x {name} ?y }}", tbox).results
    }
    assert not inferred(store)
    rdfreason.materialize(store, tbox)
    assert found == {str(quad.triple) for quad in store if "example.com" in quad.predicate.value}


def test_the_command_on_a_server_and_the_hint_without_the_flag(garden):
    query = f"{HEAD} SELECT ?x {{ ?x a {GROWS_ROSE} }}"
    with served("serve") as server:
        url, before = server.put(DATA), server.quads()
        done = command("query", url, query, "--entailment", "--tbox", garden)
        assert (done.returncode, done.stdout, done.stderr) == (0, "?x\n<http://example.com/south>\n", "")
        assert "--entailment" in command("query", url, query).stderr
        assert server.quads() == before
