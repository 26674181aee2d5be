"""`unique_names`: different IRIs are different individuals."""

import random

import pytest

import rdfreason
from rdfreason.evaluation.scaled.solving.region_search import Searcher
from tests.support.helpers import command, inferred, reason, store_with, triples, write

ONE_PILOT = ":pilot a owl:FunctionalProperty . "
BUSY = ":Busy owl:equivalentClass [ owl:onProperty :flies ; owl:minCardinality 2 ] . "
ASSUMPTION = rdfreason.CitedAxiom("Different IRIs are different individuals", "--unique-names")


@pytest.mark.parametrize("engine", ["scaled", "plain"])
def test_names_are_counted(tmp_path, engine):
    data = ":ida :flies :f1, :f2 . :jo :flies :f1, [] ."
    assert reason(tmp_path, BUSY, data, engine=engine)[1] == set()
    report, found = reason(tmp_path, BUSY, data, engine=engine, unique_names=True)
    assert report.complete and found == triples(":ida a :Busy .")


def test_a_second_value_is_a_conflict_but_a_blank_node_is_merged(tmp_path):
    data = ":f1 :pilot :ida, :jo . :f2 :pilot :ida, [ a :Captain ] . :f3 :pilot :kim, :lee ."
    report, found = reason(tmp_path, ONE_PILOT, data, unique_names=True, on_conflict="skip")
    owners = [{triple.subject[-3:-1] for triple in conflict.triples} for conflict in report.conflicts]
    assert owners == [{"f1"}, {"f3"}]
    assert all(ASSUMPTION in conflict.axioms and len(conflict.axioms) == 2 for conflict in report.conflicts)
    assert triples(":ida a :Captain .") <= found


def test_same_as_is_a_conflict_without_any_axiom():
    (conflict,) = rdfreason.check(store_with(":ida owl:sameAs :jo ."), unique_names=True).conflicts
    assert conflict.axioms == (ASSUMPTION,) and len(conflict.triples) == 1


def test_the_assumption_is_never_set_aside(tmp_path):
    tbox = ":ida a [ owl:oneOf ( :jo ) ] . " + BUSY
    report, found = reason(tmp_path, tbox, ":ida :flies :f1, :f2 .", unique_names=True, on_conflict="skip")
    assert len(report.set_aside_axioms) == 1 and found == triples(":ida a :Busy .")


def test_it_is_cited_in_an_explanation(tmp_path):
    store, tbox = store_with(":ida :flies :f1, :f2 ."), write(tmp_path / "tbox.ttl", BUSY)
    assert ASSUMPTION in rdfreason.explain(store, ":ida", "a", ":Busy", tbox, unique_names=True).axioms


def test_it_can_leave_a_class_empty(tmp_path):
    both = "[ owl:onProperty :pilot ; owl:hasValue :ida ], [ owl:onProperty :pilot ; owl:hasValue :jo ]"
    tbox = write(tmp_path / "tbox.ttl", f"{ONE_PILOT} :Shared rdfs:subClassOf {both} .")
    assert rdfreason.check(tbox=tbox).unsatisfiable == []
    assert rdfreason.check(tbox=tbox, unique_names=True).unsatisfiable == ["http://example.com/Shared"]


def test_a_forgotten_ontology_does_not_empty_the_graph(tmp_path):
    store = store_with(":ida :flies :f1, :f2 . :kim owl:sameAs :kim .")
    rdfreason.materialize(store, write(tmp_path / "tbox.ttl", BUSY), unique_names=True)
    with pytest.raises(rdfreason.InputError, match="no --tbox"):
        rdfreason.materialize(store, unique_names=True)
    assert inferred(store) == triples(":ida a :Busy .")


@pytest.mark.parametrize("seed", range(12))
def test_it_equals_listing_all_the_names_as_different(tmp_path, seed):
    choice, names = random.Random(seed), [f":n{i}" for i in range(6)]
    axioms = [
        BUSY,
        ":Solo rdfs:subClassOf [ owl:onProperty :flies ; owl:maxCardinality 1 ] . ",
        ":Crew rdfs:subClassOf [ owl:unionOf ( :Solo :Senior ) ] . ",
        ":Senior rdfs:subClassOf [ owl:onProperty :flies ; owl:allValuesFrom :Crew ] . ",
    ]
    tbox = "".join(choice.sample(axioms, 3))
    data = "".join(f"{choice.choice(names)} :flies {choice.choice(names)} . " for _ in range(8))
    data += "".join(f"{name} a :Crew . " for name in choice.sample(names, 2))
    listed = f"[] a owl:AllDifferent ; owl:members ( {' '.join(names)} ) ."
    report, found = reason(tmp_path, tbox, data, unique_names=True)
    expected, facts = reason(tmp_path, tbox + listed, data)
    assert (report.consistent, found) == (expected.consistent, facts)


def test_the_flag(tmp_path):
    tbox = write(tmp_path / "tbox.ttl", ONE_PILOT + ":f1 :pilot :ida, :jo .")
    done = command("check", "--tbox", tbox, "--unique-names")
    assert done.returncode == 1 and "different individuals  [--unique-names]" in done.stdout


def test_many_counts_are_proved_together_and_not_by_a_search_each(tmp_path, monkeypatch):
    searches, search = [], Searcher.change
    monkeypatch.setattr(
        Searcher, "change", lambda *given, **named: searches.append(1) or search(*given, **named)
    )
    flights = (f":p{i} :flies :f{(i + j) % 9} ." for i in range(200) for j in range(1 + i % 3))
    _, found = reason(tmp_path, BUSY, " ".join(flights), unique_names=True)
    assert found == triples(" ".join(f":p{i} a :Busy ." for i in range(200) if i % 3))
    assert len(searches) < 10
