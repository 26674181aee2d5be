"""Which axioms the facts over some classes and properties can reach."""

import pytest

from rdfreason.model.axioms import (
    Characteristic,
    DisjointClasses,
    PropertyChain,
    SubClassOf,
    Trait,
    Unsupported,
)
from rdfreason.model.concepts import And, AtMost, Class, Not, Only, Or, Role, Some
from rdfreason.model.locality import Locality

CAT, PET, PERSON = map(Class, ("Cat", "Pet", "Person"))
OWNER, FRIEND = Role("owner"), Role("friend")


def module(axioms, vocabulary):
    return [axioms[place] for place in sorted(Locality(axioms).module(vocabulary))]


@pytest.mark.parametrize(
    ("axiom", "too_few", "enough"),
    [
        (SubClassOf(CAT, PET), "Pet", "Cat"),
        (SubClassOf(And((CAT, PET)), PERSON), "Cat Person", "Cat Pet"),
        (SubClassOf(Or((CAT, PET)), PERSON), "Person", "Pet"),
        (SubClassOf(CAT, Only(OWNER, PERSON)), "Cat Person", "Cat owner"),
        (SubClassOf(CAT, AtMost(1, OWNER, PERSON)), "Cat owner", "Cat owner Person"),
        (DisjointClasses((CAT, PET, PERSON)), "Cat", "Cat Person"),
        (PropertyChain((OWNER, FRIEND), FRIEND), "friend", "owner friend"),
        (Unsupported("odd", "unreadable", ("Cat",)), "Pet", "Cat"),
    ],
)
def test_an_axiom_is_kept_once_its_condition_can_hold(axiom, too_few, enough):
    assert (module([axiom], too_few.split()), module([axiom], enough.split())) == ([], [axiom])


@pytest.mark.parametrize(
    "axiom",
    [SubClassOf(Not(CAT), PET), SubClassOf(Only(OWNER, CAT), PET), Characteristic(FRIEND, Trait.REFLEXIVE)],
)
def test_an_axiom_that_applies_to_an_individual_with_no_facts_is_always_kept(axiom):
    assert module([axiom], []) == [axiom]


def test_what_one_axiom_concludes_reaches_the_next():
    reached = [SubClassOf(Some(OWNER, PERSON), PET), SubClassOf(CAT, Some(OWNER, PERSON))]
    assert module([*reached, SubClassOf(Some(FRIEND, PET), CAT)], ["Cat"]) == reached
