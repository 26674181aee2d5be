"""Whether an ontology that shares no class or property with the data says something of it all the same."""

from rdfreason.columns.arrays import distinct, joined
from rdfreason.columns.triples import Triples
from rdfreason.model.axioms import parts_of
from rdfreason.model.concepts import OneOf
from rdfreason.model.nodes import node_of, term_of
from rdfreason.reading.owl.ontology import axioms_of
from rdfreason.reading.owl.vocabulary import TYPE, is_blank, is_built_in
from rdfreason.reasoner.knowledge_base import KnowledgeBase

NO_MATCH = "the ontology matches nothing in the data"


def describes_the_data(base: KnowledgeBase, facts: Triples) -> bool:
    """Says whether an enumeration has an individual that the data describes, or a fact gives a class or a
    property of the ontology to an individual of the data, as an axiom about owl:Thing can."""
    ontology, terms = base.ontology, base.terms
    enumerations = (p for a in axioms_of(ontology.statements) for p in parts_of(a) if isinstance(p, OneOf))
    for name in {member for part in enumerations for member in part.members if isinstance(member, str)}:
        for quad in base.source.quads(term_of(name), None, None):
            word = str(node_of(quad.object)) if quad.predicate.value == TYPE else quad.predicate.value
            if not (is_built_in(word) or is_blank(word) or ontology.sorts.is_annotation(word)):
                return True
    found = [members for number, members in facts.by_object(TYPE) if terms.name(number) in ontology.classes]
    for name, subjects, objects in facts.by_predicate():
        if name in ontology.properties and not (is_built_in(name) or ontology.sorts.is_annotation(name)):
            found += subjects, objects[terms.are_individuals(objects)]
    nodes = (terms.rdf_terms([number])[0] for number in distinct(joined(found)).tolist())
    patterns = (pattern for node in nodes for pattern in ((node, None, None), (None, None, node)))
    return any(True for pattern in patterns for _ in base.source.quads(*pattern))
