"""The words of OWL 1.1 and of the other drafts of OWL 2, in today's terms."""

from collections.abc import Mapping

from rdfreason.model.concepts import Literal
from rdfreason.model.nodes import Node, Triple
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.vocabulary import OWL, RDFS

# The drafts had one word for object properties and another for data properties, where OWL 2 has one for both.
_PAIRS = {
    ("objectPropertyDomain", "dataPropertyDomain"): RDFS + "domain",
    ("objectPropertyRange", "dataPropertyRange"): RDFS + "range",
    ("subObjectPropertyOf", "subDataPropertyOf"): v.SUB_PROPERTY,
    ("equivalentObjectProperty", "equivalentDataProperty"): OWL + "equivalentProperty",
    ("equivalentObjectProperties", "equivalentDataProperties"): OWL + "equivalentProperty",
    ("disjointObjectProperties", "disjointDataProperties"): OWL + "propertyDisjointWith",
    ("FunctionalObjectProperty", "FunctionalDataProperty"): OWL + "FunctionalProperty",
}
_RENAMED = {
    **{word: new for pair, new in _PAIRS.items() for word in pair},
    **dict.fromkeys(("ObjectRestriction", "DataRestriction"), OWL + "Restriction"),
    "DataProperty": OWL + "DatatypeProperty",
    "SelfRestriction": OWL + "hasSelf",
    "inverseObjectPropertyExpression": OWL + "inverseOf",
    "dataComplementOf": OWL + "datatypeComplementOf",
    "dataRange": OWL + "onDataRange",
    "declaredAs": v.TYPE,
}
# In the drafts, an owl:Axiom stood in the place of its triple, so it is not the one of today.
_KEPT = {word for word in v.LOGICAL | v.SCHEMA_TYPES if word.startswith(OWL)} - {OWL + "Axiom"}
_NAMESPACES = (*v.DRAFTS, OWL)
"""The last drafts had the namespace of OWL itself."""

FROM_DRAFTS = {
    **{draft + word.removeprefix(OWL): word for draft in v.DRAFTS for word in _KEPT},
    **{namespace + old: new for namespace in _NAMESPACES for old, new in _RENAMED.items()},
}
"""The words of the drafts that have a counterpart in OWL 2, each with that."""

REIFYING = OWL + "subject", OWL + "predicate", OWL + "object"

_IS_OF_DATA = {
    namespace + word: word == pair[1] for namespace in _NAMESPACES for pair in _PAIRS for word in pair
}


def of_today(triple: Triple) -> Triple:
    subject, predicate, value = triple
    predicate, value = FROM_DRAFTS.get(predicate, predicate), FROM_DRAFTS.get(str(value), value)
    if (predicate, value) == (v.TYPE, OWL + "hasSelf"):
        return subject, OWL + "hasSelf", Literal("true", v.XSD + "boolean")
    return subject, predicate, value


def axiom_described(about: Mapping[str, list[Node]]) -> Triple | None:
    """Gives the triple that an `owl:Axiom` of the last drafts stands for, which need not be stated too."""
    match [about.get(word) for word in REIFYING]:
        case [[str(subject)], [str(predicate)], [value]]:
            return of_today((subject, predicate, value))
    return None


def sort_meant(triple: Triple) -> bool | None:
    """Says whether a triple is about its subject as a data property, if its word tells."""
    _, predicate, value = triple
    return _IS_OF_DATA.get(str(value) if predicate == v.TYPE else predicate)
