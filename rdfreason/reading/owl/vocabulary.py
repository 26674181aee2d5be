"""The built-in names, by the part that they play."""

from rdfreason.model.axioms import Trait
from rdfreason.values import spaces

OWL, RDF, XSD = spaces.OWL, spaces.RDF, spaces.XSD
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
SWRL = "http://www.w3.org/2003/11/swrl#"
SHACL = "http://www.w3.org/ns/shacl#"
RR = "urn:rdfreason:"
DRAFTS = "http://www.w3.org/2006/12/owl11#", "http://www.w3.org/2006/12/owl2#"
"""The namespaces of the drafts of OWL 2, which Protégé 4 wrote."""

STANDARD_PREFIXES = {"owl": OWL, "rdf": RDF, "rdfs": RDFS, "xsd": XSD, "swrlb": SWRL[:-1] + "b#", "rr": RR}


def names(namespace: str, words: str) -> frozenset[str]:
    return frozenset(namespace + word for word in words.split())


TYPE, FIRST, REST, NIL = (RDF + word for word in ("type", "first", "rest", "nil"))
SAME_AS, DIFFERENT_FROM = OWL + "sameAs", OWL + "differentFrom"
THING, NOTHING, RESOURCE = OWL + "Thing", OWL + "Nothing", RDFS + "Resource"
SUB_CLASS, EQUIVALENT_CLASS, SUB_PROPERTY = (
    RDFS + "subClassOf",
    OWL + "equivalentClass",
    RDFS + "subPropertyOf",
)

TRAITS = {f"{OWL}{trait.value}Property": trait for trait in Trait}
ANY_INDIVIDUAL = names(OWL, "Thing NamedIndividual")
CLASS_TYPES = names(OWL, "Class Restriction DeprecatedClass") | {RDFS + "Class"}
DATATYPE_TYPES = names(OWL, "DataRange Datatype") | {RDFS + "Datatype"}
ANNOTATION_TYPES = names(OWL, "AnnotationProperty OntologyProperty")
PROPERTY_TYPES = names(OWL, "ObjectProperty DatatypeProperty DeprecatedProperty") | {
    RDF + "Property",
    *TRAITS,
}
OTHER_TYPES = names(
    OWL,
    "Ontology Axiom Annotation AllDifferent AllDisjointClasses AllDisjointProperties "
    "NegativePropertyAssertion",
)
SCHEMA_TYPES = CLASS_TYPES | DATATYPE_TYPES | ANNOTATION_TYPES | PROPERTY_TYPES | OTHER_TYPES

DATATYPES = names(RDF, "PlainLiteral langString dirLangString XMLLiteral HTML JSON") | names(
    OWL, "real rational"
)
DATATYPES |= {RDFS + "Literal"}

CARDINALITIES = names(
    OWL,
    "cardinality minCardinality maxCardinality "
    "qualifiedCardinality minQualifiedCardinality maxQualifiedCardinality",
)
RESTRICTIONS = CARDINALITIES | names(OWL, "someValuesFrom allValuesFrom hasValue hasSelf")
CONSTRUCTORS = RESTRICTIONS | names(
    OWL, "intersectionOf unionOf complementOf oneOf datatypeComplementOf onDatatype"
)
ROLE_CONSTRUCTORS = names(RR, "intersectionOf unionOf complementOf")

CLASS_AXIOMS = names(OWL, "equivalentClass disjointWith disjointUnionOf hasKey") | {SUB_CLASS}
PROPERTY_AXIOMS = names(OWL, "equivalentProperty inverseOf propertyDisjointWith propertyChainAxiom")
PROPERTY_AXIOMS |= names(RDFS, "subPropertyOf domain range")
LIST_AXIOMS = names(OWL, "members distinctMembers")
PARTS = names(
    OWL,
    "onProperty onProperties onClass onDataRange withRestrictions "
    "sourceIndividual assertionProperty targetIndividual targetValue",
) | names(SWRL, "body head classPredicate propertyPredicate dataRange builtin arguments argument1 argument2")
LOGICAL = CONSTRUCTORS | ROLE_CONSTRUCTORS | CLASS_AXIOMS | PROPERTY_AXIOMS | LIST_AXIOMS | PARTS

RULE_ENABLED = "http://swrl.stanford.edu/ontologies/3.3/swrla.owl#isRuleEnabled"
ANNOTATIONS = names(RDFS, "label comment seeAlso isDefinedBy") | names(
    OWL, "versionInfo deprecated priorVersion backwardCompatibleWith incompatibleWith"
)
BOOKKEEPING = names(OWL, "imports versionIRI annotatedSource annotatedProperty annotatedTarget")
_ORDINARY = ANNOTATIONS | {RDFS + "member"}
_ORDINARY |= names(OWL, "topObjectProperty bottomObjectProperty topDataProperty bottomDataProperty")

STAND_INS = {
    word: f"{OWL}link:{word.rpartition('/')[2].replace('#', ':')}"
    for word in LOGICAL | BOOKKEEPING | {TYPE, SAME_AS, DIFFERENT_FROM}
}
"""The ordinary property that takes a word's place where an axiom uses it as a property, as OWL Full allows.
Its name lies in the namespace of OWL, so that nothing takes it for one of the user's."""
WORDS_OF_STAND_INS = {stand_in: word for word, stand_in in STAND_INS.items()}

LIST_CELL, LIST_LENGTH = OWL + "link:listCell", OWL + "link:listLength"
"""What the list built-ins find out about a stored list. Like the stand-ins, these are never written."""

_LANGUAGE = (OWL, RDFS, SWRL, XSD, *DRAFTS)
_BUILT_IN = (RDF, *_LANGUAGE)


def is_built_in(name: str) -> bool:
    return name.startswith(_BUILT_IN)


def is_reserved(predicate: str) -> bool:
    """Says whether a predicate belongs to the language of OWL, so that its triples are not plain links."""
    if predicate.startswith(_LANGUAGE):
        return predicate not in _ORDINARY
    return predicate == TYPE or predicate in ROLE_CONSTRUCTORS


def links_individuals(predicate: str) -> bool:
    """Says whether a predicate is the user's own, or one of the few that RDF offers for data."""
    if predicate in (RDFS + "member", RDF + "value") or predicate.startswith(RDF + "_"):
        return True
    return not is_built_in(predicate) and not is_reserved(predicate)


def is_blank(node: object) -> bool:
    return isinstance(node, str) and node.startswith("_:")
