"""Data properties that are below one another without a stated link."""

from dataclasses import replace
from itertools import permutations

import pytest

import rdfreason
from rdfreason.model.axioms import DisjointProperties, SubClassOf, SubPropertyOf
from rdfreason.model.concepts import TOP, Class, Role, Some
from tests.support.answers import Input
from tests.support.finite_models import unrefuted
from tests.support.knowledge_bases import DATA_PROPERTIES
from tests.support.value_bases import ValueGenerator

DECLARED = "".join(f":{name} a owl:DatatypeProperty . " for name in "pqf")
Q_IS_ONE = "[ owl:onProperty :q ; owl:hasValue 1 ]"
SOME_Q = "[ owl:onProperty :q ; owl:minCardinality 1 ]"
SIBLINGS = f":p rdfs:subPropertyOf :f ; rdfs:domain {SOME_Q} . :q rdfs:subPropertyOf :f ."
FLAGS = ":p rdfs:range xsd:boolean . :q rdfs:range xsd:boolean ."
ONLY_OF_A = ":p rdfs:domain [ owl:oneOf (:a) ] ."
CASES = {
    "an enumerated range": (f":p rdfs:range [ owl:oneOf (1) ] ; rdfs:domain {Q_IS_ONE} .", "", True),
    "facets that leave one value": (
        f""":p rdfs:domain {Q_IS_ONE} ; rdfs:range :One . :One a rdfs:Datatype ; owl:equivalentClass
        [ owl:onDatatype xsd:int ; owl:withRestrictions ([xsd:minInclusive 1] [xsd:maxExclusive 2]) ] .""",
        "",
        True,
    ),
    "a restriction above the domain": (
        f""":p a owl:FunctionalProperty ; rdfs:domain :A . :A rdfs:subClassOf :B .
        :B rdfs:subClassOf {Q_IS_ONE}, [ owl:onProperty :p ; owl:hasValue 1 ] .""",
        "",
        True,
    ),
    "both Booleans": (FLAGS + ":p rdfs:domain [ owl:onProperty :q ; owl:minCardinality 2 ] .", "", True),
    "a functional property above both": (SIBLINGS + ":f a owl:FunctionalProperty .", "", True),
    "no value at all": (":p rdfs:range xsd:int, xsd:string .", "", True),
    "the triples of a nominal": (ONLY_OF_A + ":p a owl:FunctionalProperty .", ":a :p 7 ; :q 7 .", True),
    "a class that only the data has": (
        f""":p rdfs:range [ owl:oneOf (1) ] .
        [ owl:onProperty owl:topObjectProperty ; owl:someValuesFrom :B ] rdfs:subClassOf {Q_IS_ONE} .""",
        ":b a :B .",
        True,
    ),
    "other triples of a nominal": (ONLY_OF_A + ":p a owl:FunctionalProperty .", ":a :p 7 ; :q 8 .", False),
    "any property above both": (SIBLINGS, "", False),
    "one of the Booleans": (FLAGS + f":p rdfs:domain {SOME_Q} .", "", False),
    "a value to spare": (f":p rdfs:range [ owl:oneOf (1 2) ] ; rdfs:domain {Q_IS_ONE} .", "", False),
    "no demand": (":p rdfs:range [ owl:oneOf (1) ] . :q rdfs:range [ owl:oneOf (1) ] .", "", False),
}
P_BELOW_Q = "p", "subPropertyOf", "q"


@pytest.mark.parametrize(("tbox", "data", "follows"), CASES.values(), ids=CASES)
def test_a_run_a_query_and_an_explanation_agree(tmp_path, tbox, data, follows):
    given = Input(tmp_path, DECLARED + tbox, data)
    answers = (
        given.materialize(schema=True),
        given.query("?p rdfs:subPropertyOf ?q"),
        given.explain(P_BELOW_Q),
    )
    assert [(P_BELOW_Q in facts, complete) for facts, complete in answers] == [(follows, True)] * 3


def test_an_explanation_cites_only_the_ontology(tmp_path):
    given = Input(tmp_path, DECLARED + CASES["an enumerated range"][0] + ":f rdfs:domain :A .", "")
    why = rdfreason.explain(None, ":p", "rdfs:subPropertyOf", ":q", **given.files)
    assert [cited.axiom for cited in why.axioms] == ["p Range {1}", "p Domain q value 1"]


@pytest.mark.parametrize(
    "tbox", [":p rdfs:domain owl:Nothing .", ONLY_OF_A + ":p rdfs:range [ owl:oneOf (7) ] ."]
)
def test_a_property_that_only_the_data_uses_can_be_above(tmp_path, tbox):
    facts, _ = Input(tmp_path, ":p a owl:DatatypeProperty ." + tbox, ":a :q 7 ; :r :b .").materialize(
        schema=True
    )
    assert {fact for fact in facts if fact[1] == "subPropertyOf"} == {P_BELOW_Q}


def test_a_range_that_rivals_may_use_up_is_a_gap(tmp_path):
    taken = ", ".join(f"[ owl:onProperty :q ; owl:hasValue {n} ]" for n in range(1, 41))
    tbox = f""":p owl:propertyDisjointWith :q ; rdfs:domain {taken} ; rdfs:range
    [ owl:onDatatype xsd:int ; owl:withRestrictions ([xsd:minInclusive 1] [xsd:maxInclusive 40]) ] ."""
    facts, complete = Input(tmp_path, DECLARED + tbox, "").materialize(schema=True)
    assert P_BELOW_Q in facts or not complete


def holds_in_all_small_models(base, lower, upper):
    part, counterexample = Role("part", data=True), Class("Counterexample")
    axioms = [
        SubPropertyOf(part, Role(lower, data=True)),
        DisjointProperties((part, Role(upper, data=True))),
        SubClassOf(counterexample, Some(Role("somewhere"), Some(part, TOP))),
    ]
    types = [*base.types, (counterexample.name, 0)]
    return unrefuted(replace(base, axioms=base.axioms + axioms, types=types), 3) is None


def disagreement(base, folder):
    facts, complete = Input.of(base, folder).materialize(schema=True)
    if facts is None:
        return set()
    written = {(s, o) for s, p, o in facts if p == "subPropertyOf" and s in DATA_PROPERTIES}
    written |= {(axiom.sub.name, axiom.sup.name) for axiom in base.axioms if isinstance(axiom, SubPropertyOf)}
    held = {pair for pair in permutations(DATA_PROPERTIES, 2) if holds_in_all_small_models(base, *pair)}
    assert complete
    return written ^ held


@pytest.mark.parametrize("seed", range(24))
def test_the_inclusions_are_those_of_all_small_models(seed, tmp_path):
    assert not disagreement(ValueGenerator(seed).confined(), tmp_path)
