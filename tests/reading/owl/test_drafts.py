"""The words of OWL 1.1, in an ontology file and in the store."""

import pytest

import rdfreason
from tests.support.helpers import NAMESPACES, inferred, reason, store_with, triples

OLD = "@prefix old: <http://www.w3.org/2006/12/owl11#> ."


@pytest.mark.parametrize(
    ("axioms", "data", "expected"),
    [
        (
            ":d old:dataPropertyDomain :A . :p old:objectPropertyRange :B .",
            ":a :d 1 ; :p :b .",
            ":a a :A . :b a :B .",
        ),
        (
            ":p old:subObjectPropertyOf :q . :d old:equivalentDataProperty :e .",
            ":a :p :b ; :e 1 .",
            ":a :q :b ; :d 1 .",
        ),
        (":p a old:FunctionalObjectProperty .", ":a :p :b, :c .", ":b owl:sameAs :c . :c owl:sameAs :b ."),
        ("[ a old:SelfRestriction ; owl:onProperty :p ] rdfs:subClassOf :A .", ":a :p :a, :b .", ":a a :A ."),
        (
            "[ a owl:Axiom ; owl:subject :A ; owl:predicate rdfs:subClassOf ; owl:object :B ] .",
            ":a a :A .",
            ":a a :B .",
        ),
    ],
)
def test_axioms(tmp_path, axioms, data, expected):
    report, facts = reason(tmp_path, OLD + axioms, data)
    assert (facts, report.complete, report.warnings) == (triples(expected), True, [])
    rdfreason.materialize(store := store_with(OLD + axioms + data))
    assert inferred(store) == facts


def test_one_name_for_both_sorts_gives_no_wrong_fact(tmp_path):
    tbox = OLD + ":p old:objectPropertyDomain :A ; old:dataPropertyDomain :B ."
    report, facts = reason(tmp_path, tbox, ":a :p :c .")
    assert facts == triples(":a a :A .")
    report, facts = reason(tmp_path, tbox, ":a :p 1 .")
    assert facts == triples(":a a :B .")
    report, facts = reason(tmp_path, tbox + ":p old:subDataPropertyOf :q .", ":a :p :c .")
    assert (facts, report.complete) == (triples(":a a :A ."), False)


def test_the_word_of_a_draft_outweighs_a_second_declaration(tmp_path):
    tbox = """:p a owl:ObjectProperty, owl:DatatypeProperty ; old:dataPropertyDomain :B .
    :A rdfs:subClassOf [ owl:onProperty :p ; owl:cardinality 1 ] ."""
    report, facts = reason(tmp_path, OLD + tbox, ":a a :A .")
    assert (facts, report.complete) == (triples(":a a :B ."), True)


def test_a_fact_that_is_only_described_is_reported(tmp_path):
    described = "[ a owl:Axiom ; owl:subject :a ; owl:predicate :p ; owl:object :b ] . :p rdfs:domain :A ."
    assert not reason(tmp_path, described, "")[0].complete
    assert reason(tmp_path, described + ":a :p :b .", "")[0].complete


@pytest.mark.parametrize("namespace", ["http://www.w3.org/2006/12/owl2#", NAMESPACES["owl"]])
def test_the_later_drafts_have_them_too(tmp_path, namespace):
    tbox = f":p <{namespace}disjointObjectProperties> :q ."
    assert reason(tmp_path, tbox, ":a :p :b ; :q :b .")[0].consistent is False
