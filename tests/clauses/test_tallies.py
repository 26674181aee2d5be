"""Data values by arithmetic, against the search for them and against all small models."""

import pytest

from rdfreason.clauses import clausify, data
from rdfreason.clauses.program import VALUE
from rdfreason.model.axioms import Characteristic, EquivalentClasses, SubClassOf, Trait
from rdfreason.model.concepts import AtLeast, Class, Datatype, Some
from rdfreason.values.spaces import real
from tests.reasoner.test_finite_models import disagreement
from tests.support.answers import Input
from tests.support.knowledge_bases import XSD, between
from tests.support.value_bases import D, ValueGenerator


@pytest.mark.parametrize("seed", range(45))
def test_the_facts_are_those_of_the_search(seed, tmp_path, monkeypatch):
    given = Input.of(ValueGenerator(seed, readers=True).base(), tmp_path)
    tallied = given.materialize(schema=seed % 3 == 0)
    monkeypatch.setattr(data, "clusters_of", lambda *_: None)
    assert given.materialize(schema=seed % 3 == 0) == tallied


@pytest.mark.parametrize("seed", range(45, 90))
def test_the_facts_are_those_of_all_small_models(seed, tmp_path):
    assert disagreement(ValueGenerator(seed).base(), tmp_path) is None


def program_of(axioms):
    return clausify(axioms, [f"C{number}" for number in range(len(axioms))], [D]).program


def test_bands_take_clauses_in_proportion_and_a_value_takes_few_atoms():
    def bands(count):
        axioms = [
            EquivalentClasses(Class(f"C{k}"), Some(D, between(10 * k, 10 * k + 9))) for k in range(count)
        ]
        return program_of([*axioms, Characteristic(D, Trait.FUNCTIONAL)])

    few, many = bands(20), bands(200)
    assert not many.witnesses and len(many.type_clauses) <= 11 * len(few.type_clauses)
    assert len(many.atoms_of_value(real(995))) <= 4


def test_a_range_with_values_to_spare_leaves_no_choice():
    program = program_of(
        [
            SubClassOf(Class("C0"), AtLeast(2, D, Datatype(XSD + "integer"))),
            EquivalentClasses(Class("C1"), Some(D, between(18, None))),
        ]
    )
    choices = (clause for clause in program.type_clauses if len(clause.head) > 1)
    assert not program.witnesses and all(VALUE in clause.body for clause in choices)
