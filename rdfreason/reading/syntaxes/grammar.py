"""The constructs of OWL 2 and of DL-safe rules, and the arguments that each takes.

See OWL 2 Structural Specification, section 13, and Glimm et al., "A Syntax for Rules in OWL 2".
"""

from functools import lru_cache

ENTITIES = ("Class", "Datatype", "ObjectProperty", "DataProperty", "AnnotationProperty", "NamedIndividual")
TRAITS = (
    "Functional",
    "InverseFunctional",
    "Reflexive",
    "Irreflexive",
    "Symmetric",
    "Asymmetric",
    "Transitive",
)
BOUNDS = ("Min", "Max", "Exact")

# The OWL API writes lists that are shorter than the standard allows, so those are accepted.
# By sort, each construct with its parameters. A parameter may end in ?, * or +, as in a regular expression.
_CONSTRUCTS: dict[str, dict[str, str]] = {
    **{entity: {entity: "iri"} for entity in (*ENTITIES, "Variable", "Import")},
    "Ontology": {"Ontology": "iri? iri? content*"},
    "Annotation": {"Annotation": "annotation value"},
    "inverse": {"ObjectInverseOf": "named"},
    "chain": {"ObjectPropertyChain": "object*"},
    "facet": {"FacetRestriction": "iri literal"},
    "range": {
        "DataIntersectionOf": "range+",
        "DataUnionOf": "range+",
        "DataComplementOf": "range",
        "DataOneOf": "literal*",
        "DatatypeRestriction": "datatype facet*",
    },
    "class": {
        "ObjectIntersectionOf": "class*",
        "ObjectUnionOf": "class*",
        "ObjectComplementOf": "class",
        "ObjectOneOf": "individual*",
        "ObjectSomeValuesFrom": "object class",
        "ObjectAllValuesFrom": "object class",
        "ObjectHasValue": "object individual",
        "ObjectHasSelf": "object",
        "DataSomeValuesFrom": "data+ range",
        "DataAllValuesFrom": "data+ range",
        "DataHasValue": "data literal",
        **{f"Object{bound}Cardinality": "number object class?" for bound in BOUNDS},
        **{f"Data{bound}Cardinality": "number data range?" for bound in BOUNDS},
    },
    "axiom": {
        "Declaration": "entity",
        "SubClassOf": "class class",
        "EquivalentClasses": "class+",
        "DisjointClasses": "class+",
        "DisjointUnion": "name class*",
        "SubObjectPropertyOf": "sub object",
        "EquivalentObjectProperties": "object+",
        "DisjointObjectProperties": "object+",
        "InverseObjectProperties": "object object",
        "ObjectPropertyDomain": "object class",
        "ObjectPropertyRange": "object class",
        **{f"{trait}ObjectProperty": "object" for trait in TRAITS},
        "SubDataPropertyOf": "data data",
        "EquivalentDataProperties": "data+",
        "DisjointDataProperties": "data+",
        "DataPropertyDomain": "data class",
        "DataPropertyRange": "data range",
        "FunctionalDataProperty": "data",
        "DatatypeDefinition": "datatype range",
        "HasKey": "class key*",
        "SameIndividual": "individual+",
        "DifferentIndividuals": "individual+",
        "ClassAssertion": "class individual",
        "ObjectPropertyAssertion": "object individual individual",
        "NegativeObjectPropertyAssertion": "object individual individual",
        "DataPropertyAssertion": "data individual literal",
        "NegativeDataPropertyAssertion": "data individual literal",
        "AnnotationAssertion": "annotation subject value",
        "SubAnnotationPropertyOf": "annotation annotation",
        "AnnotationPropertyDomain": "annotation iri",
        "AnnotationPropertyRange": "annotation iri",
        "DLSafeRule": "body head",
    },
    "Body": {"Body": "atom*"},
    "Head": {"Head": "atom*"},
    "atom": {
        "ClassAtom": "class who",
        "DataRangeAtom": "range what",
        "ObjectPropertyAtom": "object who who",
        "DataPropertyAtom": "data who what",
        "BuiltInAtom": "iri any*",
        "SameIndividualAtom": "who who",
        "DifferentIndividualsAtom": "who who",
    },
}
SORTS = {kind: sort for sort, constructs in _CONSTRUCTS.items() for kind in constructs}

_INDIVIDUALS = {"iri", "NamedIndividual", "anonymous"}
# Each parameter's name in messages, and the sorts that it accepts.
_PARAMETERS: dict[str, tuple[str, set[str]]] = {
    "iri": ("an IRI", {"iri"}),
    "literal": ("a literal", {"literal"}),
    "number": ("a number", {"number"}),
    "content": ("an axiom", {"Import", "Annotation", "axiom"}),
    "entity": ("an entity", set(ENTITIES)),
    "name": ("a class name", {"iri", "Class"}),
    "class": ("a class", {"iri", "Class", "class"}),
    "datatype": ("a datatype", {"iri", "Datatype"}),
    "range": ("a data range", {"iri", "Datatype", "range"}),
    "facet": ("a facet", {"facet"}),
    "named": ("an object property name", {"iri", "ObjectProperty"}),
    "object": ("an object property", {"iri", "ObjectProperty", "inverse"}),
    "sub": ("an object property or a chain", {"iri", "ObjectProperty", "inverse", "chain"}),
    "data": ("a data property", {"iri", "DataProperty"}),
    "key": ("a property", {"ObjectProperty", "inverse", "DataProperty"}),
    "annotation": ("an annotation property", {"iri", "AnnotationProperty"}),
    "subject": ("an IRI or an anonymous individual", {"iri", "anonymous"}),
    "value": ("an annotation value", {"iri", "anonymous", "literal"}),
    "individual": ("an individual", _INDIVIDUALS),
    "body": ("a Body", {"Body"}),
    "head": ("a Head", {"Head"}),
    "atom": ("an atom", {"atom"}),
    "who": ("an individual or a variable", {*_INDIVIDUALS, "Variable"}),
    "what": ("a literal or a variable", {"literal", "Variable"}),
    "any": ("a literal, an individual or a variable", {*_INDIVIDUALS, "literal", "Variable"}),
}
_PROPERTIES = {
    **dict.fromkeys(("named", "object", "sub"), "ObjectProperty"),
    "data": "DataProperty",
    "annotation": "AnnotationProperty",
}


class MismatchError(Exception):
    """The arguments do not fit the construct. `position` is that of the first that does not."""

    def __init__(self, message: str, position: int) -> None:
        super().__init__(message)
        self.position = position


@lru_cache(maxsize=1024)
def match_arguments(kind: str, sorts: tuple[str, ...]) -> tuple[tuple[int, str], ...]:
    """Checks the sorts of a construct's arguments, and finds the bare IRIs that stand for properties.

    >>> match_arguments("DataSomeValuesFrom", ("iri", "iri"))
    ((0, 'DataProperty'),)
    """
    parameters = _CONSTRUCTS[SORTS[kind]][kind].split()
    required = sum(parameter[-1] not in "?*" for parameter in parameters)
    if len(sorts) < required:
        raise MismatchError(f"{kind} has too few arguments", len(sorts))
    position, properties = 0, []
    for index, parameter in enumerate(parameters, 1):
        name, start, is_required = parameter.rstrip("?*+"), position, parameter[-1] not in "?*"
        description, accepted = _PARAMETERS[name]
        required -= is_required
        end = min(len(sorts) - required, len(sorts) if parameter[-1] in "*+" else start + 1)
        while position < end and sorts[position] in accepted:
            if sorts[position] == "iri" and name in _PROPERTIES:
                properties.append((position, _PROPERTIES[name]))
            position += 1
        if position < end and (index == len(parameters) or (is_required and position == start)):
            raise MismatchError(f"argument {position + 1} of {kind} must be {description}", position)
    if position < len(sorts):
        raise MismatchError(f"{kind} has too many arguments", position)
    return tuple(properties)
