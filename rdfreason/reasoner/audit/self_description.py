"""The names with which an ontology among the data describes itself, and which are thus no data."""

from collections.abc import Iterator, Set
from itertools import islice
from typing import Any

import pyoxigraph as ox

from rdfreason.model.nodes import node_of
from rdfreason.reading.owl.vocabulary import LOGICAL, OWL, SCHEMA_TYPES, SHACL, SWRL, TYPE
from rdfreason.reasoner.knowledge_base import KnowledgeBase

_TYPE, _ANNOTATION = ox.NamedNode(TYPE), ox.NamedNode(OWL + "AnnotationProperty")
_REFERRERS = 8
"""How many of the triples that lead to a node are tried. A node of real data can have millions."""
_LONGEST_WAY = 500


def describing_the_ontology(base: KnowledgeBase, names: Set[str]) -> set[str]:
    """Gives those of these classes and predicates that the source uses only on parts of its own ontology."""
    source, survey = base.source, base.survey
    if survey.predicates.isdisjoint(LOGICAL):
        return set()
    declared = {str(node_of(quad.subject)) for quad in source.quads(None, _TYPE, _ANNOTATION)}
    parts = _Parts(base)

    def users(name: str) -> Iterator[ox.Quad]:
        yield from source.quads(None, ox.NamedNode(name), None)
        yield from source.quads(None, _TYPE, ox.NamedNode(name))

    return {
        name for name in names if name in declared or all(parts.has(quad.subject) for quad in users(name))
    }


class _Parts:
    """The header, the entities, the axioms and the shapes, with what they refer to, such as an author."""

    def __init__(self, base: KnowledgeBase) -> None:
        self._source, self._ontology = base.source, base.ontology
        self._found: set[Any] = set()

    def has(self, node: Any) -> bool:
        way = [node]
        for step in way:
            if step in self._found or self._is_schema(step):
                self._found.update((node, step))
                return True
            if step is node or isinstance(step, ox.BlankNode):
                quads = islice(self._source.quads(None, None, step), _REFERRERS)
                way += [quad.subject for quad in quads if quad.subject not in way][: _LONGEST_WAY - len(way)]
        return False

    def _is_schema(self, node: Any) -> bool:
        name, ontology = str(node_of(node)), self._ontology
        if name in ontology.classes or name in ontology.properties:
            return True
        kinds = (str(node_of(quad.object)) for quad in self._source.quads(node, _TYPE, None))
        return any(kind in SCHEMA_TYPES or kind.startswith((SWRL, SHACL)) for kind in kinds)
