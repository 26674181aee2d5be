"""What each name is declared to be, and what each triple needs its names to be."""

from collections import defaultdict
from collections.abc import Iterator, Set
from contextlib import suppress
from typing import NamedTuple

from rdfreason.model.concepts import BOTTOM_DATA_ROLE, BOTTOM_ROLE, TOP_DATA_ROLE, TOP_ROLE, Literal
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.graph import MalformedError, Node, OntologyGraph, Triple
from rdfreason.reading.owl.ontology import Ontology
from rdfreason.reading.owl.vocabulary import OWL, RDF, RDFS, SWRL, XSD

Kinds = frozenset[str]
Fault = tuple[Triple, str, str]
"""A triple, the kind of its breach, and the reason."""

CLASS, DATATYPE, OBJECT, DATA, ANNOTATION = (
    frozenset([kind])
    for kind in ("a class", "a datatype", "an object property", "a data property", "an annotation property")
)
PROPERTY = OBJECT | DATA | ANNOTATION

_DECLARING = {
    OWL + "Class": CLASS,
    RDFS + "Datatype": DATATYPE,
    OWL + "DatatypeProperty": DATA,
    **dict.fromkeys(v.ANNOTATION_TYPES, ANNOTATION),
    # The mapping from RDF takes the three traits of OWL 1 for declarations too.
    **dict.fromkeys(
        v.names(OWL, "ObjectProperty InverseFunctionalProperty TransitiveProperty SymmetricProperty"), OBJECT
    ),
}
_OF_A_TYPE = {
    **dict.fromkeys(v.CLASS_TYPES, CLASS),
    **dict.fromkeys(v.DATATYPE_TYPES, DATATYPE),
    **dict.fromkeys(v.PROPERTY_TYPES, PROPERTY),
    **dict.fromkeys(v.TRAITS, OBJECT),
    OWL + "FunctionalProperty": OBJECT | DATA,
    RDFS + "Class": CLASS | DATATYPE,
    **_DECLARING,
}
_BUILT_IN = {
    **dict.fromkeys((v.THING, v.NOTHING), CLASS),
    **dict.fromkeys((TOP_ROLE.name, BOTTOM_ROLE.name), OBJECT),
    **dict.fromkeys((TOP_DATA_ROLE.name, BOTTOM_DATA_ROLE.name), DATA),
    **dict.fromkeys(v.ANNOTATIONS, ANNOTATION),
    **dict.fromkeys(v.DATATYPES, DATATYPE),
}
_NONE = Kinds()
_OF_THE_ENDS = {
    **dict.fromkeys(v.names(OWL, "disjointWith disjointUnionOf") | {v.SUB_CLASS}, (CLASS, CLASS)),
    **dict.fromkeys(v.names(OWL, "onDatatype datatypeComplementOf"), (DATATYPE, DATATYPE)),
    **dict.fromkeys(v.names(OWL, "inverseOf propertyChainAxiom"), (OBJECT, OBJECT)),
    **dict.fromkeys(v.names(OWL, "someValuesFrom allValuesFrom"), (_NONE, CLASS | DATATYPE)),
    **dict.fromkeys((OWL + "onClass", SWRL + "classPredicate"), (_NONE, CLASS)),
    **dict.fromkeys((OWL + "onDataRange", SWRL + "dataRange"), (_NONE, DATATYPE)),
    OWL + "hasKey": (CLASS, OBJECT | DATA),
    SWRL + "propertyPredicate": (_NONE, OBJECT | DATA),
}
_OF_EQUALS = {
    v.EQUIVALENT_CLASS: CLASS | DATATYPE,
    v.SUB_PROPERTY: PROPERTY,
    **dict.fromkeys(v.names(OWL, "equivalentProperty propertyDisjointWith"), OBJECT | DATA),
}
"""The predicates whose two ends must be of one kind."""
_BOOLEANS = v.names(OWL, "intersectionOf unionOf complementOf")
_WITH_LISTS = v.names(OWL, "intersectionOf unionOf disjointUnionOf hasKey propertyChainAxiom members")
_TYPES_OF_THE_SYNTAX = v.SCHEMA_TYPES | v.ANY_INDIVIDUAL | {RDF + "List"}
_ANNOTATED = v.names(OWL, "Ontology Axiom Annotation")


class Use(NamedTuple):
    name: str
    kinds: Kinds
    triple: Triple


class Declarations:
    def __init__(self, graph: OntologyGraph) -> None:
        self.stated: dict[Node, dict[Kinds, Triple]] = defaultdict(dict)
        for triple in graph.having(v.TYPE):
            if (kind := _DECLARING.get(str(triple[2]))) and not v.is_blank(triple[0]):
                self.stated[triple[0]].setdefault(kind, triple)

    def of(self, node: Node) -> Kinds:
        """A reserved name has just its built-in declaration (§5.8, Table 5)."""
        if isinstance(node, str) and is_reserved(node):
            return DATATYPE if node.startswith(XSD) else _BUILT_IN.get(node, _NONE)
        return _NONE.union(*self.stated.get(node, ()))


def is_reserved(name: str) -> bool:
    return name.startswith((OWL, RDF, RDFS, XSD))


def listed(graph: OntologyGraph, head: Node) -> list[Node]:
    """A broken list gets here only if no axiom has it."""
    with suppress(MalformedError):
        return graph.items(head)
    return []


def uses_in(ontology: Ontology, declared: Declarations) -> Iterator[Use]:
    for triple in ontology.graph.sources:
        for node, kinds in _demands(triple, ontology, declared):
            if kinds and isinstance(node, str) and not v.is_blank(node):
                yield Use(node, kinds, triple)


def _demands(triple: Triple, ontology: Ontology, declared: Declarations) -> Iterator[tuple[Node, Kinds]]:
    (subject, predicate, value), graph = triple, ontology.graph
    if predicate == v.TYPE:
        yield subject, _OF_A_TYPE.get(str(value), _NONE)
        yield value, _NONE if value in _TYPES_OF_THE_SYNTAX or str(value).startswith(SWRL) else CLASS
    elif predicate in v.LOGICAL:
        of_subject, of_object = _of_the_ends(triple, ontology, declared)
        yield subject, of_subject
        yield from (
            (end, of_object) for end in (listed(graph, value) if predicate in _WITH_LISTS else [value])
        )
    elif not v.is_reserved(predicate) and predicate not in (v.FIRST, v.REST, RDF + "langRange"):
        is_assertion = _ANNOTATED.isdisjoint(graph.types(subject))
        yield (
            predicate,
            ANNOTATION | ((DATA if isinstance(value, Literal) else OBJECT) if is_assertion else _NONE),
        )


def _of_the_ends(triple: Triple, ontology: Ontology, declared: Declarations) -> tuple[Kinds, Kinds]:
    (subject, predicate, value), graph = triple, ontology.graph

    def sort_for(filler: Node) -> Kinds:
        if ontology.sorts.is_data_range(filler):
            return DATA
        return OBJECT if v.is_blank(filler) or declared.of(filler) & CLASS else OBJECT | DATA

    def shown_by(parts: Set[str]) -> Kinds:
        for filler in (end for word in parts & _OF_THE_ENDS.keys() for end in graph.objects(subject, word)):
            return sort_for(filler)
        for word in parts & v.names(OWL, "hasValue targetValue targetIndividual"):
            return DATA if isinstance(graph.objects(subject, word)[0], Literal) else OBJECT
        return OBJECT if OWL + "hasSelf" in parts else OBJECT | DATA

    if predicate in _OF_THE_ENDS:
        return _OF_THE_ENDS[predicate]
    if kinds := _OF_EQUALS.get(predicate):
        return kinds, declared.of(subject) & kinds or kinds
    if predicate in _BOOLEANS:
        return (DATATYPE, DATATYPE) if ontology.sorts.is_data_range(subject) else (CLASS, CLASS)
    match predicate.rpartition("#")[2]:
        case "domain" | "range" if declared.of(subject) & ANNOTATION:
            return _NONE, _NONE
        case "domain":
            return PROPERTY, CLASS
        case "range":
            return sort_for(value) | ANNOTATION, CLASS | DATATYPE
        case "onProperty" | "assertionProperty":
            return _NONE, shown_by({word for word in graph.about(subject) if word not in v.CLASS_AXIOMS})
        case "members" if OWL + "AllDisjointClasses" in graph.types(subject):
            return _NONE, CLASS
        case "members" if OWL + "AllDisjointProperties" in graph.types(subject):
            sorts = (declared.of(member) & (OBJECT | DATA) for member in listed(graph, value))
            return _NONE, next(filter(None, sorts), OBJECT | DATA)
    return _NONE, _NONE
