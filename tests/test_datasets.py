"""The examples in datasets/ give the answers that they promise."""

from pathlib import Path

import owlrl
import pyoxigraph as ox
import pytest
import rdflib

import rdfreason

ROOT = Path(__file__).parent.parent
MENU, PAPER = ROOT / "datasets/menu", ROOT / "datasets/paper"


def local_names(rows):
    return [" ".join(str(term).partition("#")[2].rstrip(">") for term in row) for row in rows]


def query(name):
    return (ROOT / "queries" / name).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("folder", "rules", "name", "expected"),
    [
        (MENU, None, "warnings.rq", ["cake HasNuts", "soup HasMilk", "stew HasGluten"]),
        (MENU, MENU / "rules.txt", "must-not-order.rq", ["ann stew", "bo soup", "bo stew"]),
        (PAPER, None, "graduates.rq", ["ada", "bo"]),
    ],
)
def test_the_answers(folder, rules, name, expected):
    store = ox.Store()
    report = rdfreason.materialize(store, folder / "tbox.ttl", data=folder / "data.ttl", rules=rules)
    assert report.consistent and report.complete and not report.warnings
    assert local_names(store.query(query(name), use_default_graph_as_union=True)) == expected


@pytest.mark.parametrize(
    ("folder", "name", "found"), [(MENU, "warnings.rq", []), (PAPER, "graduates.rq", ["ada"])]
)
def test_owl_rl_misses_them(folder, name, found):
    graph = rdflib.Graph().parse(folder / "tbox.ttl").parse(folder / "data.ttl")
    stated = len(graph)
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(graph)
    assert len(graph) > stated and local_names(graph.query(query(name))) == found


def test_the_facts_of_the_paper_are_inconsistent():
    (conflict,) = rdfreason.check(tbox=PAPER / "tbox.ttl", data=PAPER / "inconsistent.ttl").conflicts
    assert (len(conflict.axioms), len(conflict.triples)) == (3, 2)
