"""Axioms and their annotations as lines of Turtle, which Oxigraph makes into quads faster than Python can."""

from collections.abc import Sequence
from itertools import count
from json.encoder import encode_basestring
from typing import NamedTuple

import pyoxigraph as ox

from rdfreason.reading.syntaxes.obo_names import OBO_PREFIXES
from rdfreason.reading.syntaxes.terms import STANDARD_PREFIXES

_BUILT_IN = ("rdfs:", "owl:", *(f"<{namespace}" for namespace in STANDARD_PREFIXES.values()))


class Annotation(NamedTuple):
    predicate: str
    value: str
    annotations: Sequence["Annotation"] = ()


class Turtle:
    """A term is a piece of Turtle. That of an expression is in square brackets."""

    def __init__(self) -> None:
        prefixes = {**STANDARD_PREFIXES, **OBO_PREFIXES}
        self._lines = [f"@prefix {prefix}: <{namespace}>" for prefix, namespace in prefixes.items()]
        self._labels = (f"_:obo{number}" for number in count())
        self._declared: set[tuple[str, str]] = set()

    def quads(self) -> list[ox.Quad]:
        return list(ox.parse(" .\n".join([*self._lines, ""]), ox.RdfFormat.TURTLE))

    def state(
        self,
        subject: str,
        predicate: str,
        target: str,
        annotations: Sequence[Annotation] = (),
        node_type: str = "owl:Axiom",
    ) -> None:
        """Adds a triple, and a node of this type for any annotations."""
        if annotations:
            subject, target, node = self._labelled(subject), self._labelled(target), next(self._labels)
            self._lines.append(
                f"{node} a {node_type} ; owl:annotatedSource {subject} ; owl:annotatedProperty {predicate} ; "
                f"owl:annotatedTarget {target}"
            )
            for annotation in annotations:
                self.state(node, *annotation, node_type="owl:Annotation")
        self._lines.append(f"{subject} {predicate} {target}")

    def declare(self, name: str, entity_type: str) -> str:
        """Adds a declaration unless it is there already or is not needed, and gives the name."""
        if (name, entity_type) not in self._declared:
            self._declared.add((name, entity_type))
            if not name.startswith(_BUILT_IN):
                self._lines.append(f"{name} a {entity_type}")
        return name

    def _labelled(self, term: str) -> str:
        """Gives the term in a form that means the same node each time that it is written."""
        if term[0] != "[":
            return term
        self._lines.append(f"{(label := next(self._labels))} {term[1:-1]}")
        return label


def string(text: str) -> str:
    return encode_basestring(text)


def restriction(relation: str, kind: str, filler: str) -> str:
    return f"[ a owl:Restriction ; owl:onProperty {relation} ; owl:{kind} {filler} ]"


def combination(connective: str, operands: Sequence[str]) -> str:
    return operands[0] if len(operands) == 1 else f"[ a owl:Class ; owl:{connective} {list_of(operands)} ]"


def list_of(members: Sequence[str]) -> str:
    return f"[ rdf:first {members[0]} ; rdf:rest ( {' '.join(members[1:])} ) ]"
