"""All that a run knows of a store without asking it again."""

from collections.abc import Collection, Iterable

import pyoxigraph as ox

from rdfreason.columns.terms import Terms
from rdfreason.sources.store.change import Change, Part
from rdfreason.sources.store.checksums import Total
from rdfreason.sources.store.graphs import MOST_GRAPHS_LISTED, GraphName
from rdfreason.sources.store.held.holding import Holding
from rdfreason.sources.store.held.view import View


class Holdings:
    """No graph is in two holdings. Each has its own, unless so many are read that one scan is quicker."""

    def __init__(self, store: ox.Store, terms: Terms, held: Iterable[Holding] = ()) -> None:
        self.terms, self.view = terms, View(store, terms)
        self._of_graph = {graph: holding for holding in held for graph in holding.graphs}

    def all(self) -> list[Holding]:
        return list(dict.fromkeys(self._of_graph.values()))

    def of(self, graphs: Collection[GraphName]) -> list[Holding]:
        """Gives holdings that have just these graphs between them."""
        wanted = set(graphs)
        touched = dict.fromkeys(self._of_graph[graph] for graph in graphs if graph in self._of_graph)
        self.forget(graph for holding in touched if not holding.graphs <= wanted for graph in holding.graphs)
        rest = [graph for graph in graphs if graph not in self._of_graph]
        for some in [rest] if len(rest) > MOST_GRAPHS_LISTED else ([graph] for graph in rest):
            self._of_graph |= dict.fromkeys(some, Holding(frozenset(some)))
        return list(dict.fromkeys(map(self._of_graph.__getitem__, graphs)))

    def alone(self, graph: GraphName) -> Holding:
        return self.of([graph])[0]

    def whole(self, graph: GraphName) -> Part:
        return Part(graph, self.terms, self.alone(graph).read_all(self.view))

    def holds_whole(self, graph: GraphName) -> bool:
        holding = self._of_graph.get(graph)
        return holding is not None and holding.is_whole and len(holding.graphs) == 1

    def total(self, graph: GraphName) -> Total:
        """Gives that of a graph of data."""
        if (holding := self.alone(graph)).total is None:
            holding.total, holding.is_saved = self.whole(graph).total, False
        return holding.total

    def stored_among(self, part: Part) -> Part:
        """Gives those of the triples that their graph has."""
        if self.holds_whole(part.graph):
            return part.with_triples(part.triples - (part.triples - self.whole(part.graph).triples))
        store = self.view.store
        return part.where(quad in store for quad in part.quads())

    def expect(self, change: Change) -> None:
        """From here on they describe the store with this change, which must add and remove in earnest."""
        assert not len(self.view.change)
        self.view = View(self.view.store, self.terms, change)
        totals: dict[GraphName, Total] = {}
        for sign, parts in ((1, change.added), (-1, change.removed)):
            for part in (part for part in parts if self.holds_whole(part.graph)):
                if (total := totals.get(part.graph, self.alone(part.graph).total)) is not None:
                    totals[part.graph] = total.plus(part.total, sign)
        for holding in self.all():
            holding.follow(self.view)
        for graph, total in totals.items():
            self.alone(graph).total = total

    def settle(self) -> None:
        """Takes note that the store now has the change that was expected."""
        self.view = View(self.view.store, self.terms)

    def put(self, whole: Part, total: Total) -> None:
        """Takes this for all that a graph holds."""
        holding = self.alone(whole.graph)
        if holding.triples is not whole.triples or holding.total != total:
            self._of_graph[whole.graph] = Holding(holding.graphs, True, whole.triples, total=total)

    def forget(self, graphs: Iterable[GraphName]) -> None:
        for graph in list(graphs):
            for other in holding.graphs if (holding := self._of_graph.get(graph)) else ():
                del self._of_graph[other]

    def let_go_of_the_store(self) -> None:
        """Its lock lasts as long as any reference to it."""
        self.view = View(ox.Store(), self.terms, self.view.change)
