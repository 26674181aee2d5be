"""The class expressions among triple patterns, and the fresh classes that stand for them."""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

import pyoxigraph as ox

from rdfreason.model.hierarchy import reachable
from rdfreason.questions.query_blocks import Layout, UnanswerableError
from rdfreason.questions.triple_patterns import PatternReader, Term, TriplePattern
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.graph import Triple, node_of

FRESH = v.RR + "question#"

_BUILDERS = {ox.NamedNode(name) for name in v.CONSTRUCTORS | {v.OWL + "onProperty"}}
_AXIOMS = {ox.NamedNode(name) for name in v.CLASS_AXIOMS}
_DEFINING = re.compile(r"\bAnswer\d+ (SubClassOf|EquivalentTo) | (SubClassOf|EquivalentTo) Answer\d+$")


def without_fresh_class(text: str) -> str:
    """Gives the text of a definition as just its expression, which is all that the user wrote.

    >>> without_fresh_class("has min 900 Leg SubClassOf Answer1")
    'has min 900 Leg'
    """
    return _DEFINING.sub("", text)


class Separated(NamedTuple):
    expressions: list[TriplePattern]
    """The triples that spell out class expressions."""
    rest: list[TriplePattern]


def separated(patterns: list[TriplePattern]) -> Separated:
    about: dict[Term, list[TriplePattern]] = defaultdict(list)
    for pattern in patterns:
        if isinstance(pattern.subject, ox.BlankNode) and pattern.predicate not in _AXIOMS:
            about[pattern.subject].append(pattern)
    roots = [node for node, said in about.items() if any(p.predicate in _BUILDERS for p in said)]
    inside = reachable(roots, lambda node: [p.target for p in about[node] if p.target in about])
    parts = [pattern for node in inside for pattern in about[node]]
    return Separated(parts, [pattern for pattern in patterns if pattern not in parts])


def has_class_expression(query: str) -> bool:
    """Says whether the query has a class expression with no variable in it.

    One with a variable is meant to search the axioms.
    """
    try:
        layout = Layout(query)
        reader = PatternReader(layout.prologue)
        found = [separated(reader.patterns(block)).expressions for block in layout.blocks]
    except UnanswerableError:
        return False
    return any(parts and not any(isinstance(t, ox.Variable) for p in parts for t in p) for parts in found)


class Definitions:
    """Axioms that tie fresh classes to expressions. They entail nothing new about the other names."""

    def __init__(self) -> None:
        self._quads: list[ox.Quad] = []
        self._count = 0

    def __bool__(self) -> bool:
        return bool(self._quads)

    def spell_out(self, triples: Iterable[Any]) -> None:
        self._quads += (ox.Quad(*triple) for triple in triples)

    def above(self, expression: Term) -> ox.NamedNode:
        """Gives a class that has just the expression's instances and subclasses."""
        self._add(expression, v.SUB_CLASS, fresh := self._fresh())
        return fresh

    def below(self, expression: Term) -> ox.NamedNode:
        """Gives a class that has just the expression's superclasses."""
        self._add(fresh := self._fresh(), v.SUB_CLASS, expression)
        return fresh

    def equal_to(self, expression: Term) -> ox.NamedNode:
        self._add(fresh := self._fresh(), v.EQUIVALENT_CLASS, expression)
        return fresh

    def declare_object_property(self, name: str) -> None:
        self._add(ox.NamedNode(name), v.TYPE, ox.NamedNode(v.OWL + "ObjectProperty"))

    def complement_of(self, expression: Term) -> ox.BlankNode:
        return self._node({v.OWL + "complementOf": expression})

    def one_of(self, individual: Term) -> ox.BlankNode:
        return self._node({v.OWL + "oneOf": self._node({v.FIRST: individual, v.REST: ox.NamedNode(v.NIL)})})

    def ends_of(self, name: ox.NamedNode, objects: bool) -> ox.BlankNode:
        """Gives the class of the property's subjects, or of its objects."""
        role = self._node({v.OWL + "inverseOf": name}) if objects else name
        return self._node({v.OWL + "onProperty": role, v.OWL + "minCardinality": ox.Literal(1)})

    def names(self) -> set[str]:
        """Gives the user's IRIs in the expressions."""
        ends = (end for quad in self._quads for end in (quad.subject, quad.object))
        return {
            end.value for end in ends if isinstance(end, ox.NamedNode) and not end.value.startswith(FRESH)
        }

    def triples(self) -> list[Triple]:
        """Gives the axioms, with blank nodes apart from those of the files and the store."""

        def node(term: Any) -> Any:
            return f"_:rdfreason-question-{term.value}" if isinstance(term, ox.BlankNode) else node_of(term)

        return [(node(quad.subject), quad.predicate.value, node(quad.object)) for quad in self._quads]

    def _fresh(self) -> ox.NamedNode:
        self._count += 1
        return ox.NamedNode(f"{FRESH}Answer{self._count}")

    def _node(self, description: dict[str, Term]) -> ox.BlankNode:
        node = ox.BlankNode(f"built{len(self._quads)}")
        for predicate, target in description.items():
            self._add(node, predicate, target)
        return node

    def _add(self, subject: Any, predicate: str, target: Any) -> None:
        self._quads.append(ox.Quad(subject, ox.NamedNode(predicate), target))
