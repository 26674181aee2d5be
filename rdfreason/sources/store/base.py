"""What a store on disk and a store behind a server have in common."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from typing import Any

import pyoxigraph as ox

from rdfreason.errors import InputError
from rdfreason.model.nodes import usable_prefixes
from rdfreason.sources.store.change import Change
from rdfreason.sources.store.names import CLAIM, INFERRED, IS_STAGING, META, graph_named, is_internal
from rdfreason.sources.store.records import DataGraph, E, Entry, Prefixes, Record, entries_from, entries_query
from rdfreason.sources.store.source import GraphName, Graphs


class Store(ABC):
    name: str
    is_new = False
    """Whether there was no store in its place before it was opened."""
    keeps_blank_nodes: bool
    """Whether a triple can be written about a blank node that is already there."""

    @cached_property
    def left_behind(self) -> list[str]:
        """Gives the staging graphs as of the first asking, or of the end of a switch on a server."""
        return self.staging_graphs()

    @abstractmethod
    def readable(self) -> ox.Store:
        """Gives the store itself, or a copy of it as it was at one moment."""

    @abstractmethod
    def select(self, query: str) -> list[tuple[Any, ...]]: ...

    @abstractmethod
    def update(self, operations: Sequence[str]) -> None:
        """Carries out all of these SPARQL operations, or none."""

    @abstractmethod
    def insert(self, quads: Iterable[ox.Quad]) -> None: ...

    @abstractmethod
    def switch(self, change: Change) -> None:
        """Applies the change and its entries in one step. Nothing may be asked of the store afterwards."""

    @abstractmethod
    def why_one_transaction(self, change: Change) -> str | None:
        """Gives the reason why the change would need memory in proportion to its size, if it would."""

    @abstractmethod
    def occupied(self, graphs: Iterable[DataGraph]) -> set[DataGraph]:
        """Gives those of the graphs that hold a triple."""

    @abstractmethod
    def lacking(self, quads: Sequence[ox.Quad]) -> list[ox.Quad]:
        """Gives those of the quads that `insert` would add."""

    @abstractmethod
    def empty(self, record: Record) -> None:
        """Removes the triples of a graph whose record is marked as unfinished, a batch at a time."""

    def update_alone(self, graphs: Iterable[DataGraph], operations: Sequence[str]) -> None:
        """Carries out the operations at a moment when no other run is switching one of the graphs."""
        self.update(operations)

    def without_copies(self, quads: Iterable[ox.Quad]) -> Iterable[ox.Quad]:
        """Leaves out what the store has under other blank nodes, if it renames those that it is given."""
        return quads

    def warnings(self) -> list[str]:
        """Gives what a run that writes should tell its user of the store."""
        return []

    def entries(self, kind: type[E]) -> list[E]:
        return entries_from(kind, self.select(entries_query(kind)))

    def entries_as_read(self, kind: type[E]) -> list[E]:
        """Gives the entries as of the moment that `readable` shows."""
        return entries_from(kind, self.readable().query(entries_query(kind)))  # type: ignore[arg-type]

    def has_entry(self, entry: Entry) -> bool:
        return bool(self.select(f"SELECT ?p {{ GRAPH <{META}> {{ <{entry.iri}> ?p ?o }} }} LIMIT 1"))

    def records(self) -> list[Record]:
        return self.entries(Record)

    def prefixes(self) -> dict[str, str]:
        """Gives the prefixes of the last runs' ontologies, and then those of the files that were loaded.

        Where two loads differ, the later one stands.
        """
        declared = [entry.namespaces for entry in self.entries(Prefixes)]
        declared += (record.prefixes for record in sorted(self.records(), key=lambda record: record.time))
        return usable_prefixes({name: iri for each in declared for name, iri in each.items()})

    def size(self, graph: str) -> int:
        return int(self.select(f"SELECT (COUNT(*) AS ?n) {{ GRAPH <{graph}> {{ ?s ?p ?o }} }}")[0][0].value)

    def staging_graphs(self) -> list[str]:
        """Gives those that hold a change. A claim is none of them, since it ends by itself."""
        rows = self.select(f"SELECT ?g {{ GRAPH ?g {{ }} {IS_STAGING} }}")
        return sorted(graph.value for (graph,) in rows if not graph.value.endswith(CLAIM))

    def own_graphs(self) -> set[str]:
        return {INFERRED, *(record.graph for record in self.records())}

    def sources(
        self,
        wanted: Sequence[str],
        ours: set[str],
        extra: ox.Store | None = None,
        replaced: Collection[DataGraph] = (),
    ) -> list[Graphs]:
        """Gives the `wanted` graphs, or else all that are not ours.

        `extra` counts as a part of the store, and the `replaced` graphs are read from it alone.
        """
        stores = [self.readable(), *([extra] if extra is not None else [])]
        present = [list(store.named_graphs()) for store in stores]
        named: set[GraphName] = {graph_named(iri) for iri in wanted if iri != "default"}
        for graph in named:
            if is_ours(graph, ours):
                raise InputError(f"{graph} is written by rdfreason, and is never read as input")
            if not any(graph in graphs for graphs in present):
                raise InputError(f"{self.name}: has no graph {graph}")
        parts = []
        for store, graphs, hidden in zip(stores, present, (replaced, ()), strict=False):
            chosen: list[GraphName] = [ox.DefaultGraph()] if not wanted or "default" in wanted else []
            chosen += (graph for graph in graphs if (graph in named if wanted else not is_ours(graph, ours)))
            chosen = [graph for graph in chosen if graph not in hidden]
            others = [] if wanted else list(set(graphs).difference(chosen))
            parts.append(Graphs(store, chosen, others))
        return parts


def is_ours(graph: GraphName, ours: set[str]) -> bool:
    return isinstance(graph, ox.NamedNode) and (graph.value in ours or is_internal(graph.value))
