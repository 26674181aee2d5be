"""The two inclusions between built-in properties that RDF Schema has."""

import re
from collections.abc import Iterable, Iterator

from rdfreason.model.axioms import basic_names
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.full import names_read
from rdfreason.reading.owl.graph import Triple
from rdfreason.reading.owl.ontology import Ontology

_MEMBER, _SEE_ALSO, _DEFINED_BY = (v.RDFS + word for word in ("member", "seeAlso", "isDefinedBy"))
_MEMBERSHIP = v.RDFS + "ContainerMembershipProperty"
_NUMBERED = re.compile(re.escape(v.RDF) + "_[1-9][0-9]*")


def built_in_inclusions(ontology: Ontology, stored_predicates: Iterable[str]) -> Iterator[Triple]:
    """Gives `rdf:_1 rdfs:subPropertyOf rdfs:member` and the like, where an axiom reads the superproperty."""
    if ontology.properties.isdisjoint((_MEMBER, _SEE_ALSO)):
        return
    axioms = (a for statement in ontology.statements for a in statement.axioms if not basic_names(a))
    read = {name for axiom in axioms for name in names_read(axiom)}
    in_use = {*stored_predicates, *ontology.properties, *ontology.graph.predicates()}
    if _SEE_ALSO in read and _DEFINED_BY in in_use:
        yield _DEFINED_BY, v.SUB_PROPERTY, _SEE_ALSO
    if _MEMBER in read:
        for name in sorted(in_use):
            if _NUMBERED.fullmatch(name) or _MEMBERSHIP in ontology.graph.types(name):
                yield name, v.SUB_PROPERTY, _MEMBER
