"""An ontology: its statements, and the facts that its files hold beside them."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from rdfreason.model.axioms import (
    Axiom,
    basic_names,
)
from rdfreason.model.locality import Locality
from rdfreason.model.manchester import Manchester
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.graph import OntologyGraph, Triple
from rdfreason.reading.owl.sorts import Sorts


class Statement(NamedTuple):
    """What its author wrote as one axiom. The model may need several for it."""

    axioms: tuple[Axiom, ...]
    source: str

    def text(self) -> str:
        return Manchester().axiom(self.axioms[0])


@dataclass
class Ontology:
    graph: OntologyGraph
    sorts: Sorts
    statements: list[Statement] = field(default_factory=list)
    facts: dict[Triple, str] = field(default_factory=dict)
    """The files' triples about individuals, each with its file."""
    declarations: dict[Triple, str] = field(default_factory=dict)
    """Triples of the files that can be premises, but are no facts to publish."""
    classes: set[str] = field(default_factory=set)
    properties: set[str] = field(default_factory=set)
    prefixes: dict[str, str] = field(default_factory=dict)
    declared_prefixes: dict[str, str] = field(default_factory=dict)
    """Those of the ontology's own files."""
    typed_names: set[str] = field(default_factory=set)
    """The local names and labels in rule files, which were looked up in the data too."""
    warnings: list[str] = field(default_factory=list)
    as_stated: "Ontology | None" = None
    """The ontology that this one extends by axioms that depend on the data, if it does."""

    def digest(self) -> str:
        """Gives a hash of the stated axioms and facts, whatever their order, syntax or blank-node labels."""
        if self.as_stated:
            return self.as_stated.digest()
        writer = Manchester(lambda name: "[]" if v.is_blank(name) else f"<{name}>")
        lines = [_line(statement.axioms[0], writer) for statement in self.statements]
        lines += (" ".join(map(writer.term, fact)) for fact in self.facts)
        return hashlib.sha256("\n".join(sorted(lines)).encode()).hexdigest()


def _line(axiom: Axiom, writer: Manchester) -> str:
    """Gives what the writer would, and sooner for the commonest axioms."""
    match basic_names(axiom):
        case (sub, sup):
            line = f"<{sub.name}> SubClassOf <{sup.name}>"
        case (sub, sup, role) if not role.inverse:
            line = f"<{sub.name}> SubClassOf <{role.name}> some <{sup.name}>"
        case _:
            return writer.axiom(axiom)
    return writer.axiom(axiom) if "<_:" in line else line


def reachable_statements(statements: Sequence[Statement], vocabulary: Iterable[str]) -> list[Statement]:
    """Gives the statements that facts over the vocabulary can make use of."""
    axioms = [axiom for statement in statements for axiom in statement.axioms]
    owners = [number for number, statement in enumerate(statements) for _ in statement.axioms]
    return [statements[i] for i in sorted({owners[place] for place in Locality(axioms).module(vocabulary)})]


def axioms_of(statements: Iterable[Statement]) -> list[Axiom]:
    return list(dict.fromkeys(axiom for statement in statements for axiom in statement.axioms))
