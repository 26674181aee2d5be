"""The restrictions on datatypes (§11.2), and on their literals and facets (§5.7, §7.5 and §9.4)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from rdfreason.diagnosis.profile.uses import (
    ANNOTATION,
    DATATYPE,
    Declarations,
    Fault,
    Use,
    is_reserved,
    listed,
)
from rdfreason.model.concepts import Literal
from rdfreason.model.hierarchy import reachable
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.graph import Node, OntologyGraph, Triple
from rdfreason.reading.owl.ontology import Ontology
from rdfreason.reading.owl.vocabulary import OWL, RDF, RDFS, XSD
from rdfreason.values.facets import UnusableFacetError, fitted_bound
from rdfreason.values.spaces import INTEGER_BOUNDS, UNKNOWN, value_of

_OF_OWL_2 = {
    *(XSD + name for name in INTEGER_BOUNDS),
    *v.names(XSD, "decimal double float boolean hexBinary base64Binary anyURI dateTime dateTimeStamp"),
    *v.names(XSD, "string normalizedString token language Name NCName NMTOKEN"),
    *v.names(RDF, "PlainLiteral langString XMLLiteral"),
    *v.names(OWL, "real rational"),
    RDFS + "Literal",
}
"""The datatype map (§4). A literal with a language is an rdf:langString since RDF 1.1."""
_FACETS_BEYOND_OWL_2 = v.names(XSD, "totalDigits fractionDigits")
_DEFINING = v.EQUIVALENT_CLASS, *sorted(v.CONSTRUCTORS - v.RESTRICTIONS)
_WITH_LISTS = v.names(OWL, "intersectionOf unionOf")


def datatype_breaches(ontology: Ontology, declared: Declarations, uses: Sequence[Use]) -> Iterator[Fault]:
    """The literals of annotations are passed over."""
    graph, definitions = ontology.graph, defaultdict[Node, list[Triple]](list)
    for triple in graph.having(*_DEFINING):
        if ontology.sorts.is_data_range(triple[0]):
            definitions[triple[0]].append(triple)
    yield from _of_definitions(definitions, graph)
    used: dict[str, Triple] = {}
    for name, kinds, triple in uses:
        if kinds & declared.of(name) & DATATYPE and triple[1] != v.TYPE:
            used.setdefault(name, triple)
    for triple in graph.having(*(p for p in graph.predicates() if _is_logical(p, declared))):
        if isinstance(literal := triple[2], Literal):
            used.setdefault(literal.datatype, triple)
            if literal.datatype in _OF_OWL_2 and value_of(literal).space == UNKNOWN:
                yield triple, "datatype", f"{graph.text(literal)} is no value of its datatype"
            elif literal.datatype in definitions and not is_reserved(literal.datatype):
                yield triple, "datatype", f"<{literal.datatype}> has a definition, and so no literals"
    for name, triple in used.items():
        if name not in _OF_OWL_2 and name not in definitions:
            yield triple, "datatype", f"<{name}> is not a datatype of OWL 2, and has no definition"
    for triple in graph.having(OWL + "onDatatype"):
        yield from ((triple, "datatype", reason) for reason in _of_facets(triple, graph))


def _is_logical(predicate: str, declared: Declarations) -> bool:
    if predicate in v.BOOKKEEPING or predicate in v.CARDINALITIES:
        return False
    return (
        predicate.startswith(XSD)
        or not (kinds := declared.of(predicate))
        and is_reserved(predicate)
        or (bool(kinds) and not kinds & ANNOTATION)
    )


def _of_definitions(definitions: dict[Node, list[Triple]], graph: OntologyGraph) -> Iterator[Fault]:
    def parts(node: Node) -> Iterator[Node]:
        for _, predicate, value in definitions.get(node, ()):
            yield from listed(graph, value) if predicate in _WITH_LISTS else [value]

    for name, triples in definitions.items():
        if is_reserved(str(name)):
            yield triples[0], "datatype", f"<{name}> is built in, and cannot be defined"
        elif not v.is_blank(name) and len(triples) > 1:
            yield triples[0], "datatype", f"<{name}> has more than one definition"
        elif not v.is_blank(name) and name in reachable(parts(name), parts):
            yield triples[0], "datatype", f"<{name}> is defined in terms of itself"


def _of_facets(restriction: Triple, graph: OntologyGraph) -> Iterator[str]:
    node, _, datatype = restriction
    if not (isinstance(datatype, str) and is_reserved(datatype)):
        yield "only a built-in datatype takes facets"
        return
    holders = (h for head in graph.objects(node, OWL + "withRestrictions") for h in listed(graph, head))
    for facet, bounds in (pair for holder in holders for pair in graph.about(holder).items()):
        for bound in (bound for bound in bounds if isinstance(bound, Literal)):
            try:
                if facet in _FACETS_BEYOND_OWL_2:
                    yield f"the facet {graph.text(facet)} is not one of OWL 2"
                elif fitted_bound(datatype, facet, bound) != bound:
                    yield f"the facet {graph.text(facet)} has a value of another datatype"
            except UnusableFacetError as error:
                yield f"the facet {graph.text(facet)} {error}"
