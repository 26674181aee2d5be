"""Inputs on which one function is apt to say less than another."""

import pytest

from tests.support.answers import Input


@pytest.fixture
def given(tmp_path):
    return lambda ontology, data="": Input(tmp_path, ontology, data)


def test_a_synonym_hides_no_direct_subclass(given):
    trees = given(
        ":Oak rdfs:subClassOf :Tree . :Arbor owl:equivalentClass :Tree . :Holm rdfs:subClassOf :Oak ."
    )
    assert trees.ask("Tree", find="subclasses", direct=True).facts == {"Arbor", "Oak"}


def test_the_data_can_make_a_type_indirect(given):
    ontology = """:Roman rdfs:subClassOf [ owl:onProperty :from ; owl:hasValue :rome ] .
        [ owl:onProperty :from ; owl:someValuesFrom [ owl:unionOf ( :City :Town ) ] ] rdfs:subClassOf :Urban .
        :mayor rdfs:domain [ owl:unionOf ( :City :Town ) ] ."""
    people = given(ontology, ":rome :mayor :ida . :leo a :Roman .")
    assert ("leo", "type", "Urban") in people.infer().facts - people.infer(only="direct-types").facts


def test_a_conclusion_of_owl_full_is_explained_and_found_by_name(given):
    ontology = ":Mutual rdfs:subClassOf owl:SymmetricProperty . :kind rdfs:subPropertyOf rdf:type ."
    full = given(ontology, ":meets a :Mutual . :fir :kind :Conifer .")
    assert full.ask("Conifer").facts == {"fir"}
    assert full.explain(("fir", "type", "Conifer")).facts


def test_a_value_is_shared_by_cases_however_it_is_spelt(given):
    ontology = ":wheels a owl:DatatypeProperty . :Ours rdfs:subClassOf [ owl:oneOf ( :van :car ) ] ."
    vehicles = given(ontology, ':it a :Ours . :van :wheels 4.0 . :car :wheels "04"^^xsd:int .')
    assert {p for s, p, _ in vehicles.infer().facts if s == "it"} == {"type", "wheels"}


def test_an_individual_that_only_an_equality_names_is_a_thing(given):
    assert given(":Elm rdfs:subClassOf :Tree .", ":e a :Elm ; owl:sameAs :f .").ask("owl:Thing").facts == {
        "e",
        "f",
    }


def test_unique_names_need_no_axiom(given):
    owner = given(":owns a owl:ObjectProperty .", ":kim :owns :hat, :cap .")
    assert owner.ask("owns min 2", unique_names=True).facts == {"kim"}


def test_a_literal_of_an_axiom_is_no_gap_where_no_value_is_unnamed(given):
    ontology = """:floor a owl:DatatypeProperty . :Here rdfs:subClassOf [ owl:oneOf ( :hall ) ] .
        [ owl:onProperty :floor ; owl:hasValue 12 ] rdfs:subClassOf :High ."""
    assert given(ontology, ":hall :floor 3 .").check().complete
