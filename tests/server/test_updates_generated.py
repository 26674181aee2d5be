"""Compares the net change of generated updates with what Oxigraph does to a store."""

import random

import pyoxigraph as ox
import pytest

from rdfreason.errors import InputError
from rdfreason.server.updates import net_change, rehearsal

PROLOGUE = "PREFIX : <http://e/> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> "
OWN = ox.NamedNode("urn:rdfreason:inferred")
NODES, PREDICATES, GRAPHS = [":a", ":b", "<http://e/c#d>", r":e\#\;"], [":p", ":q", "a"], [":g", ":h", ":i"]
VALUES = ["1", "01", '"1"^^xsd:int', "1.50", "'};#'", '"""x"\n{"""@EN', "<<( :a :p 01 )>>", "'GRAPH ?g {'"]


class Updates(random.Random):
    def triple(self, more=()):
        """`more` are the variables and blank nodes that it may have."""
        predicates = PREDICATES + [term for term in more if term == "?p"]
        value = self.choice([*NODES, *self.sample(VALUES, 3), *more, *more, *more])
        if more and self.random() < 0.1:
            value = f"<<( {self.choice(more)} :p {self.choice(more)} )>>"
        return f"{self.choice([*NODES, *more, *more])} {self.choice(predicates)} {value} ."

    def quads(self, more=(), most=3):
        graphs = [None, None, *GRAPHS, *(["?g", "?g", "?o"] if "?s" in more else [])]
        parts = [(self.choice(graphs), self.triple(more)) for _ in range(self.randint(1, most))]
        return "{" + " ".join(f"GRAPH {g} {{ {triple} }}" if g else triple for g, triple in parts) + "}"

    def pattern(self):
        triple = f"{self.choice(['?s', '?s', ':a'])} {self.choice(['?p', *PREDICATES])} ?o"
        return self.choice([triple, f"GRAPH?g{{{triple}}}", f"GRAPH {self.choice(GRAPHS)} {{ {triple} }}"])

    def where(self):
        one, other = self.pattern(), self.pattern()
        return self.choice(
            [
                one,
                f"{one} . {other}",
                f"{one} OPTIONAL {{ {other} }}",
                f"{{ {one} }} UNION {{ {other} }}",
                f"{one} FILTER NOT EXISTS {{ {other} }}",
                f"{one} MINUS {{ {other} }}",
                f"{one} FILTER(?o<2&&?o>0)",
                f"SELECT (COUNT(*) AS ?o) {{ {one} }}",
                f"?s {self.choice([':p+', ':q*', '!:p', '^:p/:q'])} ?o",
                f"VALUES (?s ?o) {{ (:a {self.choice(VALUES)}) (1 UNDEF) }}",
                "GRAPH ?g {} BIND(?g AS ?o)",
                'BIND(BNODE("stored") AS ?s) BIND(STRDT("007", xsd:byte) AS ?o)',
            ]
        )

    def modify(self):
        variables = ["?s", "?o", "?p"]
        delete, insert = f"DELETE {self.quads(variables)}", f"INSERT {self.quads([*variables, '_:new'])}"
        exact = "DELETE { ?s ?p ?o GRAPH ?g { ?s :p ?o } }"
        graph, other = self.sample(GRAPHS, 2)
        using = self.choice(["", "", "", f"USING {graph} ", f"USING NAMED {other} USING {graph} "])
        clauses = self.choice([delete, insert, delete + insert, exact + insert])
        return f"{self.choice(['', '', f'WITH {other} '])}{clauses} {using}WHERE {{ {self.where()} }}"

    def operation(self, number):
        silent, graph = self.choice(["", "SILENT", "silent"]), f"GRAPH {self.choice(GRAPHS)}"
        source, target = (self.choice(["DEFAULT", graph, *GRAPHS]) for _ in "st")
        cleared = self.choice([graph, graph, "DEFAULT", "NAMED", "ALL"])
        return self.choice(
            [
                f"INSERT DATA {self.quads([f'_:b{number}'])}",
                f"delete data{self.quads(most=8)}",
                f"DELETE WHERE {{ {self.pattern()} }}",
                f"{self.choice(['CLEAR', 'DROP'])} {silent} {cleared}",
                f"CREATE {silent} {graph}",
                f"{self.choice(['ADD', 'COPY', 'MOVE'])} {silent} {source} TO {target}",
                *(self.modify() for _ in range(4)),
            ]
        )

    def request(self):
        separator = self.choice([";", " ;\n", " # it's } ;\r;"])
        return PROLOGUE + separator.join(map(self.operation, range(self.randint(1, 4))))


def contents(quads, graphs):
    """Counts stand in for the new blank nodes, since many equal ones are slow to make canonical."""
    names = {}

    def shape(term):
        if isinstance(term, ox.Triple):
            return tuple(map(shape, term))
        if isinstance(term, ox.BlankNode) and term.value != "stored":
            names[term] = names.get(term, 0) + 1
            return "new"
        return str(term)

    shapes = sorted(str([*map(shape, quad)]) for quad in quads), sorted(map(shape, graphs))
    return shapes, sorted(names.values())


def compare(updates, store):
    plain = ox.Store()
    plain.update(f"{PROLOGUE} INSERT DATA {updates.quads(most=40)}")
    plain.add(ox.Quad(ox.BlankNode("stored"), ox.NamedNode("http://e/p"), ox.NamedNode("http://e/a")))
    store.clear()
    store.extend([*plain, *(ox.Quad(*quad.triple, OWN) for quad in plain)])
    before, graphs, text = set(store), set(store.named_graphs()), updates.request()
    try:
        plain.update(text)
    except RuntimeError:
        with pytest.raises(InputError, match="exist"):
            net_change(text, store, is_own=lambda graph: graph == OWN)
        return
    change = net_change(text, store, is_own=lambda graph: graph == OWN)
    assert set(store) == before
    assert before >= set(change.removed) and not before & set(change.added), text
    assert graphs >= set(change.dropped) and not graphs & set(change.created), text
    quads = {quad for quad in before if quad.graph_name != OWN} ^ {*change.removed, *change.added}
    graphs ^= {OWN, *change.dropped, *change.created}
    assert contents(quads, graphs) == contents(plain, plain.named_graphs()), text


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("excerpts", [0, 1, 20])
def test_an_update_does_what_it_does_in_oxigraph(seed, excerpts, monkeypatch):
    monkeypatch.setattr(rehearsal, "MOST_EXCERPTS", excerpts)
    updates = Updates(f"{seed} {excerpts}")
    for _ in range(20):
        compare(updates, ox.Store())


def test_so_it_does_on_a_checkpoint_which_is_then_gone(tmp_path, monkeypatch):
    monkeypatch.setattr(rehearsal, "MOST_QUADS_COPIED", 0)
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(scratch))
    updates, store = Updates(0), ox.Store(tmp_path / "store")
    for _ in range(8):
        compare(updates, store)
    assert not list(scratch.iterdir())
