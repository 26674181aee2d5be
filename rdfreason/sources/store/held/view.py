"""A store as it will be once a change has been made, which a run reasons on before it makes that change."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from typing import Any

import pyoxigraph as ox

from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Triples
from rdfreason.sources.store.change import Change, Part
from rdfreason.sources.store.graphs import MOST_GRAPHS_LISTED, GraphName, Graphs
from rdfreason.sources.tables.source import TableSource
from rdfreason.sources.tables.table import Table, stacked


class View:
    def __init__(self, store: ox.Store, terms: Terms, change: Change | None = None) -> None:
        self.store, self.terms, self.change = store, terms, change or Change()
        self._removed_quads: dict[ox.NamedNode, set[ox.Quad]] = {}

    @cached_property
    def stored_graphs(self) -> dict[GraphName, None]:
        """Gives the named graphs that the store has before the change."""
        return dict.fromkeys(self.store.named_graphs())

    def named_graphs(self) -> list[GraphName]:
        new = (graph for graph in self._added_parts if not isinstance(graph, ox.DefaultGraph))
        return list(self.stored_graphs | dict.fromkeys(new))

    def before(self, graphs: Collection[GraphName]) -> Graphs:
        """Gives a reader of what the graphs hold before the change."""
        is_many = len(graphs) > MOST_GRAPHS_LISTED
        others = [graph for graph in self.stored_graphs if graph not in graphs] if is_many else []
        return Graphs(self.store, self.terms, sorted(graphs, key=str), others)

    def added_to(self, graphs: Collection[GraphName]) -> Triples:
        return _union(self._added_parts, graphs)

    def removed_from(self, graphs: Collection[GraphName]) -> Triples:
        """Gives what any of the graphs loses. Another of them may still have it."""
        return _union(self._removed_parts, graphs)

    def quads(self, graphs: Collection[GraphName], *pattern: Any) -> Iterator[ox.Quad]:
        """Gives the quads of the graphs that match a subject, a predicate and an object, or None for any."""
        # The store's other graphs may have very many matches, unless the subject is given.
        for graph in graphs if len(graphs) == 1 or _is_broad(graphs, pattern) else [None]:
            found = self.store.quads_for_pattern(pattern[0], pattern[1], pattern[2], graph)
            yield from (quad for quad in found if quad.graph_name in graphs and not self.is_removed(quad))
        if self._added_parts:
            yield from (quad for quad in self.added.quads(*pattern) if quad.graph_name in graphs)

    def has(self, graphs: Collection[GraphName], *pattern: Any) -> bool:
        return next(self.quads(graphs, *pattern), None) is not None

    def is_removed(self, quad: ox.Quad) -> bool:
        if not self._removed_parts:
            return False
        if (predicate := quad.predicate) not in self._removed_quads:
            parts = (part.of_predicate(predicate.value) for part in self.change.removed)
            self._removed_quads[predicate] = {quad for part in parts for quad in part.quads()}
        return quad in self._removed_quads[predicate]

    @cached_property
    def added(self) -> TableSource:
        return TableSource(Table(self.terms, stacked([part.rows() for part in self.change.added])))

    @cached_property
    def _added_parts(self) -> dict[GraphName, list[Triples]]:
        return _by_graph(self.change.added)

    @cached_property
    def _removed_parts(self) -> dict[GraphName, list[Triples]]:
        return _by_graph(self.change.removed)


def _is_broad(graphs: Collection[GraphName], pattern: Sequence[Any]) -> bool:
    return pattern[0] is None and pattern[1] is not None and len(graphs) <= MOST_GRAPHS_LISTED


def _by_graph(parts: Sequence[Part]) -> dict[GraphName, list[Triples]]:
    found = defaultdict(list)
    for part in filter(len, parts):
        found[part.graph].append(part.triples)
    return dict(found)


def _union(parts: dict[GraphName, list[Triples]], graphs: Collection[GraphName]) -> Triples:
    union = Triples()
    for graph in graphs if len(graphs) < len(parts) else [graph for graph in parts if graph in graphs]:
        for triples in parts.get(graph, ()):
            union.update(triples)
    return union
