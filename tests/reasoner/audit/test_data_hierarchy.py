"""Data properties that may be below one another without a stated link."""

import pytest

import rdfreason
from tests.support.helpers import reason, store_with

DECLARED = "".join(f":{name} a owl:DatatypeProperty . " for name in "pqf")
Q_IS_ONE = "[ owl:onProperty :q ; owl:hasValue 1 ]"
SOME_Q = "[ owl:onProperty :q ; owl:minCardinality 1 ]"
SIBLINGS = f":p rdfs:subPropertyOf :f ; rdfs:domain {SOME_Q} . :q rdfs:subPropertyOf :f ."
FLAGS = ":p rdfs:range xsd:boolean . :q rdfs:range xsd:boolean ."
CASES = {
    "an enumerated range": (f":p rdfs:range [ owl:oneOf (1) ] ; rdfs:domain {Q_IS_ONE} .", False),
    "facets that leave one value": (
        f""":p rdfs:domain {Q_IS_ONE} ; rdfs:range :One . :One a rdfs:Datatype ; owl:equivalentClass
        [ owl:onDatatype xsd:int ; owl:withRestrictions ([xsd:minInclusive 1] [xsd:maxExclusive 2]) ] .""",
        False,
    ),
    "a restriction on the domain": (
        f""":p a owl:FunctionalProperty ; rdfs:domain :A .
        :A rdfs:subClassOf {Q_IS_ONE}, [ owl:onProperty :p ; owl:hasValue 1 ] .""",
        False,
    ),
    "both Booleans": (FLAGS + ":p rdfs:domain [ owl:onProperty :q ; owl:minCardinality 2 ] .", False),
    "a functional property above both": (SIBLINGS + ":f a owl:FunctionalProperty .", False),
    "any property above both": (SIBLINGS, True),
    "one of the Booleans": (FLAGS + f":p rdfs:domain {SOME_Q} .", True),
    "a value to spare": (f":p rdfs:range [ owl:oneOf (1 2) ] ; rdfs:domain {Q_IS_ONE} .", True),
    "no demand": (":p rdfs:range [ owl:oneOf (1) ] . :q rdfs:range [ owl:oneOf (1) ] .", True),
}


@pytest.mark.parametrize(("tbox", "is_complete"), CASES.values(), ids=CASES)
def test_only_a_run_that_gives_the_hierarchy_has_the_gap(tmp_path, tbox, is_complete):
    report, _ = reason(tmp_path, DECLARED + tbox, schema=True)
    assert [gap.kind for gap in report.approximated] == ["hierarchy of data properties"] * (not is_complete)
    store = store_with(DECLARED + tbox)
    answer = rdfreason.query(store, "SELECT * { ?p rdfs:subPropertyOf ?q }")
    assert answer.report.complete == report.complete == is_complete
    assert rdfreason.materialize(store).complete
