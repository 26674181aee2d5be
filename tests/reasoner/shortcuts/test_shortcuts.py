"""A run gives the same facts when every axiom is kept and every triple goes to the engine."""

import random
from functools import partial

import pytest

from rdfreason.commands import opening
from rdfreason.reasoner import modules
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from tests.support.helpers import NAMESPACES, reason

CHOICES = {
    "C": [":A", ":B", ":C"],
    "R": [":r", ":s", ":t"],
    "P": [":p", ":q", ":v"],
    "I": [":a", ":b", ":c", ":d"],
    "L": ["1", "1", "2", "-1", '"x"', '"x"^^:code'],
    "T": ["xsd:integer", "xsd:integer", "xsd:positiveInteger", "xsd:string", "rdfs:Literal"],
}
AXIOMS = [
    "C rdfs:subClassOf C",
    "R rdfs:domain C",
    "R rdfs:range C",
    "P rdfs:domain C",
    "P rdfs:range T",
    "R rdfs:subPropertyOf R",
    "P rdfs:subPropertyOf P",
    "P rdfs:subPropertyOf P",
    "R owl:inverseOf R",
    "R a owl:FunctionalProperty",
    "P a owl:InverseFunctionalProperty",
    "R rdfs:domain [ owl:oneOf ( I I ) ]",
    "P rdfs:domain [ owl:unionOf ( C C ) ]",
    "C rdfs:subClassOf [ owl:oneOf ( I I ) ]",
    "C rdfs:subClassOf [ owl:onProperty P ; owl:hasValue L ]",
    "[ owl:onProperty P ; owl:someValuesFrom T ] rdfs:subClassOf C",
    "[ owl:onProperty R ; owl:someValuesFrom C ] rdfs:subClassOf C",
]
FACTS = ["I a C", "I R I", "I P L", ":a P 1 . :b P 1", ":a R :d . :b R :d", ":a a C . :b a C"]
BY_CASES = ":e a [ owl:oneOf ( :a :b ) ] . :a a :Unused . :b a :Unused"
EQUALITIES = ["I owl:sameAs I", "I a [ owl:oneOf ( I I ) ]", BY_CASES, BY_CASES]
DECLARATIONS = "".join(
    f"{name} a owl:{sort} . "
    for letter, sort in (("C", "Class"), ("R", "ObjectProperty"), ("P", "DatatypeProperty"))
    for name in CHOICES[letter]
)
EVERY_NAME = {NAMESPACES[""] + name[1:] for letter in "CRP" for name in CHOICES[letter]}
EVERY_NAME.add(NAMESPACES[""] + "Unused")


def generated(rng, patterns, count):
    """Gives Turtle in which each capital letter of some patterns is replaced by one of its choices."""
    words = " . ".join(rng.choices(patterns, k=count)).split()
    return " ".join(rng.choice(CHOICES.get(word, [word])) for word in words) + " . "


@pytest.mark.parametrize("seed", range(25))
def test_the_shortcuts_change_no_fact(seed, tmp_path, monkeypatch):
    rng = random.Random(seed)
    tbox = DECLARATIONS + generated(rng, AXIOMS, rng.randint(2, 6))
    data = generated(rng, FACTS, rng.randint(3, 8)) + generated(rng, EQUALITIES, 1)
    report, facts = reason(tmp_path, tbox, data)

    monkeypatch.setattr(opening, "KnowledgeBase", partial(KnowledgeBase, asked=EVERY_NAME))
    monkeypatch.setattr(modules, "reachable_statements", lambda statements, _: statements)
    reference, all_facts = reason(tmp_path, tbox, data)

    assert report.consistent == reference.consistent, tbox + data
    assert facts == all_facts if report.complete else facts <= all_facts, tbox + data
