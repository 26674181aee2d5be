"""Adds files to a store as they stream past, and records what they brought to each graph."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, groupby
from operator import attrgetter
from typing import Any

import pyoxigraph as ox

from rdfreason.sources.store.base import Store
from rdfreason.sources.store.change import Change, batches, parts_of
from rdfreason.sources.store.checksums import Tally, Total
from rdfreason.sources.store.data.incoming import Incoming, as_stored_rows
from rdfreason.sources.store.data.ledger import Ledger
from rdfreason.sources.store.records import DataGraph, Load, Prefixes, deletion
from rdfreason.sources.tables.reading import rows_of_quads

MOST_HELD = 200_000
"""The state takes in so many new quads. After more, the next run reads their graphs."""

Journal = Callable[[list[ox.Quad]], object]


def load(store: Store, incoming: Incoming, run: str, journal: Journal | None = None) -> tuple[int, Change]:
    """Adds the files and their records in one step. Gives the number of new triples, and the entries.

    The `journal` is told of the new quads, some of them maybe twice.
    """
    ledger, news = Ledger(store.entries(Load), store.entries(Prefixes)), _News(store, journal)
    recorded = Change()

    def records() -> Iterator[ox.Quad]:
        nonlocal recorded
        recorded = store.with_amendments(ledger.change(run, news.totals(ledger), incoming.prefixes()), run)
        for entry in recorded.entries:
            yield from entry.quads()

    noted = chain.from_iterable(map(news.noted, batches(store.without_copies(incoming.quads()))))
    with store.state.following():
        store.insert(chain(noted, records()))
        if recorded.earlier:
            store.update([deletion(recorded.earlier)])
        store.amended.clear()
        if not store.state.is_kept():
            store.state.distrust()
        elif recorded.entries or news.unrecorded:
            store.state.memos.clear()
            news.hand_to_the_state()
    return news.count, recorded


class _News:
    """Tallies the quads that the store does not have yet. One that it has may be someone else's."""

    def __init__(self, store: Store, journal: Journal | None) -> None:
        self._store, self._journal, self.count = store, journal, 0
        self._quads: list[ox.Quad] | None = [] if store.state.is_kept() else None
        self.unrecorded: set[ox.BlankNode] = set()
        """The graphs that a blank node names, which no record could name."""
        self._tallies: dict[DataGraph, Tally] = {}
        self._occupied: set[DataGraph] = set()

    def noted(self, quads: list[ox.Quad]) -> list[ox.Quad]:
        by_graph = _by_graph(quads)
        for graph in [graph for graph in by_graph if isinstance(graph, ox.BlankNode)]:
            self.unrecorded.add(graph)
            self._tell(by_graph.pop(graph))
        if unseen := [graph for graph in by_graph if graph not in self._tallies]:
            self._occupied |= self._store.occupied(unseen)
            self._tallies |= {graph: Tally() for graph in unseen}
        if doubtful := [
            quad for graph in self._occupied.intersection(by_graph) for quad in by_graph.pop(graph)
        ]:
            by_graph |= _by_graph(self._store.lacking(doubtful))
        for graph, new in by_graph.items():
            self._tallies[graph].add(new)
            self._tell(new)
            if self._quads is not None:
                self._quads += new
                self._quads = self._quads if len(self._quads) <= MOST_HELD else None
        return quads

    def hand_to_the_state(self) -> None:
        holdings = self._store.holdings
        holdings.forget([*self.unrecorded, *(self._tallies if self._quads is None else ())])
        parts = parts_of(
            as_stored_rows(rows_of_quads(self._quads or (), holdings.terms), holdings.terms), holdings.terms
        )
        holdings.expect(Change([part for part in parts if part.graph in self._occupied]))
        for part in (part for part in parts if part.graph not in self._occupied):
            holdings.put(part, part.total)

    def _tell(self, quads: list[ox.Quad]) -> None:
        if self._journal:
            self._journal(quads)

    def totals(self, ledger: Ledger) -> dict[DataGraph, Total]:
        """Gives the new total of each graph that has gained a triple."""
        gains = {graph: total for graph, tally in self._tallies.items() if (total := tally.total()).triples}
        self.count = sum(total.triples for total in gains.values())
        return ledger.with_gains(gains, self._occupied)


def _by_graph(quads: Iterable[ox.Quad]) -> dict[Any, list[ox.Quad]]:
    by_graph: dict[Any, list[ox.Quad]] = defaultdict(list)
    for graph, run in groupby(quads, attrgetter("graph_name")):
        by_graph[graph] += run
    return by_graph
