"""Accepts that another program has removed triples, as it does to erase a person from every graph.

A record shows only that its graph has changed. A state from before shows how, even though its seal is broken.
If it matches the record and the graph has gained nothing, all that is left there is still ours.
"""

from dataclasses import replace

import pyoxigraph as ox

from rdfreason.columns.terms import Terms
from rdfreason.sources.store.base import Store
from rdfreason.sources.store.checksums import total_of_inferred
from rdfreason.sources.store.graphs import GraphName, Graphs
from rdfreason.sources.store.kept.columns import graph_text
from rdfreason.sources.store.records import Load, Record


def excuse_losses(store: Store) -> None:
    """Amends the entry of each graph that has only lost triples. Call it before anything else is read."""
    if not (sizes := store.state.earlier_sizes()):
        return
    latest: dict[GraphName, Load | Record] = {load.graph: load for load in store.entries(Load)}
    latest |= {ox.NamedNode(record.graph): record for record in store.records() if not record.unfinished}
    shrunk = [
        graph
        for graph, entry in latest.items()
        if sizes.get(graph_text(graph)) == entry.triples > Graphs(store.readable(), Terms(), [graph]).size()
    ]
    earlier = {holding.graphs: holding for holding in store.state.earlier_holdings()} if shrunk else {}
    for graph in shrunk:
        entry, before = latest[graph], earlier.get(frozenset([graph]))
        if before is None or before.total != entry.total:
            continue
        if len((now := store.holdings.whole(graph)).triples - before.triples):
            continue
        lost = now.with_triples(before.triples - now.triples)
        entry = replace(entry, number=entry.number + 1)
        if isinstance(entry, Load):
            total = entry.total.plus(lost.total, -1)
            store.amended[entry.iri] = replace(entry, triples=total.triples, checksum=total.checksum)
        else:
            total = entry.total.plus(total_of_inferred(lost.triples, lost.terms), -1)
            checksum = f"{total.checksum:016x}"
            store.amended[entry.iri] = replace(
                entry, triples=total.triples, checksum=checksum, complete=False
            )
        store.holdings.put(now, total)
