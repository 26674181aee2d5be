"""A store that is fed night after night, and what a fresh run on its data would give."""

import json
import random

import pyoxigraph as ox
import pytest

from rdfreason import materialize
from tests.support.helpers import INFERRED, META, PREFIXES

SET_ASIDE = ox.NamedNode(INFERRED.value + ":set-aside")
_OF_THE_RESULT = """consistent complete inferred approximated conflicts set_aside set_aside_axioms
    about_ontology may_be_missing only about"""

_AXIOMS = [
    ":Cat rdfs:subClassOf :Animal .",
    ":Dog rdfs:subClassOf :Animal .",
    ":owns a owl:ObjectProperty ; rdfs:subPropertyOf :keeps .",
    ":owns rdfs:domain :Person .",
    ":likes rdfs:domain :Fan .",
    ":likes a owl:ObjectProperty , owl:SymmetricProperty .",
    ":near a owl:TransitiveProperty .",
    ":age a owl:DatatypeProperty ; rdfs:subPropertyOf :measure .",
    ":age rdfs:domain :Aged .",
    ":tag rdfs:domain :Tagged .",
    ":tag rdfs:subPropertyOf :note .",
    ":Cat owl:disjointWith :Stone .",
    ":mother a owl:ObjectProperty , owl:FunctionalProperty .",
    ":Keeper owl:equivalentClass [ owl:onProperty :owns ; owl:someValuesFrom :Animal ] .",
    ":Pet rdfs:subClassOf [ owl:unionOf ( :Cat :Dog ) ] .",
    ":Stone rdfs:subClassOf [ owl:onProperty :age ; owl:hasValue '07'^^xsd:int ] .",
]
_SPELLINGS = """1 01 '+1'^^xsd:int 1.50 1.5 1e3 '1000'^^xsd:double true '1'^^xsd:boolean 'a' 'a'^^xsd:string
    'a'@EN 'a'@en '2020-01-01T00:00:00.0+00:00'^^xsd:dateTime 'x\\ty\\u0001é' 'x'^^:kind"""


def quick_first(count, cases):
    """Leaves all but the first few cases of a test to `-m more_seeds`."""
    cases = list(cases)
    return [*cases[:count], *(pytest.param(case, marks=pytest.mark.more_seeds) for case in cases[count:])]


def quads_of(trig):
    """With their literals and their blank nodes as they are written."""
    return list(ox.parse(PREFIXES + trig, ox.RdfFormat.TRIG))


def as_stored(quads):
    (store := ox.Store()).extend(quads)
    return set(store)


def content(path):
    """All but the records."""
    return {quad for quad in ox.Store.read_only(str(path)) if quad.graph_name != META}


def data_in(path):
    return {quad for quad in content(path) if "<urn:rdfreason:" not in str(quad.graph_name)}


def state_files(path):
    return sorted(path.glob("rdfreason-state*"))


def patch_file(path, add=(), remove=(), header=""):
    """Takes each side as quads, or as TriG."""
    sides = (quads_of(side) if isinstance(side, str) else side for side in (remove, add))
    rows = "".join(f"{sign} {quad} .\n" for sign, side in zip("DA", sides, strict=True) for quad in side)
    path.write_text(f"{header}TX .\n{rows}TC .\n", encoding="utf-8")
    return path


def assert_as_fresh(path, report, tbox, **options):
    """Compares the store and the report with those of a first run on a copy of the data in memory."""
    (copy := ox.Store()).extend(data_in(path))
    for graph in ox.Store.read_only(str(path)).named_graphs():
        if not str(graph).startswith("<urn:rdfreason:"):
            copy.add_graph(graph)
    fresh = materialize(copy, tbox, **options)
    assert content(path) == {quad for quad in copy if quad.graph_name != META}
    assert _result(report) == _result(fresh)


def _result(report):
    def without_files(found):
        return found | {"sources": [s for s in found.get("sources", ()) if s[0] != "/"]}

    said = json.loads(report.to_json(), object_hook=without_files)
    return {key: said[key] for key in _OF_THE_RESULT.split()}


class World:
    """Draws ontologies, options and data. `more_graphs` get a triple each, and now and then another."""

    def __init__(self, seed, more_graphs=0):
        self.dice = random.Random(seed)
        self.graphs = ["", ":g", ":h", *(f":t{number}" for number in range(more_graphs))]
        self._labels = iter(range(10**9))

    def ontology(self):
        others = self.dice.sample(_AXIOMS[1:], self.dice.choice([1, 3, 8, 15]))
        return " ".join([_AXIOMS[0], *others])

    def options(self):
        choices = {
            "sources": [None, None, ["default", "http://example.com/g"]],
            "only": [None, None, None, ["types"]],
            "unique_names": [False, False, False, True],
            "schema": [False, False, False, True],
        }
        return {key: self.dice.choice(values) for key, values in choices.items()} | {"on_conflict": "skip"}

    def anchors(self):
        """Keep each graph in each export, and the ontology relevant."""
        return quads_of(" ".join(f"{graph} {{ :anchor a :Cat }}" for graph in self.graphs))

    def record(self):
        """Gives one triple, or a few on blank nodes of their own."""
        pick = self.dice.choice
        graph, other = (pick(self.graphs[: pick([3, None])]) for _ in range(2))
        blank, inner = (f"_:x{next(self._labels)}" for _ in range(2))
        shapes = [
            *[f"{graph} {{ {self._name()} {self._said()} }}"] * 5,
            f"{graph} {{ {self._name()} :owns {blank} . {blank} {self._said()} }}",
            f"{graph} {{ {blank} :near {inner} }} {other} {{ {inner} {self._said()} }}",
        ]
        return quads_of(pick(shapes))

    def _name(self):
        return f":i{self.dice.randrange(7)}"

    def _said(self):
        pick = self.dice.choice
        return pick(
            [
                f"a :{pick(['Cat', 'Dog', 'Pet', 'Stone', 'Other'])}",
                f"{pick([':owns', ':likes', ':near', ':mother', ':other'])} {self._name()}",
                f"{pick([':age', ':tag'])} {pick(_SPELLINGS.split())}",
                pick([f"owl:sameAs {self._name()}", f":tag {self._name()}", ":other <<( :a :b 01 )>>"]),
            ]
        )
