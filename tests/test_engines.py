"""The scaled engine gives the plain engine's answers."""

import pytest

from rdfreason.evaluation.plain import PlainEngine
from rdfreason.evaluation.scaled import ScaledEngine
from rdfreason.evaluation.scaled.search import Searcher
from rdfreason.model.axioms import parts_of
from rdfreason.model.concepts import AtMost, Exactly
from tests.knowledge_bases import Generator, entailed

INDIVIDUALS = 200

SEARCHED = (1, 2, 15, 21, 23, 31, 40, 41, 45, 84, 91, 92, 107)
"""Seeds that are consistent, that stars alone do not settle, and on which the plain engine is quick."""


@pytest.mark.parametrize("beyond", [False, True])
@pytest.mark.parametrize("seed", range(1000, 1075))
def test_small(seed, beyond):
    base = Generator(seed, beyond=beyond).small()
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


def test_the_searched_cases_have_hubs_loops_and_number_restrictions():
    bases = [Generator(seed).clustered(INDIVIDUALS) for seed in SEARCHED]
    for base in bases:
        assert any(subject == target for _, subject, target in base.links)
        assert any(sum(target == hub for _, _, target in base.links) >= 3 for hub in range(3))
    parts = [[part for axiom in base.axioms for part in parts_of(axiom)] for base in bases]
    assert sum(any(isinstance(part, AtMost | Exactly) for part in some) for some in parts) >= 5
