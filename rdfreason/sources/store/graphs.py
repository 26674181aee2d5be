"""Reads some graphs of a store into integer columns, in bounded batches and on two threads."""

import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeVar

import pyoxigraph as ox

from rdfreason.columns.arrays import Column, joined
from rdfreason.columns.terms import SOMETHING, Terms
from rdfreason.columns.triples import Triples
from rdfreason.errors import InputError
from rdfreason.progress import advance
from rdfreason.reading.owl.vocabulary import TYPE
from rdfreason.sources.source import Survey
from rdfreason.sources.tables.table import Rows, as_triples, rows_of, stacked

S = TypeVar("S")
T = TypeVar("T")
GraphName = ox.NamedNode | ox.BlankNode | ox.DefaultGraph

MOST_GRAPHS_LISTED = 32
_BATCH_BYTES = 2**21
_LARGE = 50_000


@dataclass(frozen=True)
class Graphs:
    """Some graphs of one store, read as their union. `others` are its other named graphs.

    A parser has accepted the names of classes and predicates, so they are safe in a query.
    """

    store: ox.Store
    terms: Terms
    chosen: Sequence[GraphName]
    others: Sequence[GraphName] = ()

    def survey(self) -> Survey:
        def distinct(pattern: str) -> set[Any]:
            return {row[0] for row in self._query("SELECT DISTINCT ?x", pattern)}

        return survey_of(*_in_parallel(distinct, ("?s ?x ?o", "?s a ?x")))

    def size(self) -> int:
        (row,) = self._query("SELECT (COUNT(*) AS ?n)", "?s ?p ?o")
        return int(row[0].value)

    def read(self, classes: Iterable[str], predicates: Iterable[str]) -> Triples:
        def members(name: str) -> list[Column]:
            return self._columns("?s", f"?s a <{name}>")

        def links(name: str) -> list[Column]:
            return self._columns("?s ?o", f"?s <{name}> ?o")

        classes, predicates, triples = sorted(classes), sorted(predicates), Triples()
        for name, (subjects,) in zip(classes, _in_parallel(members, classes), strict=True):
            triples.add(TYPE, subjects, self.terms.of_name(name))
        for name, pairs in zip(predicates, _in_parallel(links, predicates), strict=True):
            triples.add(name, *pairs)
            triples.keys(name)  # Sorting now lets go of the columns.
        return triples

    def read_subjects(self, predicates: Iterable[str]) -> Triples:
        """Gives their triples with `SOMETHING` for each object."""
        names, triples = sorted(predicates), Triples()
        columns = _in_parallel(lambda name: self._columns("?s", f"?s <{name}> ?o")[0], names)
        for name, subjects in zip(names, columns, strict=True):
            triples.add(name, subjects, SOMETHING)
            triples.keys(name)
        return triples

    def read_all(self) -> Triples:
        """Name by name is twice as quick for a large graph. The count shows whether the names cover it."""
        if len(self.chosen) == 1 and (size := self.size()) > _LARGE:
            predicates, classes, _ = self.survey()
            if len(triples := self.read(classes, predicates - {TYPE})) == size:
                return triples
        return as_triples(rows_of(*self._columns("?s ?p ?o", "?s ?p ?o")), self.terms)

    def rows(self) -> Rows:
        """Gives all the quads, with their graphs."""
        found = []
        if ox.DefaultGraph() in self.chosen:
            found.append(rows_of(*self._numbered(self.store.query("SELECT ?s ?p ?o { ?s ?p ?o }"))))
        if named := [graph for graph in self.chosen if not isinstance(graph, ox.DefaultGraph)]:
            query = "SELECT ?s ?p ?o ?g { GRAPH ?g { ?s ?p ?o } }"
            found.append(rows_of(*self._numbered(self.store.query(query, named_graphs=named))))
        return stacked(found)

    def objects_of_sort(self, predicate: str, literal: bool) -> Iterator[tuple[Any, Any]]:
        """Gives the subject and the object of each triple whose object is a literal, or else a node."""
        test = "FILTER(isLiteral(?o))" if literal else "FILTER(isIRI(?o) || isBlank(?o))"
        return ((row[0], row[1]) for row in self._query("SELECT ?s ?o", f"?s <{predicate}> ?o", test))

    def iris(self) -> bytes:
        found = self._query("SELECT DISTINCT ?x", "{ ?x ?p ?o } UNION { ?s ?p ?x }", "FILTER(isIRI(?x))")
        return found.serialize(format=ox.QueryResultsFormat.TSV)

    def _query(self, head: str, pattern: str, tail: str = "") -> Any:
        # Oxigraph seeks in each listed graph in turn, so for many one scan of all is quicker.
        is_all_but_a_few = 0 < len(self.others) <= MOST_GRAPHS_LISTED < len(self.chosen)
        if is_all_but_a_few and not any(isinstance(graph, ox.BlankNode) for graph in self.others):
            named = f"GRAPH ?graph {{ {pattern} }} FILTER(?graph NOT IN ({', '.join(map(str, self.others))}))"
            default = f"{{ {pattern} }} UNION" if ox.DefaultGraph() in self.chosen else ""
            return self.store.query(f"{head} {{ {default} {{ {named} }} {tail} }}")
        return self.store.query(f"{head} {{ {pattern} {tail} }}", default_graph=list(self.chosen))

    def _columns(self, variables: str, pattern: str) -> list[Column]:
        return self._numbered(self._query(f"SELECT {variables}", pattern))

    def _numbered(self, solutions: Any) -> list[Column]:
        width = len(solutions.variables)
        solutions.serialize(rows := _Rows(self.terms, width), ox.QueryResultsFormat.TSV)
        batches = rows.finish()
        return [joined(batch[i::width] for batch in batches) for i in range(width)]


def survey_of(predicates: Iterable[Any], classes: Iterable[Any]) -> Survey:
    classes = list(classes)
    anonymous = sorted((term for term in classes if isinstance(term, ox.BlankNode)), key=str)
    return Survey(_legal_iris(predicates), _legal_iris(classes), anonymous)


class _Rows(io.RawIOBase):
    """A file for TSV results, which numbers the terms a batch at a time."""

    def __init__(self, terms: Terms, width: int) -> None:
        self._terms, self._width = terms, width
        self._buffer, self._has_header = bytearray(), True
        self._batches: list[Column] = []

    def write(self, chunk: Any) -> int:
        self._buffer += chunk
        if len(self._buffer) > _BATCH_BYTES:
            self._number_whole_lines()
        return len(chunk)

    def finish(self) -> list[Column]:
        self._number_whole_lines()
        return self._batches

    def _number_whole_lines(self) -> None:
        end = self._buffer.rfind(b"\n") + 1
        start = self._buffer.find(b"\n") + 1 if self._has_header else 0
        text = bytes(self._buffer[start:end])
        del self._buffer[:end]
        self._has_header = False
        tokens = text.replace(b"\t", b"\n").split(b"\n")[:-1]
        if len(tokens) != self._width * text.count(b"\n"):
            raise InputError("the store holds an IRI with a tab or a line break in it, which is not RDF")
        self._batches.append(self._terms.numbers(tokens))
        self._terms.pack_if_many()
        advance(len(tokens) // self._width, "triples")


def _legal_iris(found: Iterable[Any]) -> set[str]:
    """Gives the legal IRIs among the terms. A store that was loaded leniently can hold others."""
    legal = set()
    for term in found:
        if isinstance(term, ox.NamedNode):
            with suppress(ValueError):
                legal.add(ox.NamedNode(term.value).value)
    return legal


def _in_parallel(job: Callable[[S], T], items: Sequence[S]) -> Iterator[T]:
    """Gives the job's results from two threads. Oxigraph releases the GIL while it serializes results."""
    if len(items) < 2:
        yield from map(job, items)
        return
    with ThreadPoolExecutor(2) as pool:
        yield from pool.map(job, items)
