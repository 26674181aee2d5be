"""To want one kind of fact gives the facts of that kind that a whole run does, and makes no others."""

import random

import pytest

from rdfreason.columns.triples import Triples
from rdfreason.report import KINDS_OF_FACT
from tests.reasoner.shortcuts.test_shortcuts import AXIOMS, DECLARATIONS, EQUALITIES, FACTS, generated
from tests.support.helpers import reason, triples


def kind_of(triple):
    _, predicate, target = triple.split(" ", 2)
    words = {"#type>": "types", "#sameAs>": "same-as"}
    return words.get(predicate[predicate.find("#") :], "values" if target[0] == '"' else "links")


@pytest.mark.parametrize("seed", range(18))
def test_each_kind_is_that_of_a_whole_run(seed, tmp_path):
    rng = random.Random(seed)
    tbox = DECLARATIONS + generated(rng, [*AXIOMS, "R a owl:TransitiveProperty"], rng.randint(2, 6))
    data = generated(rng, FACTS, rng.randint(3, 8)) + generated(rng, EQUALITIES, 2)
    whole, facts = reason(tmp_path, tbox, data)
    for kind in KINDS_OF_FACT:
        report, found = reason(tmp_path, tbox, data, only=kind)
        assert found == {fact for fact in facts if kind_of(fact) == kind}, tbox + data
        assert (report.complete, report.warnings) == (whole.complete, whole.warnings)


def test_a_class_that_is_the_same_as_another_gives_types(tmp_path):
    _, found = reason(tmp_path, ":A rdfs:subClassOf :B .", ":A owl:sameAs :C . :x a :C .", only="types")
    assert found == triples(":x a :A, :B .")


def test_types_need_no_pairs_of_equals_and_no_closure(tmp_path, monkeypatch):
    size, sizes, add = 200, [], Triples.add
    monkeypatch.setattr(Triples, "add", lambda *row: sizes.append(len(row[2])) or add(*row))
    tbox = ":p a owl:TransitiveProperty . [ owl:onProperty :p ; owl:someValuesFrom :B ] rdfs:subClassOf :D ."
    data = "".join(f":n{i + 1} :p :n{i} . :m{i + 1} owl:sameAs :m{i} ; :name {i} . " for i in range(size))
    _, found = reason(tmp_path, tbox, data + ":n0 a :B . :m0 a :Other .", only="types")
    assert found == triples("".join(f":n{i + 1} a :D . :m{i + 1} a :Other . " for i in range(size)))
    assert max(sizes) < 5 * size
