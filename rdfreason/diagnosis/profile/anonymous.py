"""The restrictions on anonymous individuals (§11.2).

The last one, which limits a tree's links to named individuals, is left out: the specification's own example
of a legal ontology breaks it.
"""

from collections.abc import Iterator

from rdfreason.diagnosis.profile.uses import OBJECT, Declarations, Fault, listed
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.graph import Node, OntologyGraph, Triple

_KIND = "anonymous individual"


def anonymous_breaches(graph: OntologyGraph, declared: Declarations) -> Iterator[Fault]:
    for triple in _needing_names(graph):
        yield triple, _KIND, f"{graph.text(triple[1])} takes only named individuals"
    trees: dict[Node, set[Node]] = {}
    for triple in graph.having(*(name for name in graph.predicates() if declared.of(name) == OBJECT)):
        subject, _, value = triple
        if v.is_blank(subject) and v.is_blank(value):
            small, large = sorted((trees.setdefault(end, {end}) for end in (subject, value)), key=len)
            if small is large:
                yield triple, _KIND, "the links between anonymous individuals must form trees"
            else:
                large |= small
                trees |= dict.fromkeys(small, large)


def _needing_names(graph: OntologyGraph) -> Iterator[Triple]:
    """Gives the triples with a blank node where an individual must have a name."""
    for triple in graph.having(v.SAME_AS, v.DIFFERENT_FROM):
        yield from [triple] if v.is_blank(triple[0]) or v.is_blank(triple[2]) else ()
    for triple in graph.having(*v.names(v.OWL, "hasValue sourceIndividual targetIndividual")):
        yield from [triple] if v.is_blank(triple[2]) else ()
    for triple in graph.having(v.OWL + "oneOf", *v.LIST_AXIOMS):
        has_individuals = triple[1] != v.OWL + "members" or v.OWL + "AllDifferent" in graph.types(triple[0])
        yield from [triple] if has_individuals and any(map(v.is_blank, listed(graph, triple[2]))) else ()
