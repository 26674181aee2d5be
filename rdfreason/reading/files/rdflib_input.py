"""The graphs that callers hand over, with what rdflib has done to their literals and prefixes."""

import re
from collections.abc import Iterator
from hashlib import sha256
from typing import Any

import pyoxigraph as ox
import rdflib
from rdflib.graph import DATASET_DEFAULT_GRAPH_ID

from rdfreason.errors import InputError
from rdfreason.model.nodes import Triple
from rdfreason.reading.files.blank_nodes import stable_triples, with_stable_blank_nodes
from rdfreason.reading.files.untidy import quad_of

NAME = "the rdflib graph"

_ANY = rdflib.URIRef("urn:any")
_LABEL = re.compile(r"\w[\w-]*", re.ASCII)
_FLOATS = rdflib.XSD.double, rdflib.XSD.float
_IN_XSD = {"inf": "INF", "-inf": "-INF", "nan": "NaN"}
"""rdflib respells these values as Python does, which XML Schema does not allow."""


def triples_of(graph: rdflib.Graph) -> Iterator[tuple[Any, ...]]:
    """Gives the triples of a graph, or of all graphs of a dataset."""
    try:
        if isinstance(graph, rdflib.ConjunctiveGraph):
            yield from (quad[:3] for quad in graph.quads((None, None, None)))
        else:
            yield from graph
    except MemoryError:
        raise
    except Exception as error:  # Each of rdflib's stores has errors of its own.
        raise InputError(f"{NAME}: cannot be read ({error!r})") from error


class GraphDocument:
    """A graph in the place of a data file. The named graphs of a dataset keep their names."""

    name = NAME

    def __init__(self, graph: rdflib.Graph) -> None:
        self._graph, self._quads = graph, set[ox.Quad]()
        for triple in triples_of(graph):
            subject, predicate, target = map(term_of, triple)
            try:
                self._quads.update(
                    ox.Quad(subject, predicate, target, name) for name in self._graphs_with(triple)
                )
            except TypeError:
                raise not_a_triple(triple) from None
        used = {term.value for quad in self._quads for term in quad.triple if hasattr(term, "value")}
        self.prefixes = {
            p: str(ns) for p, ns in graph.namespaces() if any(iri.startswith(ns) for iri in used)
        }

    def quads(self) -> Iterator[ox.Quad]:
        return with_stable_blank_nodes(sorted(self._quads, key=str))

    def digest(self) -> str:
        return sha256("".join(map(str, self.quads())).encode()).hexdigest()

    def triples(self) -> list[Triple]:
        return stable_triples(sorted(self._quads, key=str))

    def _graphs_with(self, triple: Any) -> Iterator[Any]:
        graph = self._graph
        contexts = list(graph.store.contexts(triple)) if isinstance(graph, rdflib.ConjunctiveGraph) else []
        for name in [context.identifier for context in contexts] or [DATASET_DEFAULT_GRAPH_ID]:
            is_named = isinstance(name, rdflib.URIRef) and name != DATASET_DEFAULT_GRAPH_ID
            yield term_of(name) if is_named else ox.DefaultGraph()


def term_of(node: Any) -> Any:
    if not isinstance(node, rdflib.URIRef | rdflib.BNode | rdflib.Literal):
        raise InputError(f"{NAME}: {node!r} is no IRI, blank node or literal")
    if isinstance(node, rdflib.Literal) and str(node) in _IN_XSD and node.datatype in _FLOATS:
        return ox.Literal(_IN_XSD[str(node)], datatype=ox.NamedNode(str(node.datatype)))
    if isinstance(node, rdflib.BNode) and _LABEL.fullmatch(node):
        return ox.BlankNode(str(node))
    try:
        return quad_of(_ANY, _ANY, node).object
    except ValueError as error:
        raise InputError(f"{NAME}: {error}") from None


def not_a_triple(triple: Any) -> InputError:
    return InputError(f"{NAME}: {' '.join(str(term_of(node)) for node in triple)} is not an RDF triple")


def doubtful_prefixes(graph: rdflib.Graph) -> dict[str, str]:
    """Gives a warning for each prefix that may not mean what the graph's files said.

    rdflib binds some thirty prefixes itself, and gives a number to a file's prefix that is already taken.
    """
    bound = {prefix: str(space) for prefix, space in graph.namespaces()}
    doubts = {}
    for other, space in bound.items():
        if numbered := re.fullmatch(r"(.+)[1-9]", other):
            prefix = "" if numbered[1] == "default" else numbered[1]
            if prefix in bound:
                doubts[prefix] = f"rdflib may have renamed a file's {prefix}: to {other}:, which is <{space}>"
    return {
        prefix: f"{prefix}: is <{bound[prefix]}> in {NAME}, but {cause}; declare the prefix where you use it"
        for prefix, cause in doubts.items()
    }
