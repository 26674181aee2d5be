"""The properties that can link nothing: r is one just if a fresh class below ∃r.⊤ is unsatisfiable."""

from collections.abc import Iterable, Set

from rdfreason.model.axioms import SubClassOf
from rdfreason.model.concepts import TOP, Class, Role, Some
from rdfreason.model.manchester import local_name
from rdfreason.reading.owl.ontology import Ontology, Statement
from rdfreason.reading.owl.vocabulary import is_built_in

_SOURCE = "the search for unsatisfiable properties"


class Owners:
    """A fresh class for each property and each of its sorts, whose instances have that property."""

    def __init__(self, ontology: Ontology, properties: Iterable[str]) -> None:
        self._of: dict[str, list[str]] = {}
        self.statements: list[Statement] = []
        sorts = ontology.sorts
        for number, name in enumerate(sorted(properties)):
            for sort in () if is_built_in(name) or sorts.is_annotation(name) else sorts.of(name):
                # A gap may cite the statement, and shows local names.
                owner = Class(f"urn:rdfreason:owner:{number}/{sort:d}#has_{local_name(name)}")
                self._of.setdefault(name, []).append(owner.name)
                self.statements.append(
                    Statement((SubClassOf(owner, Some(Role(name, data=sort), TOP)),), _SOURCE)
                )
        self.classes = {owner for owners in self._of.values() for owner in owners}

    def empty_properties(self, unsatisfiable: Set[str]) -> list[str]:
        return [name for name, owners in self._of.items() if unsatisfiable >= set(owners)]
