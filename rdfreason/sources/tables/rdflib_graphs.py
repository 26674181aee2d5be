"""An rdflib graph as a table, and triples back into it."""

from collections import defaultdict
from contextlib import suppress
from itertools import chain, count
from typing import Any

import numpy as np
import pyoxigraph as ox
import rdflib
from rdflib.graph import ReadOnlyGraphAggregate

from rdfreason.columns.terms import Terms, token_of
from rdfreason.columns.triples import Triples
from rdfreason.errors import InputError
from rdfreason.reading.files.ontology_file import OntologyFile
from rdfreason.reading.files.rdflib_input import NAME, doubtful_prefixes, not_a_triple, term_of, triples_of
from rdfreason.reading.files.untidy import literals_as_written
from rdfreason.sources.tables.table import rows_of

_COPY_IT = "copy its triples into a Graph, and expand that"


def require_writable(graph: object) -> None:
    if not isinstance(graph, rdflib.Graph):
        raise InputError(f"expand needs an rdflib Graph, and not a {type(graph).__name__}")
    if isinstance(graph, ReadOnlyGraphAggregate):
        raise InputError(f"{NAME}: cannot be written to, since it is read-only; {_COPY_IT}")


class GraphTable:
    """Remembers the graph's own object for each term, so that its blank nodes keep their identity."""

    def __init__(self, graph: rdflib.Graph, terms: Terms) -> None:
        self._graph, triples = graph, triples_of(graph)
        places: dict[Any, int] = defaultdict(count().__next__)
        rows = np.fromiter(map(places.__getitem__, chain.from_iterable(triples)), np.int32).reshape(-1, 3)
        nodes = list(places)
        tokens = [token_of(term_of(node)) for node in nodes]
        self._nodes = dict(zip(tokens, nodes, strict=True))
        starts = np.array(tokens, "S1")
        is_iri, is_blank = starts == b"<", starts == b"_"
        is_legal = (is_iri | is_blank)[rows[:, 0]] & is_iri[rows[:, 1]]
        if not is_legal.all():
            raise not_a_triple(nodes[place] for place in rows[~is_legal][0])
        self.rows = rows_of(*terms.numbers(tokens)[rows].T)
        prefixes = {prefix: str(space) for prefix, space in graph.namespaces()}
        self.header = OntologyFile(NAME, [], prefixes, doubtful_prefixes=doubtful_prefixes(graph))

    def add(self, triples: Triples, terms: Terms) -> None:
        """Adds all the triples or none to the graph, or to the default graph of a dataset."""
        used = triples.used_terms(terms).tolist() + list(map(terms.of_name, triples.predicates()))
        tokens = terms.tokens
        new = [number for number in used if tokens[number] not in self._nodes]
        with literals_as_written:
            self._nodes.update(
                (tokens[n], _node(term)) for n, term in zip(new, terms.rdf_terms(new), strict=True)
            )
        begun: list[Any] = []
        try:
            for subject, predicate, target in triples.rows():
                row = subject, terms.of_name(predicate), target
                begun.append(tuple(self._nodes[tokens[number]] for number in row))
                self._graph.add(begun[-1])
        except BaseException as error:
            with suppress(Exception):  # A store that takes no triple gives none up either.
                for triple in begun:
                    self._graph.remove(triple)
            if isinstance(error, MemoryError) or not isinstance(error, Exception):
                raise
            raise InputError(f"{NAME}: cannot be written to ({error!r}); {_COPY_IT}") from error


def _node(term: Any) -> Any:
    if isinstance(term, ox.NamedNode):
        return rdflib.URIRef(term.value)
    if isinstance(term, ox.BlankNode):
        return rdflib.BNode(term.value)
    if isinstance(term, ox.Triple) or term.direction:
        raise InputError(f"{NAME}: cannot hold {term}, which is RDF 1.2; use infer in place of expand")
    if term.language or term.datatype.value == str(rdflib.XSD.string):
        return rdflib.Literal(term.value, lang=term.language)
    literal = rdflib.Literal(term.value, datatype=term.datatype.value, normalize=False)
    if str(literal) != term.value:  # rdflib tidies the spaces of an xsd:token, whatever it is told.
        literal = rdflib.Literal(term.value)
        literal._datatype = rdflib.URIRef(term.datatype.value)
    return literal
