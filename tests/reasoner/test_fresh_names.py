"""An axiom that only defines a new name changes no other fact, though it changes what the engine sees."""

import random

import pytest

from tests.support.generated_turtle import turtle
from tests.support.helpers import reason
from tests.support.knowledge_bases import Generator

BY_CASES = [
    ":i0 a [ owl:onProperty :r ; owl:maxCardinality 2 ] ; :r :i1, :i2, :i3 . :i1 owl:differentFrom :i2 .",
    ":i3 a [ owl:oneOf ( :i1 :i2 ) ] .",
    ":i3 a [ owl:unionOf ( [ owl:oneOf ( :i1 ) ] [ owl:onProperty :one ; owl:hasValue :i0 ] ) ] ."
    ":one a owl:InverseFunctionalProperty . :i2 :one :i0 .",
]
SHARED = ":i1 a :Unused ; :unused :i0 ; :size 1 . :i2 a :Unused ; :unused :i0 ; :size 1 . "
FRESH = [
    ":Unused rdfs:subClassOf :Fresh .",
    ":unused rdfs:subPropertyOf :fresh .",
    ":size rdfs:subPropertyOf :fresh .",
    ":A rdfs:subClassOf :Fresh . :r rdfs:subPropertyOf :fresh .",
]


@pytest.mark.parametrize("seed", range(24))
def test_a_fresh_superclass_or_superproperty_changes_no_other_fact(seed, tmp_path):
    base = Generator(seed, rules=False).small()
    tbox = " ".join(map(turtle, base.axioms[:3])) + BY_CASES[seed % len(BY_CASES)]
    data = SHARED + "".join(f":i{node} a :{name} . " for name, node in base.types[:3])
    data += "".join(f":i{a} :{name} :i{b} . " for name, a, b in base.links[:3])
    report, facts = reason(tmp_path, tbox, data)
    extended, more = reason(tmp_path, tbox + random.Random(seed).choice(FRESH), data)
    assert extended.consistent == report.consistent
    assert {fact for fact in more if "/fresh" not in fact.lower()} == facts
    assert not report.consistent or any("/i3>" in fact and "/Unused>" in fact for fact in facts)
