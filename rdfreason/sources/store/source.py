"""Reads the source graphs into integer columns, in bounded batches and on two threads."""

import io
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
import pyoxigraph as ox

from rdfreason.columns.arrays import Column, Mask, joined
from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Triples
from rdfreason.errors import InputError
from rdfreason.model.concepts import Literal
from rdfreason.model.nodes import Triple, term_of, triple_of
from rdfreason.progress import advance
from rdfreason.reading.owl.vocabulary import TYPE
from rdfreason.sources.source import Source, Survey
from rdfreason.sources.tables.table import Table, as_triples, rows_of, stacked
from rdfreason.values.spaces import value_of

if TYPE_CHECKING:
    from rdfreason.reading.files.document import DataDocument

S = TypeVar("S")
T = TypeVar("T")
GraphName = ox.NamedNode | ox.BlankNode | ox.DefaultGraph

_BATCH_BYTES = 2**21
_MOST_GRAPHS_LISTED = 32


@dataclass(frozen=True)
class Graphs:
    """Some graphs of one store. `others` are its other named graphs."""

    store: ox.Store
    chosen: Sequence[GraphName]
    others: Sequence[GraphName] = ()

    def query(self, head: str, pattern: str, tail: str = "") -> Any:
        # Oxigraph seeks in each listed graph in turn, so for many one scan of all is quicker.
        is_all_but_a_few = 0 < len(self.others) <= _MOST_GRAPHS_LISTED < len(self.chosen)
        if is_all_but_a_few and ox.DefaultGraph() in self.chosen:
            named = f"GRAPH ?graph {{ {pattern} }} FILTER(?graph NOT IN ({', '.join(map(str, self.others))}))"
            return self.store.query(f"{head} {{ {{ {pattern} }} UNION {{ {named} }} {tail} }}")
        return self.store.query(f"{head} {{ {pattern} {tail} }}", default_graph=list(self.chosen))


class StoreSource(Source):
    """Reads triples by class or predicate. A parser has accepted those IRIs, so they are safe in a query."""

    def __init__(
        self, *parts: Graphs, files: Sequence["DataDocument"] = (), terms: Terms | None = None
    ) -> None:
        """Reads these graphs as one. `files` are those that this run has put into them."""
        super().__init__(Terms() if terms is None else terms)
        self._parts, self._files = parts, files
        self._chosen = [set(part.chosen) for part in parts]

    def close(self) -> None:
        """Lets go of the stores, whose locks last as long as any reference to them."""
        super().close()
        self._parts, self._chosen = (), []

    def read_all(self) -> Triples:
        return as_triples(rows_of(*self._columns("?s ?p ?o", "?s ?p ?o")), self.terms)

    def read_one_graph(self) -> Triples:
        """Gives all the triples of a source that is one graph.

        Name by name is twice as quick as `read_all`. The count shows whether the names covered it all.
        """
        triples = self.read(self.survey.classes, self.survey.predicates - {TYPE})
        counts = (row[0] for part in self._parts for row in part.query("SELECT (COUNT(*) AS ?n)", "?s ?p ?o"))
        return triples if len(triples) == sum(int(count.value) for count in counts) else self.read_all()

    def as_table(self) -> Table:
        found = []
        for part in self._parts:
            if ox.DefaultGraph() in part.chosen:
                found.append(rows_of(*self._rows(part.store.query("SELECT ?s ?p ?o { ?s ?p ?o }"))))
            if named := [graph for graph in part.chosen if not isinstance(graph, ox.DefaultGraph)]:
                query = "SELECT ?s ?p ?o ?g { GRAPH ?g { ?s ?p ?o } }"
                subjects, predicates, objects, graphs = self._rows(
                    part.store.query(query, named_graphs=named)
                )
                found.append(rows_of(subjects, predicates, objects, graphs))
        return Table(self.terms, stacked(found))

    def read_around(self, individuals: Column) -> Triples:
        terms = self.terms
        if len(terms) > 10_000 and len(individuals) > len(terms) / 10:  # One scan beats so many seeks.
            return self.read_all()
        scratch = ox.Store()
        for node in terms.rdf_terms(individuals.tolist()):
            found = [*self.quads(node, None, None), *self.quads(None, None, node)]
            scratch.extend(ox.Quad(*quad.triple) for quad in found)
        return StoreSource(Graphs(scratch, [ox.DefaultGraph()]), terms=terms).read_all()

    def mentions(self, individuals: Column) -> Mask:
        is_read = np.zeros(len(self.terms), bool)
        for members in self._members.values():
            is_read[members] = True
        for name, subjects, objects in (
            each for read in self._links.values() for each in read.by_predicate()
        ):
            is_read[subjects] = True
            is_read[objects] |= name != TYPE

        def is_stored(node: object) -> bool:
            links = (quad for quad in self.quads(None, None, node) if quad.predicate.value != TYPE)
            return any(True for _ in self.quads(node, None, None)) or any(True for _ in links)

        found = is_read[individuals]
        if self.survey.predicates:
            found[~found] = list(map(is_stored, self.terms.rdf_terms(individuals[~found].tolist())))
        return found

    def quads(self, subject: Any, predicate: Any, value: Any) -> Iterator[ox.Quad]:
        for part, chosen in zip(self._parts, self._chosen, strict=True):
            found = part.store.quads_for_pattern(subject, predicate, value)
            yield from (quad for quad in found if quad.graph_name in chosen)

    def object_of_sort(self, predicate: str, literal: bool) -> Any:
        test = "FILTER(isLiteral(?o))" if literal else "FILTER(isIRI(?o) || isBlank(?o))"
        found = (
            row[0] for part in self._parts for row in part.query("SELECT ?o", f"?s <{predicate}> ?o", test)
        )
        return next(found, None)

    def _iris(self) -> bytes:
        pattern = "{ ?x ?p ?o } UNION { ?s ?p ?x }"
        results = (part.query("SELECT DISTINCT ?x", pattern, "FILTER(isIRI(?x))") for part in self._parts)
        return b"".join(found.serialize(format=ox.QueryResultsFormat.TSV) for found in results)

    def has_graph(self, graph: ox.NamedNode) -> bool:
        return any(graph in chosen for chosen in self._chosen)

    def has_files(self) -> bool:
        return bool(self._files)

    def files_holding(self, triples: Set[Triple]) -> dict[Triple, list[str]]:
        """Reads the files again, and compares by value, since the store rewrites literals."""
        wanted = {_by_value(triple): triple for triple in triples}
        subjects, found = {term_of(triple[0]) for triple in triples}, defaultdict(list)
        for file in self._files if triples else ():
            with suppress(InputError):  # The file may have been moved since it was loaded.
                stated = {_by_value(triple_of(quad)) for quad in file.quads() if quad.subject in subjects}
                for key in stated & wanted.keys():
                    found[wanted[key]].append(file.name)
        return found

    def _survey(self) -> Survey:
        predicates, classes = _in_parallel(self._distinct, ("?s ?x ?o", "?s a ?x"))
        anonymous = sorted((term for term in classes if isinstance(term, ox.BlankNode)), key=str)
        return Survey(_legal_iris(predicates), _legal_iris(classes), anonymous)

    def _read_members(self, classes: Sequence[str]) -> Iterator[Column]:
        return _in_parallel(lambda name: self._columns("?s", f"?s a <{name}>")[0], classes)

    def _read_links(self, links: Sequence[tuple[str, bool]]) -> Iterator[tuple[Column, Column | None]]:
        def read(link: tuple[str, bool]) -> tuple[Column, Column | None]:
            name, has_objects = link
            columns = self._columns("?s ?o" if has_objects else "?s", f"?s <{name}> ?o")
            return columns[0], columns[1] if has_objects else None

        return _in_parallel(read, links)

    def _distinct(self, pattern: str) -> set[Any]:
        return {row[0] for part in self._parts for row in part.query("SELECT DISTINCT ?x", pattern)}

    def _columns(self, variables: str, pattern: str) -> list[Column]:
        parts = [self._rows(part.query(f"SELECT {variables}", pattern)) for part in self._parts]
        return parts[0] if len(parts) == 1 else list(map(joined, zip(*parts, strict=True)))

    def _rows(self, solutions: Any) -> list[Column]:
        width = len(solutions.variables)
        solutions.serialize(rows := _Rows(self.terms, width), ox.QueryResultsFormat.TSV)
        batches = rows.finish()
        return [joined(batch[i::width] for batch in batches) for i in range(width)]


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


def _by_value(triple: Triple) -> tuple[str, str, object]:
    """Gives the triple with a literal's value for the literal, since the store rewrites literals."""
    subject, predicate, target = triple
    return subject, predicate, value_of(target) if isinstance(target, Literal) else target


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
    with ThreadPoolExecutor(2) as pool:
        yield from pool.map(job, items)
