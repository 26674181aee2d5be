"""The records of the loads so far, by which `--replace` knows that all of a graph is ours to remove."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any

from rdfreason.sources.store.change import Change
from rdfreason.sources.store.checksums import Total
from rdfreason.sources.store.graphs import GraphName
from rdfreason.sources.store.records import Load, Prefixes, entry_iri, next_number


class Ledger:
    def __init__(self, loads: Iterable[Load], prefixes: Sequence[Prefixes] = ()) -> None:
        self._prefixes, self._loads = prefixes, defaultdict[GraphName, list[Load]](list)
        for entry in loads:
            self._loads[entry.graph].append(entry)

    def after(self, change: Change) -> "Ledger":
        new = [entry for entry in change.entries if isinstance(entry, Load)]
        return Ledger([*self.standing(), *new], self._prefixes)

    def standing(self) -> list[Load]:
        return [loads[-1] for loads in self._loads.values() if loads]

    def total(self, graph: GraphName) -> Total:
        """Gives the total of what our loads have put into the graph."""
        return loads[-1].total if (loads := self._loads[graph]) else Total()

    def with_gains(self, gains: Mapping[Any, Total], occupied: Set[Any]) -> dict[Any, Total]:
        """Gives the totals after a load. That of a graph which was found empty starts again."""
        return {g: gain.plus(self.total(g)) if g in occupied else gain for g, gain in gains.items()}

    def relabelled(self, graph: GraphName) -> frozenset[str]:
        return loads[-1].relabelled if (loads := self._loads[graph]) else frozenset()

    def digest(self) -> str:
        """Changes with each load that changes the data, and with each loss that is excused."""
        loads = sorted(f"{load.graph} {load.number} {load.total}" for load in self.standing())
        return hashlib.sha256(" ".join(loads).encode()).hexdigest()[:32]

    def entries(self, graphs: Iterable[GraphName]) -> list[Load]:
        return [load for graph in graphs for load in self._loads[graph]]

    def change(
        self,
        run: str,
        totals: Mapping[Any, Total],
        prefixes: dict[str, str],
        relabelled: Mapping[GraphName, Set[str]] | None = None,
    ) -> Change:
        """Gives the entries that record these totals and prefixes."""
        entries = [
            Load(
                entry_iri(Load, f"{run}:{index}"),
                next_number(self._loads[graph]),
                graph,
                *total,
                self.relabelled(graph) if relabelled is None else frozenset(relabelled.get(graph, ())),
            )
            for index, (graph, total) in enumerate(totals.items())
        ]
        change = Change(entries=entries, earlier=self.entries(totals))
        known = {name: iri for entry in self._prefixes for name, iri in entry.namespaces.items()}
        if prefixes.items() <= known.items():
            return change
        entry = Prefixes(entry_iri(Prefixes, run), next_number(self._prefixes), known | prefixes)
        return change | Change(entries=[entry], earlier=self._prefixes)
