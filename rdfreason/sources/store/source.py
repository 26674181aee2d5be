"""Reads the source graphs into integer columns, in bounded batches and on two threads."""

import io
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np
import pyoxigraph as ox

from rdfreason.columns.arrays import Column, joined, run_starts
from rdfreason.columns.terms import SOMETHING, Terms
from rdfreason.columns.triples import Triples
from rdfreason.errors import InputError
from rdfreason.model.concepts import Literal
from rdfreason.model.nodes import Triple, term_of, triple_of
from rdfreason.progress import advance
from rdfreason.reading.owl.vocabulary import TYPE
from rdfreason.values.spaces import value_of

if TYPE_CHECKING:
    from rdfreason.reading.files.document import Document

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


class Survey(NamedTuple):
    predicates: set[str]
    classes: set[str]
    anonymous_classes: list[ox.BlankNode]


class Source:
    """Reads triples by class or predicate. A parser has accepted those IRIs, so they are safe in a query."""

    def __init__(self, *parts: Graphs, files: Sequence["Document"] = ()) -> None:
        """Reads these graphs as one. `files` are those that this run has put into them."""
        self._parts, self._files = parts, files
        self._chosen = [set(part.chosen) for part in parts]

    def close(self) -> None:
        """Lets go of the stores, whose locks last as long as any reference to them."""
        self._parts, self._chosen = (), []

    def survey(self) -> Survey:
        predicates, classes = _in_parallel(
            partial(self._distinct, pattern) for pattern in ("?s ?x ?o", "?s a ?x")
        )
        anonymous = sorted((term for term in classes if isinstance(term, ox.BlankNode)), key=str)
        return Survey(_legal_iris(predicates), _legal_iris(classes), anonymous)

    def read(
        self,
        terms: Terms,
        classes: Iterable[str] = (),
        predicates: Iterable[str] = (),
        subjects_of: Iterable[str] = (),
    ) -> Triples:
        def links(name: str) -> tuple[str, Column, Column]:
            subjects, objects = self._columns(terms, "?s ?o", f"?s <{name}> ?o")
            return name, subjects, objects

        def subjects(name: str, target: str, number: int) -> tuple[str, Column, int]:
            return name, self._columns(terms, "?s", f"?s <{name}> {target}")[0], number

        jobs: list[Callable[[], tuple[str, Column, Column | int]]] = [
            partial(links, name) for name in predicates
        ]
        jobs += (partial(subjects, name, "?o", SOMETHING) for name in subjects_of)
        jobs += (partial(subjects, TYPE, f"<{name}>", terms.of_name(name)) for name in classes)
        triples = Triples()
        for found in _in_parallel(jobs):
            triples.add(*found)
        return triples

    def read_all(self, terms: Terms) -> Triples:
        subjects, predicates, objects = self._columns(terms, "?s ?p ?o", "?s ?p ?o")
        order = np.argsort(predicates)
        triples = Triples()
        for rows in np.split(order, run_starts(predicates[order])[1:]) if len(order) else ():
            triples.add(terms.name(predicates[rows[0]]), subjects[rows], objects[rows])
        return triples

    def read_one_graph(self, terms: Terms) -> Triples:
        """Gives all the triples of a source that is one graph.

        Name by name is twice as quick as `read_all`. The count shows whether the names covered it all.
        """
        survey = self.survey()
        triples = self.read(terms, survey.classes, survey.predicates - {TYPE})
        counts = (row[0] for part in self._parts for row in part.query("SELECT (COUNT(*) AS ?n)", "?s ?p ?o"))
        return triples if len(triples) == sum(int(count.value) for count in counts) else self.read_all(terms)

    def read_around(self, terms: Terms, individuals: Column) -> Triples:
        """Gives the triples that have one of the individuals at either end."""
        if len(terms) > 10_000 and len(individuals) > len(terms) / 10:  # One scan beats so many seeks.
            return self.read_all(terms)
        scratch = ox.Store()
        for node in terms.rdf_terms(individuals.tolist()):
            found = [*self.quads(node, None, None), *self.quads(None, None, node)]
            scratch.extend(ox.Quad(*quad.triple) for quad in found)
        return Source(Graphs(scratch, [ox.DefaultGraph()])).read_all(terms)

    def quads(self, subject: Any, predicate: Any, value: Any) -> Iterator[ox.Quad]:
        for part, chosen in zip(self._parts, self._chosen, strict=True):
            found = part.store.quads_for_pattern(subject, predicate, value)
            yield from (quad for quad in found if quad.graph_name in chosen)

    def object_of_sort(self, predicate: str, literal: bool) -> Any:
        """Gives one object of the predicate that is a literal, or else one that is a node, or None."""
        test = "FILTER(isLiteral(?o))" if literal else "FILTER(isIRI(?o) || isBlank(?o))"
        found = (
            row[0] for part in self._parts for row in part.query("SELECT ?o", f"?s <{predicate}> ?o", test)
        )
        return next(found, None)

    def iris(self) -> bytes:
        """Gives the IRI of every subject and object in angle brackets, as one text to search."""
        pattern = "{ ?x ?p ?o } UNION { ?s ?p ?x }"
        results = (part.query("SELECT DISTINCT ?x", pattern, "FILTER(isIRI(?x))") for part in self._parts)
        return b"".join(found.serialize(format=ox.QueryResultsFormat.TSV) for found in results)

    def has_files(self) -> bool:
        return bool(self._files)

    def files_holding(self, triples: Set[Triple]) -> dict[Triple, list[str]]:
        """Gives the names of this run's data files that state each triple, in whatever spelling."""
        wanted = {_by_value(triple): triple for triple in triples}
        subjects, found = {term_of(triple[0]) for triple in triples}, defaultdict(list)
        for file in self._files if triples else ():
            with suppress(InputError):  # The file may have been moved since it was loaded.
                stated = {_by_value(triple_of(quad)) for quad in file.quads() if quad.subject in subjects}
                for key in stated & wanted.keys():
                    found[wanted[key]].append(file.name)
        return found

    def _distinct(self, pattern: str) -> set[Any]:
        return {row[0] for part in self._parts for row in part.query("SELECT DISTINCT ?x", pattern)}

    def _columns(self, terms: Terms, variables: str, pattern: str) -> list[Column]:
        width, batches = len(variables.split()), []
        for part in self._parts:
            rows = _Rows(terms, width)
            part.query(f"SELECT {variables}", pattern).serialize(rows, ox.QueryResultsFormat.TSV)
            batches += rows.finish()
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


def _in_parallel(jobs: Iterable[Callable[[], T]]) -> Iterator[T]:
    """Gives the jobs' results from two threads. Oxigraph releases the GIL while it serializes results."""
    with ThreadPoolExecutor(2) as pool:
        yield from pool.map(lambda job: job(), jobs)
