"""Unfolding an instance finds the classes that an enumeration is too small for, and no others."""

import pytest

import rdfreason
from rdfreason.reasoner.classification import suppositions
from tests.support.helpers import write

COURT = """:Knight rdfs:subClassOf [ owl:oneOf ({members}) ],
    [ owl:onProperty :rides ; owl:someValuesFrom :Horse ],
    [ owl:onProperty :keeps ; owl:someValuesFrom :Hound ] .
:Horse rdfs:subClassOf [ owl:onProperty :serves ; owl:someValuesFrom :Knight ] .
:Hound rdfs:subClassOf [ owl:onProperty :serves ; owl:someValuesFrom :Knight ] .
:rides a owl:InverseFunctionalProperty . :keeps a owl:InverseFunctionalProperty .
:serves a owl:InverseFunctionalProperty, owl:FunctionalProperty ."""
APART = ":Horse owl:disjointWith :Hound ."


def unsatisfiable(folder, members, more):
    report = rdfreason.check(None, write(folder / "tbox.ttl", COURT.format(members=members) + more))
    assert report.complete
    return len(report.unsatisfiable)


@pytest.mark.more_seeds
def test_two_knights_are_too_few_for_their_animals(tmp_path):
    assert unsatisfiable(tmp_path, ":kay :bors", APART) == 3


@pytest.mark.parametrize(("more", "count"), [(APART, 3), ("", 0)])
def test_a_run_without_unfolding_agrees(tmp_path, monkeypatch, more, count):
    assert unsatisfiable(tmp_path, ":kay", more) == count
    monkeypatch.setattr(suppositions, "overfull", lambda *_: set())
    assert unsatisfiable(tmp_path, ":kay", more) == count
