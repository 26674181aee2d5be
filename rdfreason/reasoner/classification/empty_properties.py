"""The properties that can link nothing: r is one just if a fresh class below ∃r.⊤ is unsatisfiable."""

from collections.abc import Iterable, Set

from rdfreason.model.axioms import SubClassOf
from rdfreason.model.concepts import TOP, Class, Role, Some
from rdfreason.model.manchester import local_name
from rdfreason.reading.owl.ontology import Ontology, Statement
from rdfreason.reading.owl.vocabulary import is_built_in
from rdfreason.reasoner.classification.taxonomy import Taxonomy

_SOURCE = "the search for unsatisfiable properties"


class Owners:
    """A probe for each property and each of its sorts, whose instances have that property."""

    def __init__(self, ontology: Ontology, properties: Iterable[str]) -> None:
        self._of: dict[str, set[str]] = {}
        self.probes: dict[str, Statement] = {}
        sorts = ontology.sorts
        for number, name in enumerate(sorted(properties)):
            for sort in () if is_built_in(name) or sorts.is_annotation(name) else sorts.of(name):
                # A gap may cite the statement, and shows local names.
                owner = f"urn:rdfreason:owner:{number}/{sort:d}#has_{local_name(name)}"
                self._of.setdefault(name, set()).add(owner)
                axiom = SubClassOf(Class(owner), Some(Role(name, data=sort), TOP))
                self.probes[owner] = Statement((axiom,), _SOURCE)

    def empty_properties(self, unsatisfiable: Set[str]) -> list[str]:
        return [name for name, owners in self._of.items() if owners <= unsatisfiable]


def unsatisfiable_with_probes(taxonomy: Taxonomy) -> Set[str]:
    return frozenset(taxonomy.unsatisfiable(with_probes=True))
