"""Adds files to a store, and records what they brought to each graph, so that `--replace` can remove it."""

import re
import tempfile
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import chain, groupby
from operator import attrgetter

import pyoxigraph as ox

from rdfreason.errors import InputError
from rdfreason.progress import advance
from rdfreason.reading.files.document import DataDocument
from rdfreason.sources.store.base import Store, is_ours
from rdfreason.sources.store.change import Change, batches
from rdfreason.sources.store.checksums import Tally, Total
from rdfreason.sources.store.names import graph_named
from rdfreason.sources.store.records import DataGraph, Load, Prefixes, deletion, entry_iri, next_number
from rdfreason.sources.store.source import GraphName


class Incoming:
    """Files on their way into a store. `count` and `graphs` are known once their quads have been read."""

    def __init__(self, documents: Sequence[DataDocument], graph: str | None, ours: set[str]) -> None:
        """Sends the triples of the files' default graphs to `graph`, and refuses the graphs `ours`."""
        self._documents, self._ours = documents, ours
        self._target = None if graph in (None, "default") else graph_named(str(graph))
        if self._target and is_ours(self._target, ours):
            raise InputError(f"{self._target} is written by rdfreason; load the data into another graph")
        self.count = 0
        self.graphs: dict[str, set[GraphName]] = {document.name: set() for document in documents}

    def quads(self) -> Iterator[ox.Quad]:
        return chain.from_iterable(self._runs_of_one_graph())

    def prefixes(self) -> dict[str, str]:
        declared = (item for document in self._documents for item in document.prefixes.items())
        return {name: iri for name, iri in declared if re.fullmatch(r"([A-Za-z][\w-]*)?", name, re.ASCII)}

    def _runs_of_one_graph(self) -> Iterator[list[ox.Quad]]:
        for document in self._documents:
            for graph, run in groupby(document.quads(), attrgetter("graph_name")):
                if is_ours(graph, self._ours):
                    raise InputError(
                        f"{document.name}: has triples in {graph}, which is written by rdfreason"
                    )
                if self._target and graph == ox.DefaultGraph():
                    graph = self._target
                    run = (ox.Quad(q.subject, q.predicate, q.object, self._target) for q in run)
                self.graphs[document.name].add(graph)
                for batch in batches(run):
                    self.count += len(batch)
                    advance(len(batch), "triples")
                    yield batch


class Ledger:
    """The records of the loads so far."""

    def __init__(self, loads: Iterable[Load], prefixes: Sequence[Prefixes]) -> None:
        self._prefixes, self._loads = prefixes, defaultdict(list)
        for entry in loads:
            self._loads[entry.graph].append(entry)

    def total(self, graph: DataGraph) -> Total:
        """Gives the total of what our loads have put into the graph."""
        loads = self._loads[graph]
        return Total(loads[-1].triples, loads[-1].checksum) if loads else Total()

    def entries(self, graphs: Iterable[DataGraph]) -> list[Load]:
        return [load for graph in graphs for load in self._loads[graph]]

    def change(self, run: str, totals: Mapping[DataGraph, Total], prefixes: dict[str, str]) -> Change:
        """Gives the entries that record these totals and prefixes."""
        entries = [
            Load(entry_iri(Load, f"{run}:{index}"), next_number(self._loads[graph]), graph, *total)
            for index, (graph, total) in enumerate(totals.items())
        ]
        change = Change(entries=entries, earlier=self.entries(totals))
        known = {name: iri for entry in self._prefixes for name, iri in entry.namespaces.items()}
        if prefixes.items() <= known.items():
            return change
        entry = Prefixes(entry_iri(Prefixes, run), next_number(self._prefixes), known | prefixes)
        return change | Change(entries=[entry], earlier=self._prefixes)


def load(store: Store, incoming: Incoming, run: str) -> int:
    """Adds the files and their records in one step, and gives the number of triples that were new."""
    ledger, news = Ledger(store.entries(Load), store.entries(Prefixes)), _News(store)
    recorded = Change()

    def records() -> Iterator[ox.Quad]:
        nonlocal recorded
        recorded = ledger.change(run, news.totals(ledger), incoming.prefixes())
        for entry in recorded.entries:
            yield from entry.quads()

    noted = chain.from_iterable(map(news.noted, batches(store.without_copies(incoming.quads()))))
    store.insert(chain(noted, records()))
    if recorded.earlier:
        store.update([deletion(recorded.earlier)])
    return news.count


@contextmanager
def loaded_aside(incoming: Incoming) -> Iterator[ox.Store]:
    """Gives a temporary store of the files alone."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as directory:
        aside = ox.Store(directory)
        aside.bulk_extend(incoming.quads())
        yield aside


class _News:
    """Tallies the quads that the store does not have yet. One that it has may be someone else's."""

    def __init__(self, store: Store) -> None:
        self._store, self.count = store, 0
        self._tallies: dict[DataGraph, Tally] = {}
        self._occupied: set[DataGraph] = set()

    def noted(self, quads: list[ox.Quad]) -> list[ox.Quad]:
        by_graph = _by_graph(quads)
        if unseen := [graph for graph in by_graph if graph not in self._tallies]:
            self._occupied |= self._store.occupied(unseen)
            self._tallies |= {graph: Tally() for graph in unseen}
        if doubtful := [
            quad for graph in self._occupied.intersection(by_graph) for quad in by_graph.pop(graph)
        ]:
            by_graph |= _by_graph(self._store.lacking(doubtful))
        for graph, new in by_graph.items():
            self._tallies[graph].add(new)
        return quads

    def totals(self, ledger: Ledger) -> dict[DataGraph, Total]:
        """Gives the new total of each graph that has gained a triple."""
        gains = {graph: total for graph, tally in self._tallies.items() if (total := tally.total()).triples}
        self.count = sum(total.triples for total in gains.values())
        return {g: gain.plus(ledger.total(g)) if g in self._occupied else gain for g, gain in gains.items()}


def _by_graph(quads: Iterable[ox.Quad]) -> dict[DataGraph, list[ox.Quad]]:
    """Gives the quads of each graph, except one that a blank node names, which no record could name."""
    by_graph: dict[DataGraph, list[ox.Quad]] = defaultdict(list)
    for graph, run in groupby(quads, attrgetter("graph_name")):
        if not isinstance(graph, ox.BlankNode):
            by_graph[graph] += run
    return by_graph
