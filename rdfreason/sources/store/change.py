"""What one atomic step does to a store, and its triples as text and as quads."""

import io
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice
from typing import Any, TypeVar

import numpy as np
import pyoxigraph as ox

from rdfreason.columns.arrays import Column, distinct
from rdfreason.columns.long_literals import parsed
from rdfreason.columns.terms import Terms, token_of
from rdfreason.columns.triples import Triples
from rdfreason.progress import counting_lines
from rdfreason.sources.store.checksums import Total, total_of_data
from rdfreason.sources.store.graphs import GraphName
from rdfreason.sources.store.records import Entry, amendment, deletion, insertion
from rdfreason.sources.tables.table import DEFAULT_GRAPH, GRAPH, Rows, as_rows, as_triples

T = TypeVar("T")

_ROWS = 20_000


@dataclass(frozen=True)
class Part:
    """Some triples of one graph."""

    graph: GraphName
    terms: Terms
    triples: Triples

    def __len__(self) -> int:
        return len(self.triples)

    @cached_property
    def total(self) -> Total:
        """Gives what they add to the record of a graph of data."""
        return total_of_data(self.triples, self.terms, self.graph)

    def with_triples(self, triples: Triples) -> "Part":
        return Part(self.graph, self.terms, triples)

    def of_predicate(self, name: str) -> "Part":
        return self.with_triples(self.triples.of_names((), [name]))

    def where(self, answers: Iterable[bool]) -> "Part":
        """Takes an answer for each of its `quads`."""
        rest = iter(answers)
        return self.with_triples(self.triples.where(lambda _, s, __: np.fromiter(rest, bool, len(s))))

    def rows(self) -> Rows:
        rows = as_rows(self.triples, self.terms).copy()
        rows[GRAPH] = number_of_graph(self.graph, self.terms)
        return rows

    def split(self, some: Triples) -> tuple["Part", "Part"]:
        """Gives these of its triples, and the rest."""
        return self.with_triples(some), self.with_triples(self.triples - some)

    def split_blank(self) -> tuple["Part", "Part"]:
        """Gives the triples that have a blank node, and the rest."""
        return self.split(about_blank_nodes(self.triples, self.terms))

    def quads(self) -> Iterator[ox.Quad]:
        start = b"{\n" if isinstance(self.graph, ox.DefaultGraph) else f"{self.graph} {{\n".encode()
        chunks = counting_lines(turtle(self.triples, self.terms))
        return chain.from_iterable(parsed(start + chunk + b"}", ox.RdfFormat.TRIG) for chunk in chunks)


@dataclass(frozen=True)
class Change:
    added: Sequence[Part] = ()
    removed: Sequence[Part] = ()
    entries: Sequence[Entry] = ()
    earlier: Sequence[Entry] = ()
    """The entries that the new ones replace, oldest first."""
    standing: Sequence[Entry] = ()
    """The entries of the graphs that were compared, and need no change."""
    graph_operations: Sequence[str] = ()
    """SPARQL that creates or drops whole graphs. Only a store that this process holds open takes any."""

    def __len__(self) -> int:
        return sum(map(len, (*self.added, *self.removed)))

    def __or__(self, other: "Change") -> "Change":
        return Change(
            [*self.added, *other.added],
            [*self.removed, *other.removed],
            [*self.entries, *other.entries],
            [*self.earlier, *other.earlier],
            [*self.standing, *other.standing],
            [*self.graph_operations, *other.graph_operations],
        )

    def only_adds(self) -> bool:
        return not any(self.removed) and not self.graph_operations

    def entry_operations(self) -> list[str]:
        """An entry that keeps its IRI is amended in place."""
        earlier = {entry.iri: entry for entry in self.earlier}
        amended = [
            amendment(earlier.pop(e.iri), e) if e.iri in earlier else insertion([e]) for e in self.entries
        ]
        return [deletion(earlier.values()), *amended] if earlier else amended


def number_of_graph(graph: GraphName, terms: Terms) -> int:
    return DEFAULT_GRAPH if isinstance(graph, ox.DefaultGraph) else terms.numbers([token_of(graph)]).item()


def parts_of(rows: Rows, terms: Terms) -> list[Part]:
    """Gives the triples of each graph, in the order of the graphs' names."""
    graphs = distinct(rows[GRAPH])
    if len(graphs) > 1:
        rows = rows.take(np.argsort(rows[GRAPH]), axis=1)
    names: list[Any] = terms.rdf_terms(graphs[graphs != DEFAULT_GRAPH].tolist())
    names[:0] = [ox.DefaultGraph()] * (len(graphs) - len(names))
    pieces = np.split(rows, rows[GRAPH].searchsorted(graphs[1:]), axis=1)
    parts = (Part(name, terms, as_triples(piece, terms)) for name, piece in zip(names, pieces, strict=False))
    return sorted(parts, key=lambda part: str(part.graph))


def in_graph(graph: GraphName, pattern: str) -> str:
    return f"GRAPH {graph} {{ {pattern} }}" if isinstance(graph, ox.NamedNode) else pattern


def data_operation(verb: str, parts: Iterable[Part]) -> str:
    """Gives one INSERT DATA or DELETE DATA for all the parts, within which blank nodes are shared."""
    texts = (in_graph(p.graph, b"".join(turtle(p.triples, p.terms)).decode()) for p in parts if len(p))
    return f"{verb} DATA {{ {' '.join(texts)} }}"


def batches(items: Iterable[T], size: int = _ROWS) -> Iterator[list[T]]:
    rest = iter(items)
    return iter(lambda: list(islice(rest, size)), [])


def turtle(triples: Triples, terms: Terms, predicate_prefix: str = "") -> Iterator[bytes]:
    """Gives the triples as Turtle, one to a line, in chunks."""

    def written(column: Column) -> list[bytes]:
        numbers, places = np.unique(column, return_inverse=True)
        return list(map(terms.written(numbers.tolist()).__getitem__, places.tolist()))

    for predicate, subjects, objects in triples.by_predicate():
        middle = b" %s " % terms.written([terms.of_name(predicate_prefix + predicate)])[0]
        for start in range(0, len(subjects), _ROWS):
            ends = (written(column[start : start + _ROWS]) for column in (subjects, objects))
            yield b" .\n".join(map(middle.join, zip(*ends, strict=True))) + b" .\n"


def lines_of(part: Part, predicate_prefix: str = "") -> Iterator[bytes]:
    return chain.from_iterable(map(io.BytesIO, turtle(part.triples, part.terms, predicate_prefix)))


def is_legal(text: bytes) -> bool:
    """Says whether a strict parser accepts this Turtle.

    A store that was loaded leniently can hold IRIs that SPARQL refuses, or resolves against a base.
    """
    try:
        deque(parsed(text, ox.RdfFormat.TURTLE, lenient=False), maxlen=0)
    except SyntaxError:
        return False
    return True


def about_blank_nodes(triples: Triples, terms: Terms) -> Triples:
    return triples.where(lambda _, s, objects: terms.are_blank(s) | terms.have_blank_nodes(objects))
