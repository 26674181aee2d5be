"""A graph read and changed one node at a time, for work that is too small or too serial for columns."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from rdfreason.clauses.program import SAME, Atoms, is_role
from rdfreason.columns.arrays import joined, pack
from rdfreason.evaluation.scaled.shared.atom_sets import EMPTY
from rdfreason.evaluation.scaled.shared.graph import Graph


class Overlay:
    """A view of a graph by single nodes. Atoms change in the graph at once, and edges on `flush`."""

    def __init__(self, graph: Graph) -> None:
        self.graph, self.sets = graph, graph.sets
        self._rows: dict[int, dict[int, int]] = {}
        self._groups: dict[int, frozenset[int]] = {}
        self._changed: set[int] = set()
        self._extents: dict[int, set[int]] = {}

    def grow(self) -> None:
        """Makes room for the values that built-ins have computed."""
        self.graph.grow()

    def kind(self, node: int) -> int:
        return self.graph.atoms.item(node)

    def label(self, source: int, target: int) -> int:
        return self.row(source).get(target, EMPTY)

    def atoms(self, node: int) -> Atoms:
        return self.sets.sets[self.graph.atoms.item(node)]

    def row(self, node: int) -> dict[int, int]:
        """Gives the label from the node to each of its neighbours."""
        row = self._rows.get(node)
        if row is None:
            graph = self.graph
            start, end = graph.starts[node : node + 2].tolist()
            row = dict(zip(graph.targets[start:end].tolist(), graph.labels[start:end].tolist(), strict=True))
            self._rows[node] = row
        return row

    def degree(self, node: int) -> int:
        starts = self.graph.starts
        return len(self._rows[node]) if node in self._rows else starts.item(node + 1) - starts.item(node)

    def groups(self, node: int) -> frozenset[int]:
        """Gives the groups of pairwise different nodes that this one is in."""
        if node not in self._groups:
            self._groups[node] = self.graph.groups_at(node)
        return self._groups[node]

    def roles(self, source: int, target: int) -> Atoms:
        return self.sets.sets[self.label(source, target)]

    def has(self, fact: tuple[int, int, int]) -> bool:
        predicate, subject, target = fact
        if predicate == SAME:
            return subject == target
        return predicate in (self.roles(subject, target) if is_role(predicate) else self.atoms(subject))

    def successors(self, node: int, role: int) -> list[int]:
        sets = self.sets.sets
        return [neighbour for neighbour, label in self.row(node).items() if role in sets[label]]

    def extent(self, atom: int) -> set[int]:
        if atom not in self._extents:
            self._extents[atom] = set(self.graph.nodes_with(atom).tolist())
        return self._extents[atom]

    def sources_of(self, role: int) -> Iterator[int]:
        """Gives all nodes that have a successor along the role, and perhaps some others."""
        yield from {*self.graph.pairs_with(role)[0].tolist(), *self._changed}

    def set_atoms(self, node: int, number: int) -> None:
        if self._extents:
            for atom in (self.atoms(node) ^ self.sets[number]) & self._extents.keys():
                self._extents[atom] ^= {node}
        self.graph.atoms[node] = number

    def set_label(self, source: int, target: int, label: int) -> None:
        for a, b, number in ((source, target, label), (target, source, self.sets.mirror(label))):
            if number == EMPTY:
                self.row(a).pop(b, None)
            else:
                self.row(a)[b] = number
            self._changed.add(a)

    def flush(self) -> None:
        if not self._changed:
            return
        graph = self.graph
        columns: dict[str, list[int]] = defaultdict(list)
        for node in self._changed:
            row = self._rows[node]
            columns["sources"] += [node] * len(row)
            columns["targets"] += row
            columns["labels"] += row.values()
        sources, targets, labels = (np.array(column, np.int32) for column in columns.values())
        kept = ~np.isin(graph.sources, list(self._changed))
        keys = joined([graph.keys[kept], pack(sources, targets)])
        order = np.argsort(keys, kind="stable")
        graph.set_edges(keys[order], joined([graph.labels[kept], labels])[order])
        self._changed.clear()
