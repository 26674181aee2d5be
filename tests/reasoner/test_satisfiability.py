"""Joint tests of classes and one compilation for `check`, against a test and a compilation for each part."""

import random

import pytest

import rdfreason
from rdfreason.clauses.program import THING
from rdfreason.clauses.reduction import Reduction
from rdfreason.diagnosis import check
from rdfreason.reasoner.classification import taxonomy
from rdfreason.reasoner.findings import Findings, Qualified
from tests.support.answers import Input
from tests.support.helpers import store_with
from tests.support.knowledge_bases import of_any_kind


def terminology(seed, size=60):
    """A hierarchy with parts, in which a few pairs of classes are disjoint."""
    rng = random.Random(seed)
    lines = [f":C{i} rdfs:subClassOf :C{rng.randrange(i)} ." for i in range(1, size)]
    forms = [
        *[":C{} rdfs:subClassOf [ owl:onProperty :p ; owl:someValuesFrom :C{} ] ."] * 10,
        *[":C{} rdfs:subClassOf :C{} ."] * 5,
        *[":C{} owl:disjointWith :C{} ."] * (1 + seed % 8),
        ":C{} rdfs:subClassOf [ owl:onProperty :p ; owl:allValuesFrom :C{} ] .",
        *[":C{} rdfs:subClassOf [ owl:unionOf (:C{} :C7) ] ."] * (seed % 2),
    ]
    return " ".join(lines + [form.format(*rng.sample(range(4, size), 2)) for form in forms])


def checked(given):
    report = rdfreason.check(store_with(given.data), **given.files)
    return report.consistent, report.unsatisfiable, report.approximated, report.conflicts, report.warnings


def one_by_one(atoms, _, types):
    return {atom for atom in atoms if types.default(frozenset([THING, atom]))}


@pytest.mark.parametrize("seed", range(24))
def test_the_findings_are_those_without_the_shortcuts(seed, tmp_path, monkeypatch):
    if seed % 4:
        given = Input(tmp_path, terminology(seed), ":a a :C9 ; :p :b . :b a :C20, :C30 .")
    else:
        given = Input.of(of_any_kind(seed), tmp_path)
    found = checked(given)
    monkeypatch.setattr(taxonomy, "inhabited", one_by_one)
    monkeypatch.setattr(check, "share_clauses", lambda *_: None)
    assert checked(given) == found


def test_check_makes_its_clauses_once(tmp_path, monkeypatch):
    made, reduce = [], Reduction.__init__
    monkeypatch.setattr(Reduction, "__init__", lambda *given: made.append(reduce(*given)))
    monkeypatch.setattr(check, "roots_of", lambda *_: Qualified([], Findings()))  # Roots have their own.
    tbox = ":A rdfs:subClassOf :B . :C rdfs:subClassOf :B, :D . :D owl:disjointWith :B . :p rdfs:domain :A ."
    assert checked(Input(tmp_path, tbox, ":a :p :b ."))[:2] == (True, ["http://example.com/C"])
    assert len(made) == 1
