"""The Python API."""

import json
import typing
from pathlib import Path

import pyoxigraph as ox
import pytest
import rdflib

import rdfreason
from tests.support.helpers import PREFIXES, inferred, store_with, triples, write

TBOX = ":Dog rdfs:subClassOf :Pet ; owl:disjointWith :Fish . :age rdfs:subPropertyOf :value ."
EX = "http://example.com/"


@pytest.fixture
def tbox(tmp_path):
    return write(tmp_path / "tbox.ttl", TBOX)


@pytest.mark.parametrize("kind", [str, Path])
def test_a_store_given_by_its_path_is_made_and_let_go(tmp_path, tbox, kind):
    path, data = tmp_path / "store", write(tmp_path / "data.ttl", ":rex a :Dog .")
    report = rdfreason.materialize(kind(path), kind(tbox), data=kind(data))
    assert (report.consistent, report.complete, report.inferred, report.published) == (True, True, 1, True)
    assert rdfreason.check(kind(path), tbox).consistent
    explanation = rdfreason.explain(kind(path), ":rex", "a", ":Pet", tbox)
    assert explanation.follows and inferred(ox.Store(path)) == triples(":rex a :Pet .")


def test_an_ontology_may_be_graphs_and_paths_in_any_iterable(tbox):
    store = store_with(":rex a :Dog .")
    graph = rdflib.Graph().parse(data=PREFIXES + ":Pet rdfs:subClassOf :Fed .", format="turtle")
    assert rdfreason.materialize(store, graph).inferred == 0
    rdfreason.materialize(store, iter([graph, tbox]))
    assert inferred(store) == triples(":rex a :Pet, :Fed .")
    explanation = rdfreason.explain(store, ":rex", "a", ":Fed", [graph, tbox])
    assert {axiom.file for axiom in explanation.axioms} == {str(tbox), "the rdflib graph"}


@pytest.mark.parametrize("name", [str, ox.NamedNode, rdflib.URIRef])
def test_graphs_are_chosen_by_text_or_by_term(tbox, name):
    store = store_with("<urn:g> { :rex a :Dog } <urn:h> { :bo a :Dog }")
    report = rdfreason.materialize(store, tbox, sources=name("urn:g"), graph=name("urn:out"))
    assert report.graph == "urn:out" and inferred(store, ox.NamedNode("urn:out")) == triples(":rex a :Pet .")


@pytest.mark.parametrize(
    "fact",
    [
        (ox.NamedNode(EX + "rex"), ox.NamedNode(EX + "value"), ox.Literal(3)),
        (rdflib.URIRef(EX + "rex"), rdflib.URIRef(EX + "value"), rdflib.Literal('two\n"lines"')),
        (ox.BlankNode("stray"), rdflib.RDF.type, EX + "Pet"),
        (f"<{EX}rex>", "value", 3),
        ("rex", ":value", True),
    ],
)
def test_explain_takes_terms_of_both_libraries(tbox, fact):
    store = store_with(r':rex :age 3, true, "two\n\"lines\"" . _:stray a :Dog .')
    assert rdfreason.explain(store, *fact, tbox).follows


def test_a_dry_run_has_a_result_and_writes_nothing(tbox):
    store = store_with(":rex a :Dog .")
    report = rdfreason.materialize(store, tbox, dry_run=True)
    assert (report.has_result(), report.published, len(report.would_add), len(store)) == (True, False, 1, 1)


@pytest.mark.parametrize(
    "options",
    [{"on_conflict": "ignore"}, {"engine": "quick"}, {"graph": "not an IRI"}, {"tbox": "missing.ttl"}]
    + [{"tbox": 5}, {"data": 5}, {"rules": [None]}, {"store": None}, {"store": rdflib.Graph()}],
)
def test_a_bad_argument_is_an_input_error_with_a_report(tbox, options):
    with pytest.raises(rdfreason.InputError) as caught:
        rdfreason.materialize(**{"store": ox.Store(), "tbox": tbox} | options)
    assert caught.value.report.error == str(caught.value) and not caught.value.report.has_result()


def test_an_incomplete_run_that_must_be_complete_says_what_it_lacks(tmp_path):
    store = store_with(":rex a :Dog .")
    tbox = write(tmp_path / "tbox.ttl", TBOX + "<urn:o> owl:imports <urn:missing> .")
    with pytest.raises(rdfreason.LimitError) as caught:
        rdfreason.materialize(store, tbox, require_complete=True)
    report = caught.value.report
    assert isinstance(report.approximated[0], rdfreason.Approximation)
    assert report.consistent and not report.has_result() and len(store) == 1


def test_results_are_typed_and_turn_into_json(tbox):
    report = rdfreason.check(store_with(":rex a :Dog, :Fish ."), tbox)
    (conflict,) = report.conflicts
    assert isinstance(conflict, rdfreason.Conflict) and isinstance(conflict.triples[0], rdfreason.CitedTriple)
    assert conflict.axioms == (rdfreason.CitedAxiom("Dog DisjointWith Fish", str(tbox)),)
    written = json.loads(report.to_json())
    assert written.keys() == typing.get_type_hints(rdfreason.Report).keys()
    assert written["conflicts"][0]["triples"][0]["sources"] == ["the default graph"]


def test_the_package_exports_what_it_lists_with_its_types():
    assert all(getattr(rdfreason, name).__doc__ for name in rdfreason.__all__)
    assert (Path(rdfreason.__file__).parent / "py.typed").exists()
