"""Enumerations as ranges and fillers, and counts that a bound rules out."""

import random

import pytest

from rdfreason.clauses import clausify, flatten
from rdfreason.clauses.counting import Counting
from rdfreason.evaluation.plain import PlainEngine
from rdfreason.evaluation.scaled import ScaledEngine
from rdfreason.evaluation.scaled.decision import settle
from rdfreason.evaluation.scaled.first_model import build
from rdfreason.evaluation.scaled.solving import region_search
from rdfreason.model.axioms import (
    Characteristic,
    EquivalentClasses,
    PropertyChain,
    Range,
    SubClassOf,
    SubPropertyOf,
    Trait,
)
from rdfreason.model.concepts import TOP, AtLeast, AtMost, Class, Not, OneOf, Only, Or, Role, Some
from tests.reasoner.test_finite_models import disagreement
from tests.support.helpers import reason, triples
from tests.support.knowledge_bases import KnowledgeBase, entailed

A, B, C, D = map(Class, "ABCD")
R, S, T = map(Role, "rst")


def with_a_list(seed):
    """Each A needs one of the codes 0 to 3, which are the members of C."""
    rng = random.Random(seed)
    choice, role = rng.choice, Role("r", rng.random() < 0.2)

    def some_codes():
        return OneOf(tuple(rng.sample("0123", choice([1, 2, 3]))))

    codes = OneOf(tuple("0123"))
    axioms = [choice([EquivalentClasses, EquivalentClasses, SubClassOf])(C, codes)]
    axioms += choice(
        [
            [SubClassOf(A, Some(role, choice([C, codes])))],
            [SubClassOf(A, AtLeast(choice([1, 1, 2]), role, choice([TOP, B, C]))), Range(role, C)],
        ]
    )
    more = [
        Characteristic(role, Trait.FUNCTIONAL),
        Characteristic(role.inverted(), Trait.FUNCTIONAL),
        SubClassOf(A, AtMost(choice([1, 2]), role, choice([TOP, B]))),
        SubClassOf(Some(role, choice([B, some_codes()])), D),
        SubClassOf(Some(role, choice([Not(B), some_codes()])), D),
        SubClassOf(A, Only(role, choice([B, Not(B), some_codes(), Not(some_codes())]))),
        SubClassOf(choice([B, some_codes()]), Some(S, choice([B, some_codes()]))),
        SubClassOf(choice([B, D]), Or((some_codes(), Some(S, A)))),
        SubClassOf(Some(choice([S, T]), choice([B, D])), choice([B, D])),
        SubPropertyOf(role, S),
        PropertyChain(choice([(role, S), (S, role)]), T),
    ]
    base = KnowledgeBase(axioms + rng.sample(more, 4), 7, [("A", 4), ("A", 5), (choice("ABD"), 6)])
    base.types += (("B", code) for code in rng.sample(range(4), choice([1, 2, 4])))
    base.links += [("r", *(4, choice([0, 1, 6]))[:: -1 if role.inverse else 1]), ("s", choice(range(7)), 5)]
    base.different += [[0, 1, 2, 3]] if rng.random() < 0.7 else []
    return base


def with_counts(seed):
    """Lower and upper bounds on two nested properties, which the individuals choose between."""
    rng = random.Random(seed)
    choice = rng.choice

    def count(kind, numbers):
        return kind(choice(numbers), choice([R, R, S, R.inverted()]), choice([TOP, TOP, C]))

    axioms = [
        SubPropertyOf(R, S),
        SubClassOf(A, Or((count(AtLeast, [2, 3, 4]), B))),
        SubClassOf(choice([A, B, C]), Or((count(AtMost, [1, 2]), D))),
        SubClassOf(count(AtLeast, [2, 3]), choice([B, D])),
        choice([Range(R, C), SubClassOf(B, count(AtLeast, [3, 4])), SubClassOf(D, count(AtMost, [2, 3]))]),
    ]
    links = [(choice("rs"), choice(range(3)), choice(range(3))) for _ in range(2)]
    return KnowledgeBase(axioms, 3, [("A", 0), (choice("ABCD"), 1)], links)


@pytest.mark.parametrize("seed", range(12))
def test_a_list_in_parts_gives_the_facts_of_all_small_models(seed, tmp_path, monkeypatch):
    monkeypatch.setattr(flatten, "WIDEST_ENUMERATION", 2)
    assert disagreement(with_a_list(seed), tmp_path) is None


@pytest.mark.parametrize("seed", range(18))
def test_the_steps_for_long_lists_on_short_ones(seed, monkeypatch):
    expected = entailed(base := with_a_list(seed), PlainEngine)
    monkeypatch.setattr(flatten, "WIDEST_ENUMERATION", 2)
    monkeypatch.setattr(build, "MANY_DEFECTS", 1)
    monkeypatch.setattr(settle, "MANY", 1)
    monkeypatch.setattr(region_search, "_EVASIONS", 0)
    assert entailed(base, ScaledEngine) == expected


def test_records_without_a_code_have_what_all_codes_give(tmp_path):
    codes = " ".join(f":c{i}" for i in range(300))
    tbox = f""":code a owl:FunctionalProperty ; rdfs:range :Code . :Code owl:oneOf ( {codes} ) .
        [] a owl:AllDifferent ; owl:members ( {codes} ) .
        :Record rdfs:subClassOf [ owl:onProperty :code ; owl:someValuesFrom :Code ] .
        [ owl:onProperty :code ; owl:someValuesFrom :Valid ] rdfs:subClassOf :Sound ."""
    data = "".join(f":c{i} a :Code, :Valid . :r{i} a :Record ; :code :c{i} . " for i in range(300))
    report, found = reason(tmp_path, tbox, data + ":x a :Record . :y a :Record .")
    sound = "".join(f":r{i} a :Sound . " for i in range(300))
    assert report.complete and found == triples(sound + ":x a :Sound . :y a :Sound .")


@pytest.mark.parametrize("seed", range(90))
def test_fewer_witnesses_give_the_facts_that_all_do(seed, monkeypatch):
    found = entailed(base := with_counts(seed), ScaledEngine)
    monkeypatch.setattr(Counting, "_counts_all", lambda *_: False)
    assert found == entailed(base, ScaledEngine)


def test_a_count_needs_one_witness_more_than_the_bounds_on_it_allow():
    axioms = [SubClassOf(A, AtLeast(365, R, TOP)), SubClassOf(B, AtMost(31, R, TOP))]
    program, caveats = clausify(axioms, "AB", [R])
    assert (len(program.witnesses), caveats) == (32, {})
