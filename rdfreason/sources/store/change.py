"""What one atomic step does to a store, and its triples as text and as quads."""

import io
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import TypeVar

import numpy as np
import pyoxigraph as ox

from rdfreason.columns.arrays import Column
from rdfreason.columns.long_literals import parsed
from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Triples
from rdfreason.progress import counting_lines
from rdfreason.sources.store.records import DataGraph, Entry, deletion, insertion

T = TypeVar("T")

_ROWS = 20_000


@dataclass(frozen=True)
class Part:
    """Some triples of one graph."""

    graph: DataGraph
    terms: Terms
    triples: Triples

    def __len__(self) -> int:
        return len(self.triples)

    def split(self, some: Triples) -> tuple["Part", "Part"]:
        """Gives these of its triples, and the rest."""
        return Part(self.graph, self.terms, some), Part(self.graph, self.terms, self.triples - some)

    def split_blank(self) -> tuple["Part", "Part"]:
        """Gives the triples that have a blank node, and the rest."""
        return self.split(about_blank_nodes(self.triples, self.terms))

    def quads(self) -> Iterator[ox.Quad]:
        start = b"<%s> {\n" % self.graph.value.encode() if isinstance(self.graph, ox.NamedNode) else b"{\n"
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

    def __len__(self) -> int:
        return sum(map(len, (*self.added, *self.removed)))

    def __or__(self, other: "Change") -> "Change":
        return Change(
            [*self.added, *other.added],
            [*self.removed, *other.removed],
            [*self.entries, *other.entries],
            [*self.earlier, *other.earlier],
            [*self.standing, *other.standing],
        )

    def only_adds(self) -> bool:
        return not any(self.removed)

    def entry_operations(self) -> list[str]:
        return [deletion(self.earlier), insertion(self.entries)]


def in_graph(graph: DataGraph, pattern: str) -> str:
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
    used = triples.used_terms(terms)
    is_blank = np.zeros(len(terms), bool)
    is_blank[used] = terms.have_blank_nodes(used)
    return triples.where(lambda _, subjects, objects: is_blank[subjects] | is_blank[objects])
