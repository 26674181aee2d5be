"""The gate for OWL 2 DL."""

from pathlib import Path

import pytest

import rdfreason
from tests.support.helpers import write

DECLARED = """:A a owl:Class . :B a owl:Class . :note a owl:AnnotationProperty . :age a owl:DatatypeProperty .
:p a owl:ObjectProperty . :q a owl:ObjectProperty . :r a owl:ObjectProperty . :s a owl:ObjectProperty . """
TRANSITIVE = ":p a owl:TransitiveProperty . "
SMALL = "[ a rdfs:Datatype ; owl:onDatatype xsd:integer ; owl:withRestrictions ( [ xsd:maxInclusive 5 ] ) ]"
DEFINED = f":Small a rdfs:Datatype ; owl:equivalentClass {SMALL} . "


def below(restriction):
    return f":A rdfs:subClassOf [ a owl:Restriction ; {restriction} ] ."


LEGAL = [
    ":A a :B ; :p :B ; :note 'pun' . :p a owl:Class .",
    ":A :note '2020-01-01'^^xsd:date ; rdfs:label 'a'@en .",
    ":note rdfs:subPropertyOf rdfs:label ; rdfs:range xsd:date .",
    TRANSITIVE + ":q rdfs:subPropertyOf :p ; a owl:FunctionalProperty .",
    ":p owl:propertyChainAxiom ( :p :q ), ( :r :p ), ( :p :p ) . :q rdfs:subPropertyOf :p .",
    "owl:topObjectProperty owl:propertyChainAxiom ( :p owl:topObjectProperty :q ) .",
    ":age rdfs:subPropertyOf owl:topDataProperty ; a owl:FunctionalProperty . :A owl:hasKey ( :age :p ) .",
    DEFINED + ":age rdfs:range :Small . :a :age 3, 'drei'@de .",
    ":a :p [ :q :b, [ :age 3 ] ] .",
    "[ a owl:Axiom ; owl:annotatedSource :A ; owl:annotatedProperty rdfs:subClassOf ;"
    " owl:annotatedTarget :B ; :note 1 ] . :A rdfs:subClassOf :B .",
]
BREACHES = {
    "undeclared": [
        ":A rdfs:subClassOf :Typo .",
        ":a :typo :b .",
        ":A :remark 'no' .",
        ":a a :Typo .",
        below("owl:onProperty :typo ; owl:someValuesFrom :B"),
    ],
    "illegal punning": [
        ":p a owl:DatatypeProperty .",
        ":p a owl:AnnotationProperty .",
        ":A a rdfs:Datatype .",
    ],
    "wrong kind": [
        ":a :p 5 .",
        ":a :age :b .",
        ":p rdfs:subPropertyOf :age .",
        ":p rdfs:range xsd:integer .",
        ":age owl:propertyChainAxiom ( :p :age ) .",
        below("owl:onProperty :note ; owl:someValuesFrom :B"),
    ],
    "reserved vocabulary": [
        ":p rdfs:subPropertyOf rdf:type .",
        ":p rdfs:range rdfs:Resource .",
        ":A rdfs:subClassOf rdf:List .",
        "rdfs:label a owl:DatatypeProperty .",
    ],
    "owl:topDataProperty": [
        below("owl:onProperty owl:topDataProperty ; owl:someValuesFrom xsd:integer"),
        "owl:topDataProperty rdfs:domain :A .",
    ],
    "datatype": [
        ":age rdfs:range xsd:date .",
        ":Size a rdfs:Datatype . :age rdfs:range :Size .",
        ":a :age 'many'^^xsd:integer .",
        DEFINED + ":Small owl:equivalentClass xsd:byte .",
        DEFINED + ":a :age '3'^^:Small .",
        ":Loop a rdfs:Datatype ; owl:equivalentClass [ a rdfs:Datatype ; owl:unionOf ( :Loop xsd:int ) ] .",
        f"xsd:byte owl:equivalentClass {SMALL} .",
        f":age rdfs:range {SMALL.replace('maxInclusive', 'length')} .",
    ],
    "non-simple property": [
        TRANSITIVE + below("owl:onProperty :p ; owl:minCardinality 1"),
        TRANSITIVE + below("owl:onProperty :p ; owl:hasSelf true"),
        TRANSITIVE + ":p rdfs:subPropertyOf :q . :r owl:inverseOf :q ; a owl:IrreflexiveProperty .",
        ":p owl:propertyChainAxiom ( :q :r ) ; owl:propertyDisjointWith :s .",
        below("owl:onProperty owl:topObjectProperty ; owl:minCardinality 1"),
    ],
    "irregular chain": [
        ":p owl:propertyChainAxiom ( :q :p :r ) .",
        ":p owl:propertyChainAxiom ( :q :r ) . :q owl:propertyChainAxiom ( :s :p ) .",
        ":p owl:propertyChainAxiom ( :q :r ) ; rdfs:subPropertyOf :q .",
        ":p owl:propertyChainAxiom ( [ owl:inverseOf :p ] :q ) .",
    ],
    "anonymous individual": [
        "[] owl:sameAs :a .",
        ":A owl:equivalentClass [ owl:oneOf ( [] ) ] .",
        "_:x :p _:y . _:y :p _:z . _:z :p _:x .",
        "_:x :p _:y ; :q _:y .",
    ],
    "malformed": [below("owl:onProperty :p"), ":p rdfs:subPropertyOf [ rr:unionOf ( :q :r ) ] ."],
}


def breaches(turtle, folder):
    report = rdfreason.check(tbox=write(folder / "onto.ttl", DECLARED + turtle), fail_on="profile")
    assert bool(report.failed) == bool(report.profile)
    return report.profile


@pytest.mark.parametrize("turtle", LEGAL)
def test_what_is_legal_passes(turtle, tmp_path):
    assert breaches(turtle, tmp_path) == []


@pytest.mark.parametrize(("kind", "turtle"), [(k, turtle) for k, all_ in BREACHES.items() for turtle in all_])
def test_a_breach_is_named(kind, turtle, tmp_path):
    assert {(breach.kind, Path(breach.file).name) for breach in breaches(turtle, tmp_path)} == {
        (kind, "onto.ttl")
    }


def test_a_breach_says_why_a_property_is_not_simple(tmp_path):
    (breach,) = breaches(TRANSITIVE + ":p rdfs:subPropertyOf :q . :q a owl:FunctionalProperty .", tmp_path)
    assert breach.axiom == "Functional: q"
    assert breach.reason == "q must be simple here, but p, which implies it, is transitive"
