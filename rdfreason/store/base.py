"""What a store on disk and a store behind a server have in common."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import pyoxigraph as ox

from rdfreason.errors import InputError
from rdfreason.files.document import Document
from rdfreason.store.change import Change
from rdfreason.store.names import INFERRED, graph_named, is_internal
from rdfreason.store.records import RECORDS_QUERY, Record, records_from
from rdfreason.store.source import GraphName, Graphs


class Store(ABC):
    name: str
    keeps_blank_nodes: bool
    """Whether a triple can be written about a blank node that is already there."""

    @abstractmethod
    def readable(self) -> ox.Store:
        """The store itself, or a copy of it as it was at one moment."""

    @abstractmethod
    def select(self, query: str) -> list[tuple[Any, ...]]: ...

    @abstractmethod
    def update(self, operations: Sequence[str]) -> None:
        """All of them or none."""

    @abstractmethod
    def insert(self, quads: Iterable[ox.Quad]) -> None: ...

    @abstractmethod
    def switch(self, change: Change) -> None:
        """Apply the change and its record in one step."""

    def records(self) -> list[Record]:
        return records_from(self.select(RECORDS_QUERY))

    def load(self, documents: Sequence[Document], graph: str | None = None) -> int:
        """Returns the number of triples read."""
        counted = 0

        def counting(quads: Iterator[ox.Quad]) -> Iterator[ox.Quad]:
            nonlocal counted
            for counted, quad in enumerate(quads, 1):  # noqa: B007
                yield quad

        self.insert(counting(placed(documents, graph, self.own_graphs())))
        return counted

    def size(self, graph: str) -> int:
        return int(self.select(f"SELECT (COUNT(*) AS ?n) {{ GRAPH <{graph}> {{ ?s ?p ?o }} }}")[0][0].value)

    def own_graphs(self) -> set[str]:
        return {INFERRED, *(record.graph for record in self.records())}

    def sources(self, wanted: Sequence[str], ours: set[str], extra: ox.Store | None = None) -> list[Graphs]:
        """The `wanted` graphs, or else all that are not ours. `extra` counts as a part of the store."""
        stores = [self.readable(), *([extra] if extra is not None else [])]
        present = [list(store.named_graphs()) for store in stores]
        named: set[GraphName] = {graph_named(iri) for iri in wanted if iri != "default"}
        for graph in named:
            if is_ours(graph, ours):
                raise InputError(f"{graph} is written by rdfreason, and is never read as input")
            if not any(graph in graphs for graphs in present):
                raise InputError(f"{self.name}: has no graph {graph}")
        parts = []
        for store, graphs in zip(stores, present, strict=True):
            is_chosen = {graph: graph in named if wanted else not is_ours(graph, ours) for graph in graphs}
            default = [ox.DefaultGraph()] if not wanted or "default" in wanted else []
            others = [] if wanted else [graph for graph in graphs if not is_chosen[graph]]
            parts.append(Graphs(store, [*default, *filter(is_chosen.get, graphs)], others))
        return parts


def is_ours(graph: GraphName, ours: set[str]) -> bool:
    return isinstance(graph, ox.NamedNode) and (graph.value in ours or is_internal(graph.value))


def placed(documents: Sequence[Document], graph: str | None, ours: set[str]) -> Iterator[ox.Quad]:
    """The documents' quads, with `graph` in place of the default graph."""
    default = ox.DefaultGraph()
    target = None if graph in (None, "default") else graph_named(str(graph))
    if target and is_ours(target, ours):
        raise InputError(f"{target} is written by rdfreason; load the data into another graph")
    for document in documents:
        allowed: GraphName = default
        for quad in document.quads():
            if (own := quad.graph_name) != allowed:
                if is_ours(own, ours):
                    raise InputError(f"{document.name}: has triples in {own}, which is written by rdfreason")
                allowed = own
            yield (
                ox.Quad(quad.subject, quad.predicate, quad.object, target)
                if target and own == default
                else quad
            )
