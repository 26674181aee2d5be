"""The change that the operations of a request have made so far, over a store that stays as it is."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain

import pyoxigraph as ox

from rdfreason.sources.store.graphs import GraphName

NamedGraph = ox.NamedNode | ox.BlankNode


@dataclass(frozen=True)
class NetChange:
    """The store lacks what is `added` or `created`, and has what is `removed` or `dropped`.

    Quads are spelt as the store spells them. Those of a dropped graph are among the removed ones.
    """

    added: Collection[ox.Quad] = ()
    removed: Collection[ox.Quad] = ()
    created: Collection[NamedGraph] = ()
    dropped: Collection[NamedGraph] = ()


class Pending:
    def __init__(
        self, store: ox.Store, is_own: Callable[[GraphName], bool], between_steps: Callable[[], None]
    ) -> None:
        self.store, self.is_own, self.between_steps = store, is_own, between_steps
        self._added: defaultdict[GraphName, set[ox.Quad]] = defaultdict(set)
        self._removed: set[ox.Quad] = set()
        self.touched_graphs: dict[NamedGraph, bool] = {}
        """Whether each graph that was written to, made or dropped now exists."""
        self.journal: list[tuple[bool, ox.Quad]] = []
        """Each quad that came (True) or went (False), in order."""

    def add(self, quads: Iterable[ox.Quad]) -> None:
        for quad in quads:
            graph = quad.graph_name
            if quad in self._removed:
                self._removed.remove(quad)
            elif quad in self._added[graph] or quad in self.store:
                continue
            else:
                self._added[graph].add(quad)
            self.journal.append((True, quad))
            self.create(graph)

    def remove(self, quads: Iterable[ox.Quad], are_there: bool = False) -> None:
        for quad in quads:
            if quad in (added := self._added[quad.graph_name]):
                added.remove(quad)
            elif are_there or (quad not in self._removed and quad in self.store):
                self._removed.add(quad)
            else:
                continue
            self.journal.append((False, quad))

    def create(self, graph: GraphName) -> None:
        if not isinstance(graph, ox.DefaultGraph):
            self.touched_graphs[graph] = True

    def clear(self, graph: GraphName) -> None:
        self.remove(self.quads_in(graph), are_there=True)

    def drop(self, graph: GraphName) -> None:
        self.clear(graph)
        if not isinstance(graph, ox.DefaultGraph):
            self.touched_graphs[graph] = False

    def has_graph(self, graph: GraphName) -> bool:
        if isinstance(graph, ox.DefaultGraph):
            return True
        return (
            self.touched_graphs[graph]
            if graph in self.touched_graphs
            else self.store.contains_named_graph(graph)
        )

    def stated_graphs(self) -> list[NamedGraph]:
        graphs = dict.fromkeys(self.store.named_graphs(), True) | self.touched_graphs
        return [graph for graph, exists in graphs.items() if exists and not self.is_own(graph)]

    def changed_graphs(self) -> dict[NamedGraph, bool]:
        """Gives the graphs that came (True) or went (False)."""
        stored = self.store.contains_named_graph
        return {graph: exists for graph, exists in self.touched_graphs.items() if exists != stored(graph)}

    def quads_in(self, graph: GraphName) -> list[ox.Quad]:
        return [*self.kept(self.store.quads_for_pattern(None, None, None, graph)), *self._added[graph]]

    def kept(self, stored: Iterable[ox.Quad]) -> Iterator[ox.Quad]:
        return (quad for quad in stored if quad not in self._removed)

    def added(self) -> Iterator[ox.Quad]:
        return chain.from_iterable(self._added.values())

    def net_change(self) -> NetChange:
        graphs = self.changed_graphs()
        return NetChange(
            added=list(self.added()),
            removed=list(self._removed),
            created=[graph for graph, exists in graphs.items() if exists],
            dropped=[graph for graph, exists in graphs.items() if not exists],
        )
