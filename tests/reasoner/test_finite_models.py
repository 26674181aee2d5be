"""What `materialize` writes is what holds in all small models, which are found without the reasoner."""

import pytest

from rdfreason.model.axioms import SubClassOf
from rdfreason.model.concepts import Class, OneOf, Role, RoleAnd, RoleNot, Some
from rdfreason.reasoner.inference.bending import Bending
from tests.support.answers import Input
from tests.support.finite_models import unrefuted
from tests.support.knowledge_bases import Generator, KnowledgeBase, of_any_kind

NOMINAL_SEEDS = range(30)


def disagreement(base, folder):
    """Gives what is wrong with the written facts, if anything.

    A model of any size refutes a fact for good. A fact that no small model refutes is only a suspect, so
    larger models are tried before it counts as missed. A functional inverse can leave only infinite
    counter-models, as it does for `of_any_kind(175)`, so a new seed's suspect needs a look by hand.
    """
    written, complete = Input.of(base, folder).materialize()
    for unnamed in (3, 6):
        held = unrefuted(base, unnamed)
        if held is not None and (written is None or written - held):
            return "unsound", written and written - held
        if held == written or not complete:
            return None
    return "missed", held and held - written


@pytest.mark.parametrize("seed", range(72))
def test_the_facts_are_those_of_all_small_models(seed, tmp_path):
    assert disagreement(of_any_kind(seed), tmp_path) is None


@pytest.mark.parametrize("seed", NOMINAL_SEEDS)
def test_so_are_the_facts_that_pass_through_a_nominal(seed, tmp_path):
    assert disagreement(Generator(seed).nominal(), tmp_path) is None


def test_a_child_of_a_nominal_cannot_have_a_role_that_its_edge_denies(tmp_path):
    axioms = [
        SubClassOf(Class("A"), Some(RoleAnd((Role("u"), RoleNot(Role("r")))), Class("B"))),
        SubClassOf(Class("B"), Some(Role("r", inverse=True), OneOf(("0",)))),
    ]
    assert disagreement(KnowledgeBase(axioms, 1, [("A", 0)]), tmp_path) is None


def test_the_models_show_the_facts_that_are_missed_without_bending(tmp_path, monkeypatch):
    monkeypatch.setattr(Bending, "mend", lambda *_: False)
    found = (disagreement(Generator(seed).nominal(), tmp_path) for seed in NOMINAL_SEEDS[:12])
    assert next(filter(None, found))[0] == "missed"
