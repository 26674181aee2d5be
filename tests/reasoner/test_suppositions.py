"""Classification beside the data: its bounds and its shared runs, against a fresh run for each name."""

from itertools import permutations

import pytest

import rdfreason
from rdfreason.clauses.nominals.stand_ins import StandIns
from rdfreason.evaluation.scaled import ScaledEngine
from rdfreason.evaluation.scaled.solving.region_search import Searcher
from rdfreason.reasoner.inference.supposing import Supposer
from tests.reasoner.test_closed_lists import with_a_list
from tests.support.generated_turtle import Lines
from tests.support.helpers import inferred, reason, store_with, triples
from tests.support.knowledge_bases import CLASSES, entailed
from tests.support.nights import quick_first


@pytest.mark.parametrize("seed", quick_first(2, range(24)))
def test_the_superclasses_are_those_of_a_new_individual(tmp_path, seed):
    base = Lines(with_a_list(seed), tmp_path)

    def facts(more="", schema=False):
        store = store_with(" ".join([*base.triples, more]))
        return (
            inferred(store) if rdfreason.materialize(store, base.tbox(), schema=schema).consistent else None
        )

    if (with_schema := facts(schema=True)) is None:
        assert facts() is None
        return
    found = {name: facts(f":new a :{name} .") for name in CLASSES}
    pairs = permutations(CLASSES, 2)
    below = [(a, b) for a, b in pairs if found[a] is None or triples(f":new a :{b} .") <= found[a]]
    written = {triple for triple in with_schema if "#subClassOf" in triple}
    assert written == triples("".join(f":{a} rdfs:subClassOf :{b} ." for a, b in below))


def test_instances_that_meet_at_a_nominal_gain_nothing_from_each_other(tmp_path):
    tbox = """:Sun rdfs:subClassOf [ owl:oneOf (:sol) ] . :Dwarf rdfs:subClassOf [ owl:oneOf (:sol) ] .
        :Giant rdfs:subClassOf [ owl:oneOf (:sol) ] ; owl:disjointWith :Dwarf . :Star a owl:Class ."""
    report, found = reason(tmp_path, tbox, ":sol a :Star .", schema=True)
    assert report.unsatisfiable == []
    assert found == triples("".join(f":{name} rdfs:subClassOf :Star ." for name in ("Sun", "Dwarf", "Giant")))


def test_both_ends_of_a_pair_may_choose_the_same_nominal(tmp_path):
    tbox = """:ferry a owl:ObjectProperty ; rdfs:domain [ owl:oneOf (:bay :dock) ] ;
            rdfs:range [ owl:oneOf (:dock :cape :isle) ] .
        :toll a owl:ObjectProperty ; rdfs:domain [ owl:onProperty :ferry ; owl:someValuesFrom :Port ] ."""
    report, found = reason(tmp_path, tbox, schema=True)
    assert (report.complete, found) == (True, set())


@pytest.mark.parametrize("anything", ["owl:Thing", "rdfs:Literal"])
def test_a_range_of_everything_is_no_gap_for_a_literal(tmp_path, anything):
    tbox = f":Pole owl:oneOf (:north :south) . :mail a owl:ObjectProperty ; rdfs:range {anything} ."
    assert reason(tmp_path, tbox, ':ann :mail "poste restante" .', schema=True)[0].complete


def test_a_model_spares_the_questions_about_a_list_of_units(tmp_path, monkeypatch):
    asked, suppose = [], Supposer.classes_of_instances
    monkeypatch.setattr(
        Supposer, "classes_of_instances", lambda *given: asked.extend(given[2]) or suppose(*given)
    )
    tbox = """:Metric owl:equivalentClass
        [ owl:intersectionOf (:Unit [ owl:unionOf ([ owl:oneOf (:metre) ] :Prefixed) ]) ] ."""
    _, found = reason(tmp_path, tbox, ":metre a :Unit .", schema=True)
    assert found == triples(":Metric rdfs:subClassOf :Unit . :metre a :Metric .")
    assert not asked


@pytest.mark.parametrize("seed", quick_first(2, range(30)))
def test_anchors_and_alternatives_change_no_fact(seed, monkeypatch):
    found = entailed(base := with_a_list(seed), ScaledEngine)
    monkeypatch.setattr(Searcher, "_anchored", lambda _, instances: instances)
    monkeypatch.setattr(StandIns, "alternatives", lambda _, witness, nominal, neighbour: [nominal])
    assert found == entailed(base, ScaledEngine)
