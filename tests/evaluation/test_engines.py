"""The scaled engine gives the plain engine's answers."""

import random

import pytest

from rdfreason.evaluation.plain import PlainEngine
from rdfreason.evaluation.scaled import ScaledEngine
from rdfreason.evaluation.scaled.decision import by_crowds, settle
from rdfreason.evaluation.scaled.first_model import build, crowds
from rdfreason.evaluation.scaled.shared import edge_steps
from rdfreason.evaluation.scaled.solving import region_search, stars
from rdfreason.evaluation.scaled.solving.region_search import Searcher
from rdfreason.evaluation.scaled.symmetry import copies
from rdfreason.model.axioms import SubClassOf, parts_of
from rdfreason.model.concepts import TOP, AtMost, Class, Exactly, Role
from tests.support.knowledge_bases import Generator, entailed

INDIVIDUALS = 200

SEARCHED = (1, 2, 15, 21, 23, 31, 40, 41, 45, 84, 91, 92, 107)
"""Seeds that are consistent, that stars alone do not settle, and on which the plain engine is quick."""


@pytest.mark.parametrize("beyond", [False, True])
@pytest.mark.parametrize("seed", range(1000, 1050))
def test_small(seed, beyond):
    base = Generator(seed, beyond=beyond).small()
    assert entailed(base, ScaledEngine) == entailed(base, PlainEngine)


@pytest.mark.parametrize("seed", range(40))
def test_nominals_chains_and_loops_among_unnamed_individuals(seed):
    base = Generator(seed).deep()
    assert entailed(base, ScaledEngine) == entailed(base, PlainEngine)


@pytest.mark.parametrize("seed", [0, 3, 4, 5, 7, 8, 9, 11, 14, 17])
def test_clustered(seed):
    base = Generator(seed).clustered(INDIVIDUALS)
    assert entailed(base, ScaledEngine) == entailed(base, PlainEngine)


def test_clustered_where_regions_must_be_searched(monkeypatch):
    searched, change = set(), Searcher.change

    def recorded(*arguments, **options):
        searched.add(seed)
        return change(*arguments, **options)

    monkeypatch.setattr(Searcher, "change", recorded)
    for seed in SEARCHED:
        base = Generator(seed).clustered(INDIVIDUALS)
        expected = entailed(base, PlainEngine)
        assert expected is not None, seed
        assert entailed(base, ScaledEngine) == expected, seed
    # Not all, so that stronger stars need not break this test.
    assert len(searched) >= 8


def with_a_copy(base):
    size = base.size
    base.size *= 2
    base.types += [(name, node + size) for name, node in base.types]
    base.links += [(name, a + size, b + size) for name, a, b in base.links]
    base.different += [[node + size for node in group] for group in base.different]
    return base


def with_a_crowd(base, seed):
    """Node 0 gets more neighbours than it has room for, each a little different."""
    chance = random.Random(seed)
    base.axioms = [*base.axioms[:2], SubClassOf(Class("A"), AtMost(2, Role("r"), TOP))]
    base.types.append(("A", 0))
    for node in range(base.size, base.size + 4):
        base.links += [("r", 0, node), (chance.choice("sut"), node, chance.randrange(base.size))]
        base.types.append((chance.choice("BCD"), node))
    base.size += 4
    return base


@pytest.mark.parametrize("seed", range(60))
def test_the_steps_for_large_data_on_small_data(seed, monkeypatch):
    for module, name, value in [
        (copies, "FEWEST_NODES", 0),
        (crowds, "LARGE_CLASS", 2),
        (by_crowds, "LARGE_CLASS", 2),
        (settle, "MANY", 1),
        (edge_steps, "_FEW_DOMINOES", 0),
        (build, "CROWD", 1),
        (build, "MANY_DEFECTS", 1),
        (region_search, "HUB", 3),
    ]:
        monkeypatch.setattr(module, name, value)
    for base in (with_a_copy(Generator(seed).small()), with_a_crowd(Generator(seed).small(), seed)):
        assert entailed(base, ScaledEngine) == entailed(base, PlainEngine)


def test_the_searched_cases_have_hubs_loops_and_number_restrictions():
    bases = [Generator(seed).clustered(INDIVIDUALS) for seed in SEARCHED]
    for base in bases:
        assert any(subject == target for _, subject, target in base.links)
        assert any(sum(target == hub for _, _, target in base.links) >= 3 for hub in range(3))
    parts = [[part for axiom in base.axioms for part in parts_of(axiom)] for base in bases]
    assert sum(any(isinstance(part, AtMost | Exactly) for part in some) for some in parts) >= 5


@pytest.mark.parametrize("seed", [11, 21, 45])
def test_stars_that_share_a_solver_give_what_they_do_apart(seed, monkeypatch):
    base, assumed, assume = Generator(seed).clustered(INDIVIDUALS), [], stars.StarSolver.assume
    monkeypatch.setattr(
        stars.StarSolver, "assume", lambda solver, kind: assumed.append(solver) or assume(solver, kind)
    )
    shared = entailed(base, ScaledEngine)
    assert len(set(assumed)) < len(assumed)
    monkeypatch.setattr(stars, "_STARS_PER_SOLVER", 1)
    assert entailed(base, ScaledEngine) == shared
