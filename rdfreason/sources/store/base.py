"""What a store on disk and a store behind a server have in common."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import pyoxigraph as ox

from rdfreason.errors import InputError
from rdfreason.model.nodes import usable_prefixes
from rdfreason.sources.store.change import Change
from rdfreason.sources.store.graphs import GraphName
from rdfreason.sources.store.held.holdings import Holdings
from rdfreason.sources.store.kept.state import State
from rdfreason.sources.store.names import CLAIM, INFERRED, IS_STAGING, META, graph_meant, is_internal
from rdfreason.sources.store.records import (
    DataGraph,
    E,
    Entry,
    Prefixes,
    Record,
    entries_from,
    entries_query,
    entry_iri,
)


class Store(ABC):
    is_new = False
    """Whether there was no store in its place before it was opened."""
    keeps_blank_nodes: bool
    """Whether a triple can be written about a blank node that is already there."""
    is_served_by_us = False
    """Whether it lies behind `rdfreason serve`."""

    def __init__(self, name: str, state: State | None = None) -> None:
        self.name, self.state = name, state or State()
        self.amended: dict[str, Any] = {}
        """Entries as they are to be taken, by their IRIs, until the next change writes them so."""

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

    def refuse_if_served(self) -> None:
        if self.is_served_by_us:
            raise InputError(
                f"{self.name}: is `rdfreason serve`, which keeps its own inferred graph up to date. "
                "Change the data with `rdfreason load` or SPARQL, or stop the server and use its directory"
            )

    def entries(self, kind: type[E]) -> list[E]:
        return self._as_amended(entries_from(kind, self.select(entries_query(kind))))

    def entries_as_read(self, kind: type[E]) -> list[E]:
        """Gives the entries as of the moment that `readable` shows."""
        rows: Any = self.readable().query(entries_query(kind))
        return self._as_amended(entries_from(kind, rows))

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

    def needs_only(self, graphs: Iterable[DataGraph]) -> None:
        """Promises that nothing will be read of any other graph, apart from the records."""
        return

    @property
    def holdings(self) -> Holdings:
        return self.state.holdings(self.readable())

    def source_graphs(self, wanted: Sequence[str], ours: set[str]) -> list[GraphName]:
        """Gives the `wanted` graphs, or else all that are not ours, once the expected change is made."""
        present, named = self.holdings.view.named_graphs(), list(dict.fromkeys(map(graph_meant, wanted)))
        for graph in named:
            if is_ours(graph, ours):
                raise InputError(f"{graph} is written by rdfreason, and is never read as input")
            if graph != ox.DefaultGraph() and graph not in present:
                raise InputError(f"{self.name}: has no graph {graph}")
        return [*named] or [ox.DefaultGraph(), *(graph for graph in present if not is_ours(graph, ours))]

    def with_amendments(self, change: Change, run: str) -> Change:
        """Gives the change with a new entry for each amended one that it does not replace already."""
        replaced = {entry.iri for entry in change.earlier}
        earlier = [entry for entry in self.amended.values() if entry.iri not in replaced]
        entries = [
            replace(entry, iri=entry_iri(type(entry), f"{run}:amended:{place}"))
            for place, entry in enumerate(earlier)
        ]
        return change | Change(entries=entries, earlier=earlier)

    def _as_amended(self, entries: list[E]) -> list[E]:
        return [self.amended.get(entry.iri, entry) for entry in entries]


def is_ours(graph: GraphName, ours: set[str]) -> bool:
    return isinstance(graph, ox.NamedNode) and (graph.value in ours or is_internal(graph.value))
