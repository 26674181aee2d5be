"""A rewritten query over overlapping graphs, against the original over their merge."""

import random
from collections import Counter

import pyoxigraph as ox
import pytest

from rdfreason.server.queries.repeats import without_repeats

HEADS = [
    "SELECT *",
    "SELECT ?a",
    "SELECT DISTINCT ?b",
    "SELECT (COUNT(*) AS ?n)",
]
PARTS = [
    *["TRIPLE .", "TRIPLE ; :q NODE , ?c .", "TRIPLE . # } UNION {\n"] * 3,
    "OPTIONAL { GROUP }",
    "MINUS { GROUP }",
    "{ GROUP } UNION { GROUP }",
    "{ GROUP }union{ GROUP } UNION { GROUP }",
    "GRAPH ?g { TRIPLE }",
    "FILTER NOT EXISTS { GROUP }",
    "FILTER(?a != :n0 || STR(?b) = '}')",
    "VALUES ?a { NODE0 NODE0 }",
    "VALUES (?a ?b) { (:n0 UNDEF) (:n0 :n1) }",
    "{ SELECT ?a { GROUP } }",
    "?a :p [ :q ?b ] .",
]
WORDS = {
    "TRIPLE": ["NODE PATH NODE"],
    "NODE0": [":n0", ":n1", "<a:n1>"],
    "NODE": ["?a", "?b", "?c", "?a", "?b", ":n0", "[]"],
    "PATH": [":p", ":q", ":p", ":q", "?p", "^:p", ":p+", ":q*", ":p/:q", ":p|:q"],
}


def generated(dice, depth=0):
    text = " ".join(dice.choice(PARTS[: 9 if depth > 1 else None]) for _ in range(dice.randint(1, 2)))
    while "GROUP" in text:
        text = text.replace("GROUP", generated(dice, depth + 1), 1)
    for word, choices in WORDS.items():
        while word in text:
            text = text.replace(word, dice.choice(choices), 1)
    return text


def rows(results):
    names = sorted(results.variables, key=str)
    return Counter(tuple((name, row[name]) for name in names) for row in results)


@pytest.mark.parametrize("seed", range(12))
def test_the_rewritten_query_has_the_answer_of_the_merge(seed):
    dice, store, rewritten = random.Random(seed), ox.Store(), 0
    graphs, merge = [ox.NamedNode("a:g"), ox.NamedNode("a:h")], ox.NamedNode("a:merge")
    for _ in range(12):
        triple = [
            ox.NamedNode(f"a:{dice.choice(names)}")
            for names in (["n0", "n1", "n2"], "pq", ["n0", "n1", "n2"])
        ]
        store.extend(ox.Quad(*triple, graph) for graph in (dice.choice(graphs), merge))
    for _ in range(150):
        text = f"PREFIX : <a:> {dice.choice(HEADS)} {{ {generated(dice)} }}"
        if exact := without_repeats(text):
            rewritten += 1
            found = rows(store.query(exact.text, default_graph=graphs, named_graphs=graphs))
            assert found == rows(store.query(text, default_graph=merge, named_graphs=graphs)), text
    assert rewritten > 50


@pytest.mark.parametrize(
    "text", ["CONSTRUCT WHERE { ?s ?p ?o } LIMIT 2", "CONSTRUCT { [] ?p ?o } { ?s ?p ?o }"]
)
def test_a_template_is_filled_once_for_each_triple(text):
    (store := ox.Store()).update("INSERT DATA { <a:s> <a:p> 1, 2 GRAPH <a:g> { <a:s> <a:p> 1, 2 } }")
    found = store.query(without_repeats(text).text, use_default_graph_as_union=True)
    assert sorted(triple.object.value for triple in found) == ["1", "2"]
