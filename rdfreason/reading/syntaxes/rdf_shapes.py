"""The words of RDF that each construct of OWL 2 and of SWRL is written with."""

from rdfreason.reading.syntaxes.grammar import BOUNDS, TRAITS

PROPERTY_TYPES = {
    "ObjectProperty": "owl:ObjectProperty",
    "DataProperty": "owl:DatatypeProperty",
    "AnnotationProperty": "owl:AnnotationProperty",
}
ENTITY_TYPES = {
    **PROPERTY_TYPES,
    "Class": "owl:Class",
    "Datatype": "rdfs:Datatype",
    "NamedIndividual": "owl:NamedIndividual",
    "Variable": "swrl:Variable",
}
# Axioms that are one triple for each argument and the next.
LINKS = {
    "SubClassOf": "rdfs:subClassOf",
    "InverseObjectProperties": "owl:inverseOf",
    "SameIndividual": "owl:sameAs",
    **dict.fromkeys(("EquivalentClasses", "DatatypeDefinition"), "owl:equivalentClass"),
    **{f"Equivalent{sort}Properties": "owl:equivalentProperty" for sort in ("Object", "Data")},
    **{f"Sub{sort}Of": "rdfs:subPropertyOf" for sort in PROPERTY_TYPES},
    **{f"{sort}Domain": "rdfs:domain" for sort in PROPERTY_TYPES},
    **{f"{sort}Range": "rdfs:range" for sort in PROPERTY_TYPES},
}
# The predicate for two members, and the type for more.
DISJOINT = {
    "DisjointClasses": ("owl:disjointWith", "owl:AllDisjointClasses"),
    "DisjointObjectProperties": ("owl:propertyDisjointWith", "owl:AllDisjointProperties"),
    "DisjointDataProperties": ("owl:propertyDisjointWith", "owl:AllDisjointProperties"),
    "DifferentIndividuals": ("owl:differentFrom", "owl:AllDifferent"),
}
CHARACTERISTICS = {
    "FunctionalDataProperty": "owl:FunctionalProperty",
    **{f"{trait}ObjectProperty": f"owl:{trait}Property" for trait in TRAITS},
}
_NEGATIVE = "owl:NegativePropertyAssertion owl:assertionProperty owl:sourceIndividual"
# Constructs that are a blank node: its type, then a predicate for each argument.
# A predicate that ends in * takes the remaining arguments as a list.
SHAPES = {
    "ObjectIntersectionOf": "owl:Class owl:intersectionOf*",
    "ObjectUnionOf": "owl:Class owl:unionOf*",
    "ObjectComplementOf": "owl:Class owl:complementOf",
    "ObjectOneOf": "owl:Class owl:oneOf*",
    "DataIntersectionOf": "rdfs:Datatype owl:intersectionOf*",
    "DataUnionOf": "rdfs:Datatype owl:unionOf*",
    "DataComplementOf": "rdfs:Datatype owl:datatypeComplementOf",
    "DataOneOf": "rdfs:Datatype owl:oneOf*",
    "DatatypeRestriction": "rdfs:Datatype owl:onDatatype owl:withRestrictions*",
    "ObjectSomeValuesFrom": "owl:Restriction owl:onProperty owl:someValuesFrom",
    "ObjectAllValuesFrom": "owl:Restriction owl:onProperty owl:allValuesFrom",
    "ObjectHasValue": "owl:Restriction owl:onProperty owl:hasValue",
    "ObjectHasSelf": "owl:Restriction owl:onProperty owl:hasSelf",
    "DataSomeValuesFrom": "owl:Restriction owl:onProperty owl:someValuesFrom",
    "DataAllValuesFrom": "owl:Restriction owl:onProperty owl:allValuesFrom",
    "DataHasValue": "owl:Restriction owl:onProperty owl:hasValue",
    "NegativeObjectPropertyAssertion": f"{_NEGATIVE} owl:targetIndividual",
    "NegativeDataPropertyAssertion": f"{_NEGATIVE} owl:targetValue",
    "DLSafeRule": "swrl:Imp swrl:body swrl:head",
    "ClassAtom": "swrl:ClassAtom swrl:classPredicate swrl:argument1",
    "DataRangeAtom": "swrl:DataRangeAtom swrl:dataRange swrl:argument1",
    "ObjectPropertyAtom": "swrl:IndividualPropertyAtom swrl:propertyPredicate swrl:argument1 swrl:argument2",
    "DataPropertyAtom": "swrl:DatavaluedPropertyAtom swrl:propertyPredicate swrl:argument1 swrl:argument2",
    "BuiltInAtom": "swrl:BuiltinAtom swrl:builtin swrl:arguments*",
    "SameIndividualAtom": "swrl:SameIndividualAtom swrl:argument1 swrl:argument2",
    "DifferentIndividualsAtom": "swrl:DifferentIndividualsAtom swrl:argument1 swrl:argument2",
}
_COUNTS = (
    ("owl:minCardinality", "owl:minQualifiedCardinality"),
    ("owl:maxCardinality", "owl:maxQualifiedCardinality"),
    ("owl:cardinality", "owl:qualifiedCardinality"),
)
CARDINALITIES = {
    f"{sort}{bound}Cardinality": (*counts, filler)
    for sort, filler in (("Object", "owl:onClass"), ("Data", "owl:onDataRange"))
    for bound, counts in zip(BOUNDS, _COUNTS, strict=True)
}
