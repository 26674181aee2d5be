"""What the reasoners found, read into sets that can be compared."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import permutations
from pathlib import Path
from sys import intern
from xml.etree import ElementTree

from pyoxigraph import NamedNode, RdfFormat, parse

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
OWL = "http://www.w3.org/2002/07/owl#"
BUILT_IN = (RDF, RDFS, OWL)
TYPE, SUBCLASS_OF, SAME_AS = RDF + "type", RDFS + "subClassOf", OWL + "sameAs"
THING, NOTHING = OWL + "Thing", OWL + "Nothing"

NamedTriple = tuple[str, str, str]
ClassPair = tuple[str, str]


def read_ntriples(path: Path) -> Iterator[NamedTriple]:
    """The triples that consist of three IRIs."""
    for subject, predicate, target, _ in parse(path=path, format=RdfFormat.N_TRIPLES, lenient=True):
        if isinstance(subject, NamedNode) and isinstance(target, NamedNode):
            yield intern(subject.value), intern(predicate.value), intern(target.value)


def read_sparq(path: Path) -> Iterator[NamedTriple]:
    import sparq

    query = "SELECT * { ?s ?p ?o FILTER (isIRI(?s) && isIRI(?p) && isIRI(?o)) }"
    for row in sparq.Graph.open(str(path)).query(query).rows:
        yield intern(row["s"].value), intern(row["p"].value), intern(row["o"].value)


def read_owl_xml(path: Path) -> Iterator[NamedTriple]:
    """The class assertions and class hierarchy that Konclude writes."""
    for _, element in ElementTree.iterparse(path):
        tag = element.tag.rpartition("}")[2]
        names = [intern(child.attrib["IRI"]) for child in element if "IRI" in child.attrib]
        if tag == "ClassAssertion" and len(names) == 2:
            yield names[1], TYPE, names[0]
        elif tag == "SubClassOf":
            yield names[0], SUBCLASS_OF, names[1]
        elif tag == "EquivalentClasses":
            yield from ((first, SUBCLASS_OF, second) for first, second in permutations(names, 2))
        if names:
            element.clear()


def facts(triples: Iterable[NamedTriple]) -> set[NamedTriple]:
    """The class facts, property facts and equalities, without the trivial ones."""
    return {triple for triple in triples if _is_fact(*triple)}


def _is_fact(subject: str, predicate: str, target: str) -> bool:
    if predicate == TYPE:
        return not target.startswith(BUILT_IN)
    if predicate == SAME_AS:
        return subject != target
    return not predicate.startswith(BUILT_IN)


def subclass_pairs(triples: Iterable[NamedTriple]) -> set[ClassPair]:
    return {(subject, target) for subject, predicate, target in triples if predicate == SUBCLASS_OF}


def transitive_closure(pairs: set[ClassPair]) -> set[ClassPair]:
    parents = defaultdict(set)
    for subclass, superclass in pairs:
        parents[subclass].add(superclass)
    closure: set[ClassPair] = set()
    for subclass in list(parents):
        ancestors: set[str] = set()
        frontier = parents[subclass]
        while frontier:
            ancestors |= frontier
            frontier = {parent for ancestor in frontier for parent in parents[ancestor]} - ancestors
        closure.update((subclass, ancestor) for ancestor in ancestors)
    return closure


def proper_pairs(pairs: set[ClassPair]) -> set[ClassPair]:
    """Those between distinct satisfiable classes other than owl:Thing."""
    left_out = {THING, NOTHING} | {subclass for subclass, superclass in pairs if superclass == NOTHING}
    return {pair for pair in pairs if pair[0] != pair[1] and left_out.isdisjoint(pair)}
