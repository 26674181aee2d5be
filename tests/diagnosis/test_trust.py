"""`--trust`: a conflict costs only its least trusted records."""

import json
import random

import pyoxigraph as ox
import pytest
import rdflib

import rdfreason
from tests.diagnosis.test_conflicts import OFFICE, PETS, PLANTED, office, office_files
from tests.support.generated_turtle import Lines
from tests.support.helpers import PREFIXES, command, inferred, reason, store_with, triples, write
from tests.support.knowledge_bases import Generator

MASTER = "<urn:master> { :rex a :Dog . :wanda a :Fish }"
LINKS = "<urn:links> { :rex owl:sameAs :wanda }"
SKIP = {"on_conflict": "skip", "trust": "urn:master"}


def lines(cited):
    return triples("".join(f"{t.subject} {t.predicate} {t.object} ." for t in cited))


def set_aside(folder, tbox, data, *trust):
    report, _ = reason(folder, tbox, data, on_conflict="skip", trust=trust)
    assert report.has_result() and report.complete
    return lines(report.set_aside)


def test_a_bad_link_leaves_the_master_records(tmp_path):
    report, facts = reason(tmp_path, PETS, MASTER + LINKS, **SKIP)
    assert lines(report.set_aside) == triples(":rex owl:sameAs :wanda .")
    assert [(len(conflict.triples), conflict.also) for conflict in report.conflicts] == [(3, ())]
    assert facts == triples(":rex a :Pet . :wanda a :Pet .")


@pytest.mark.parametrize(
    ("data", "trust", "lost"),
    [
        ("<urn:a> { :x :born 1 } <urn:b> { :x :born 2 }", "urn:a urn:b", "2"),
        ("<urn:a> { :x :born 1 } <urn:b> { :x :born 2 }", "<urn:b> urn:a urn:b", "1"),
        (":x :born 1 . <urn:b> { :x :born 2 }", "default", "2"),
        (":x :born 1 . <urn:b> { :x :born 2 }", "urn:b", "1"),
        ("<urn:a> { :x :born 1 } <urn:b> { :x :born 2 } <urn:c> { :x :born 1 }", "urn:a urn:b", "2"),
        ("<urn:a> { :x :born 1 } <urn:b> { :x :born 2 }", "default", "1, 2"),
        ("<urn:a> { :x :born 3 } :x :born 1, 2, 4 .", "urn:a", "1, 2, 4"),
        ("<urn:a> { :x :born 2, 3 } :x :born 1 .", "urn:a", "2, 3"),
    ],
)
def test_the_order_of_the_graphs_decides(tmp_path, data, trust, lost):
    assert set_aside(tmp_path, OFFICE, data, *trust.split()) == triples(f":x :born {lost} .")


def test_the_facts_of_the_ontology_come_first(tmp_path):
    assert set_aside(tmp_path, PETS + ":rex a :Fish .", MASTER, "urn:master") == triples(":rex a :Dog .")


def test_a_triple_comes_back_when_its_rival_goes(tmp_path):
    tbox = ":A owl:disjointWith :B . :B owl:disjointWith :C . :p rdfs:range :C ."
    data = ":x a :A . <urn:second> { :x a :B } <urn:first> { :y owl:sameAs :x . :z :p :y }"
    far = "".join(f":x a :Other{i} ." for i in range(20)) + "".join(
        f":Other{i} rdfs:subClassOf :D ." for i in range(20)
    )
    for more in "", far:
        assert set_aside(tmp_path, tbox, data + more, "urn:first", "urn:second") == triples(":x a :B .")


@pytest.mark.parametrize(
    "assertion",
    [
        ":rex a [ owl:complementOf :Dog ] .",
        "[] a owl:AllDifferent ; owl:members (:rex :king) .",
        "[] owl:sourceIndividual :rex ; owl:assertionProperty :age ; owl:targetValue 3 .",
    ],
)
@pytest.mark.parametrize(
    ("graphs", "is_kept"), [("c", False), ("a", True), ("ac", True), ("ca", True), ("b", True)]
)
def test_an_assertion_has_the_rank_of_its_best_graph(tmp_path, assertion, graphs, is_kept):
    data = "<urn:a> { :x :y :z } <urn:b> { :rex a :Dog ; owl:sameAs :king ; :age 3 }"
    data += "".join(f"<urn:{graph}> {{ {assertion} }}" for graph in graphs)
    report, _ = reason(tmp_path, PETS, data, on_conflict="skip", trust=["urn:a", "urn:b"])
    assert (len(report.set_aside), len(report.set_aside_axioms)) == ((1, 0) if is_kept else (0, 1))


def test_every_planted_record_goes_and_no_good_one(tmp_path):
    data, bad = office(PLANTED, 10)
    good = [line for line in data if not line.startswith(":bad")]
    store = store_with(f"<urn:master> {{ {''.join(good)} }}" + "".join(data[len(good) :]))
    report = rdfreason.materialize(store, **office_files(tmp_path), **SKIP)
    assert {triple.subject for triple in report.set_aside} == bad


def test_every_function_takes_it(tmp_path):
    tbox, data = write(tmp_path / "tbox.ttl", PETS), write(tmp_path / "data.trig", MASTER + LINKS)
    store = store_with(MASTER + LINKS)
    assert len(rdfreason.ask(store, "Pet", tbox, **SKIP).results) == 2
    assert rdfreason.query(store, "ASK { :rex a :Pet }", tbox, **SKIP).results
    assert rdfreason.explain(store, ":rex", "a", ":Pet", tbox, **SKIP).follows
    assert rdfreason.infer(data, tbox, output=tmp_path / "out.nt", **SKIP).inferred == 2
    graph = rdflib.Graph().parse(data=PREFIXES + ":rex a :Fish .")
    tbox = write(tmp_path / "more.ttl", PETS + ":rex a :Dog .")
    report = rdfreason.expand(graph, tbox, on_conflict="skip", trust="default")
    assert lines(report.set_aside) == triples(":rex a :Fish .")


def test_a_reasoner_keeps_its_trust_through_edits(tmp_path):
    link = [quad.triple for quad in store_with(LINKS)]
    with rdfreason.Reasoner(store_with(MASTER), write(tmp_path / "tbox.ttl", PETS), **SKIP) as reasoner:
        report = reasoner.update(add=link)
        assert lines(report.set_aside) == triples(LINKS) and not report.went
        assert not reasoner.update(remove=[quad.triple for quad in store_with(MASTER)]).set_aside


def test_the_command_line_takes_it(tmp_path):
    write(tmp_path / "tbox.ttl", PETS), write(tmp_path / "data.trig", MASTER + LINKS)
    words = [
        "materialize",
        "store",
        "--tbox",
        "tbox.ttl",
        "--data",
        "data.trig",
        "--report",
        "-",
        "--trust",
        "urn:master",
    ]
    refused = command(*words, cwd=tmp_path)
    assert refused.returncode == 2 and "--on-conflict skip" in refused.stderr
    assert not (tmp_path / "store").exists()
    done = command(*words, "--on-conflict", "skip", "--trust", "default", cwd=tmp_path)
    assert done.returncode == 0 and len(json.loads(done.stdout)["set_aside"]) == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"trust": "urn:master"}, "needs on_conflict"),
        (SKIP | {"trust": "urn:mastre"}, "not among those that are read"),
        (SKIP | {"sources": "urn:links"}, "not among those that are read"),
        (SKIP | {"trust": "master"}, "not an IRI"),
        (SKIP | {"trust": {"urn:master", "urn:links"}}, "in order"),
    ],
)
def test_what_cannot_be_meant_is_refused(tmp_path, options, message):
    with pytest.raises(rdfreason.InputError, match=message):
        reason(tmp_path, PETS, MASTER + LINKS, **options)


def test_files_must_have_the_graph_too(tmp_path):
    with pytest.raises(rdfreason.InputError, match="not among those that are read"):
        rdfreason.infer(write(tmp_path / "data.trig", LINKS), output=tmp_path / "out.nt", **SKIP)


@pytest.mark.parametrize("seed", range(12))
def test_a_triple_goes_only_for_triples_that_stay_or_are_of_its_rank(tmp_path, seed):
    generator, chance = Generator(seed), random.Random(seed)
    while True:
        base = Lines(generator.small(), tmp_path)
        if base.entailed(base.axioms) is not None and base.entailed(base.axioms + base.triples) is None:
            break
    ranks = {line: chance.randrange(3) for line in base.triples}
    trust, reports = [f"urn:rank:{rank}" for rank in range(3)], []
    for _ in range(2):
        store = ox.Store()
        for place in chance.sample(range(len(ranks)), len(ranks)):
            line = base.triples[place]
            store.extend(store_with(f"<urn:line:{place}> {{ {line} }} <{trust[ranks[line]]}> {{ {line} }}"))
        for graph in trust:
            store.add_graph(ox.NamedNode(graph))
        reports.append(rdfreason.materialize(store, base.tbox(), on_conflict="skip", trust=trust))
    report, gone, blamed = reports[0], base.cited(triples=reports[0].set_aside), []
    assert (report.conflicts, report.set_aside) == (reports[1].conflicts, reports[1].set_aside)
    for conflict in report.conflicts:
        assert base.entailed(base.cited(conflict.axioms, conflict.triples)) is None
        cited = base.cited(triples=conflict.triples)
        blamed += (least := [line for line in cited if ranks[line] == max(map(ranks.get, cited))])
        assert [line for line in cited if line in gone] == least
    assert sorted(blamed) == sorted(gone)
    rest = base.entailed([line for line in base.axioms + base.triples if line not in gone])
    assert inferred(store) == rest - triples("".join(base.triples))
