"""Data files on their way into a store: as a stream of quads, or as columns to compare with the store's."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import chain, groupby
from operator import attrgetter

import numpy as np
import pyoxigraph as ox

from rdfreason.columns.arrays import distinct
from rdfreason.columns.terms import Terms
from rdfreason.errors import InputError
from rdfreason.progress import advance
from rdfreason.reading.files.document import DataDocument
from rdfreason.sources.store.base import is_ours
from rdfreason.sources.store.change import Part, batches, number_of_graph, parts_of
from rdfreason.sources.store.graphs import GraphName
from rdfreason.sources.store.names import graph_meant
from rdfreason.sources.store.records import DataGraph
from rdfreason.sources.tables.reading import rows_of_document
from rdfreason.sources.tables.table import DEFAULT_GRAPH, GRAPH, OBJECT, SUBJECT, Rows, stacked

_DIGITS = 24


class Incoming:
    """`count`, `graphs` and the prefixes are known once the files have been read."""

    def __init__(self, documents: Sequence[DataDocument], graph: str | None, ours: set[str]) -> None:
        """Sends the triples of the files' default graphs to `graph`, and refuses the graphs `ours`."""
        self.documents, self._ours, self.target = documents, ours, target_of_data(graph, ours)
        self.count = 0
        self.graphs: dict[str, set[GraphName]] = {document.name: set() for document in documents}
        self.with_blank_nodes: dict[GraphName, set[str]] = {}
        """For each graph of `parts`, the digests of the files that give it blank nodes."""

    def quads(self) -> Iterator[ox.Quad]:
        return chain.from_iterable(self._runs_of_one_graph())

    def parts(self, terms: Terms, in_any_labels: Collection[str] = (), known: int = 0) -> list[Part]:
        """Gives each graph's triples as a store spells them.

        That is quicker where labels do not matter, and if the first `known` terms have come from a store.
        """
        found = []
        for document in self.documents:
            label = f"b{digest_of(document)}" if document.name in in_any_labels else None
            found.append(rows := rows_of_document(document, terms, label))
            rows[GRAPH, rows[GRAPH] == DEFAULT_GRAPH] = number_of_graph(self.target, terms)
            is_blank = terms.are_blank(rows[SUBJECT]) | terms.have_blank_nodes(rows[OBJECT])
            for graph in _graphs(rows[GRAPH], terms):
                self._note(document, graph)
            for graph in _graphs(rows[GRAPH][is_blank], terms):
                self.with_blank_nodes.setdefault(graph, set()).add(digest_of(document))
            self.count += rows.shape[1]
        return parts_of(as_stored_rows(stacked(found), terms, known), terms)

    def prefixes(self) -> dict[str, str]:
        return recordable(
            {name: iri for document in self.documents for name, iri in document.prefixes.items()}
        )

    def _runs_of_one_graph(self) -> Iterator[list[ox.Quad]]:
        for document in self.documents:
            for graph, run in groupby(document.quads(), attrgetter("graph_name")):
                if graph != self.target and graph == ox.DefaultGraph():
                    graph = self.target
                    run = (ox.Quad(q.subject, q.predicate, q.object, self.target) for q in run)
                self._note(document, graph)
                for batch in batches(run):
                    self.count += len(batch)
                    advance(len(batch), "triples")
                    yield batch

    def _note(self, document: DataDocument, graph: GraphName) -> None:
        if is_ours(graph, self._ours):
            raise InputError(f"{document.name}: has triples in {graph}, which is written by rdfreason")
        self.graphs[document.name].add(graph)


def target_of_data(graph: str | None, ours: set[str]) -> DataGraph:
    if is_ours(target := graph_meant("default" if graph is None else graph), ours):
        raise InputError(f"{target} is written by rdfreason; load the data into another graph")
    return target


def digest_of(document: DataDocument) -> str:
    return shortened(document.digest())


def shortened(digest: str) -> str:
    return digest[:_DIGITS]


def recordable(prefixes: dict[str, str]) -> dict[str, str]:
    return {name: iri for name, iri in prefixes.items() if re.fullmatch(r"([A-Za-z][\w-]*)?", name, re.ASCII)}


def as_stored_rows(rows: Rows, terms: Terms, known: int = 0) -> Rows:
    """Respells the objects in place. The first `known` terms have come from a store."""
    doubtful = distinct(rows[OBJECT][(rows[OBJECT] >= known) & ~terms.are_individuals(rows[OBJECT])])
    if ((stored := terms.as_stored(doubtful)) != doubtful).any():
        respelt = np.arange(len(terms), dtype=np.int32)
        respelt[doubtful] = stored
        rows[OBJECT] = respelt[rows[OBJECT]]
    return rows


def _graphs(column: Rows, terms: Terms) -> Iterator[GraphName]:
    numbers = distinct(column)
    yield from [ox.DefaultGraph()] if DEFAULT_GRAPH in numbers else ()
    yield from terms.rdf_terms(numbers[numbers != DEFAULT_GRAPH].tolist())  # type: ignore[misc]
