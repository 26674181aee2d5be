"""The triples that OWL RL derives about classes and properties (OWL 2 Profiles, Table 9)."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from itertools import product

from rdfreason.model.hierarchy import reachable
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.graph import MalformedError, Node, OntologyGraph, Triple
from rdfreason.reading.owl.vocabulary import OWL, RDFS

_EQUIVALENT_PROPERTY, _DOMAIN, _RANGE = OWL + "equivalentProperty", RDFS + "domain", RDFS + "range"
_SOME, _ALL, _VALUE = OWL + "someValuesFrom", OWL + "allValuesFrom", OWL + "hasValue"
CLOSED_WORDS = {v.SUB_CLASS, v.EQUIVALENT_CLASS, v.SUB_PROPERTY, _EQUIVALENT_PROPERTY, _DOMAIN, _RANGE}

_Order = dict[Node, set[Node]]
"""For each class or property, those above it."""


def closed_schema(graph: OntologyGraph) -> list[Triple]:
    """Gives the triples of `CLOSED_WORDS` that follow from a graph."""
    properties = _closed(_told_properties(graph))
    classes = _closed(_told_classes(graph))
    while new := [
        (a, b) for a, b in _between_restrictions(graph, classes, properties) if b not in classes[a]
    ]:
        for lower, upper in new:
            classes[lower].add(upper)
        classes = _closed(classes)
    found = [
        *_triples(classes, v.SUB_CLASS, v.EQUIVALENT_CLASS),
        *_triples(properties, v.SUB_PROPERTY, _EQUIVALENT_PROPERTY),
    ]
    for name, word in product(
        {*properties, *(s for s, p, _ in graph.sources if p in (_DOMAIN, _RANGE))}, (_DOMAIN, _RANGE)
    ):
        told = (end for above in {name, *properties[name]} for end in graph.objects(above, word))
        found += ((name, word, above) for end in told for above in {end, *classes[end]})
    return [(subject, word, value) for subject, word, value in found if isinstance(subject, str)]


def _told_classes(graph: OntologyGraph) -> _Order:
    above = _told(graph, v.SUB_CLASS, v.EQUIVALENT_CLASS)
    for subject, predicate, value in graph.sources:
        if (predicate, value) == (v.TYPE, OWL + "Class"):
            above[subject] |= {subject, v.THING}
            above[v.NOTHING].add(subject)
        with suppress(MalformedError):  # An axiom that uses that list has been reported.
            if predicate == OWL + "intersectionOf":
                above[subject].update(graph.items(value))
            for member in graph.items(value) if predicate == OWL + "unionOf" else ():
                above[member].add(subject)
    return above


def _told_properties(graph: OntologyGraph) -> _Order:
    above = _told(graph, v.SUB_PROPERTY, _EQUIVALENT_PROPERTY)
    for subject, predicate, value in graph.sources:
        if predicate == v.TYPE and value in (OWL + "ObjectProperty", OWL + "DatatypeProperty"):
            above[subject].add(subject)
    return above


def _told(graph: OntologyGraph, inclusion: str, equivalence: str) -> _Order:
    above: _Order = defaultdict(set)
    for subject, predicate, value in graph.sources:
        if predicate in (inclusion, equivalence):
            above[subject].add(value)
        if predicate == equivalence:
            above[value].add(subject)
    return above


def _closed(told: _Order) -> _Order:
    closure = {node: set(reachable(above, lambda upper: told.get(upper, ()))) for node, above in told.items()}
    return defaultdict(set, closure)


def _between_restrictions(
    graph: OntologyGraph, classes: _Order, properties: _Order
) -> Iterator[tuple[Node, Node]]:
    """Gives the pairs of restrictions of which the first is below the second by its property or filler."""
    nodes = defaultdict(list)
    for subject, kind, filler in graph.sources:
        for name in graph.objects(subject, OWL + "onProperty") if kind in (_SOME, _ALL, _VALUE) else ():
            nodes[kind, name, filler].append(subject)
    for (kind, name, filler), own in nodes.items():
        for wider in classes[filler] if kind != _VALUE else ():
            yield from product(own, nodes.get((kind, name, wider), ()))
        for wider in properties[name]:
            others = nodes.get((kind, wider, filler), ())
            yield from product(others, own) if kind == _ALL else product(own, others)


def _triples(order: _Order, inclusion: str, equivalence: str) -> Iterator[tuple[Node, str, Node]]:
    for lower, above in order.items():
        yield from ((lower, inclusion, upper) for upper in above)
        yield from ((lower, equivalence, upper) for upper in above if lower in order.get(upper, ()))
