"""The labels that the ontology and the data give to IRIs."""

import re
from collections import defaultdict
from collections.abc import Set
from functools import cached_property

import pyoxigraph as ox

from rdfreason.model.concepts import Literal
from rdfreason.model.manchester import local_name
from rdfreason.reading.owl.graph import OntologyGraph, node_of
from rdfreason.reading.owl.vocabulary import RDFS, is_blank
from rdfreason.sources.source import Source

_LABELS = RDFS + "label", "http://www.w3.org/2004/02/skos/core#prefLabel"
_LOOKS_LIKE_A_CODE = re.compile(r"\d|^R[A-Za-z]{20,22}$")
"""The second form is WebProtégé's."""


class Labels:
    def __init__(self, graph: OntologyGraph, source: Source) -> None:
        self._graph, self._source = graph, source
        self._stored = [name for name in _LABELS if name in source.survey.predicates]

    def of(self, iri: str) -> list[Literal]:
        found = [label for name in _LABELS for label in self._graph.objects(iri, name)]
        for name in self._stored if (node := self._stored and legal_iri(iri)) else ():
            found += (node_of(quad.object) for quad in self._source.quads(node, ox.NamedNode(name), None))
        return [label for label in found if isinstance(label, Literal)]

    def bearers(self, label: str) -> Set[str]:
        """Gives all IRIs with this label, for which it reads every label of the data once."""
        return self._bearers.get(label, frozenset())

    def to_show(self, iri: str) -> str | None:
        """Gives a label for a name such as BFO_0000004, which says nothing by itself."""
        return self.best(iri) if _LOOKS_LIKE_A_CODE.search(local_name(iri)) else None

    def best(self, iri: str) -> str | None:
        """Gives one label, unless it only repeats the name. English comes first."""
        if not (labels := self.of(iri)):
            return None
        best = min(labels, key=lambda label: (label.language.partition("-")[0] not in ("en", ""), label))
        return None if _letters(best.lexical) in _letters(local_name(iri)) else best.lexical

    @cached_property
    def _bearers(self) -> dict[str, set[str]]:
        terms, found = self._source.terms, defaultdict(set)
        stored = self._source.read(predicates=self._stored).rows()
        pairs = [(terms.name(subject), terms.literal(label)) for subject, _, label in stored]
        for subject, label in (*pairs, *((s, label) for s, _, label in self._graph.having(*_LABELS))):
            if isinstance(label, Literal) and not is_blank(subject):
                found[label.lexical].add(subject)
        return found


def legal_iri(iri: str) -> ox.NamedNode | None:
    try:
        return ox.NamedNode(iri)
    except ValueError:
        return None


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text.casefold()))
