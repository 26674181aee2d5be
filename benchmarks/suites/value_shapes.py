"""Shapes of ontology with many restrictions on the values of one property."""

from collections.abc import Callable, Iterator

from benchmarks.suites.shapes import Shape

DECLARED = ":p a owl:DatatypeProperty . :q a owl:DatatypeProperty ."
BAND = 10
"""So many integers are in each band, and each is the value of one individual."""


def _integers(*facets: str) -> str:
    bounds = " ".join(f"[ xsd:{facet} ]" for facet in facets)
    return f"[ a rdfs:Datatype ; owl:onDatatype xsd:integer ; owl:withRestrictions ( {bounds} ) ]"


def _bands(bands: int) -> Iterator[str]:
    for low in range(0, BAND * bands, BAND):
        values = _integers(f"minInclusive {low}", f"maxExclusive {low + BAND}")
        yield f":From{low} owl:equivalentClass [ owl:onProperty :p ; owl:someValuesFrom {values} ] ."


def _counted_ranges(classes: int) -> Iterator[str]:
    for low in range(1, classes + 1):
        counted = f"owl:qualifiedCardinality 1 ; owl:onDataRange {_integers(f'minInclusive {low}')}"
        yield f":OneFrom{low} owl:equivalentClass [ owl:onProperty :p ; {counted} ] ."


def _fixed_values(classes: int) -> Iterator[str]:
    for number in range(classes):
        fixed = f"owl:onProperty :{'pq'[number % 2]} ; owl:hasValue 'v{number}'"
        yield f":C{number} rdfs:subClassOf [ {fixed} ] ."


def _one_of_each_value(bands: int) -> Iterator[str]:
    return (f":n{number} :p {number} ." for number in range(BAND * bands))


def _checked(size: int, axiom: str, classes: Callable[[int], Iterator[str]]) -> Shape:
    return Shape(size, (DECLARED, axiom), lambda _: iter([":n0 a :Start ."]), lambda _: 0, classes, "check")


VALUE_SHAPES = {
    "facet-bands": Shape(
        1_500, (DECLARED, ":p a owl:FunctionalProperty ."), _one_of_each_value, lambda n: BAND * n, _bands
    ),
    "counted-ranges": _checked(400, "", _counted_ranges),
    "disjoint-values": _checked(10_000, ":p owl:propertyDisjointWith :q .", _fixed_values),
}
