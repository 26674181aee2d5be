"""A large graph that takes small changes without a copy of its columns."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np

from rdfreason.columns.arrays import with_room
from rdfreason.evaluation.scaled.shared.atom_sets import EMPTY
from rdfreason.evaluation.scaled.shared.graph import Graph
from rdfreason.evaluation.scaled.shared.node_graph import Overlay

_HUB = 48
"""From this many edges on, a node's labels are counted once, and its row is searched as a column."""


class AmendedGraph(Overlay):
    """The columns of edges stay as they are, and a changed label lies beside them. It owns the graph."""

    def __init__(self, graph: Graph) -> None:
        super().__init__(graph)
        self._starts, self._targets, self._labels = (
            c.data for c in (graph.starts, graph.targets, graph.labels)
        )
        self._size = self._in_columns = len(graph.starts) - 1
        self._amended: dict[int, dict[int, int]] = {}
        self._counts: dict[int, Counter[int]] = {}

    def grow(self) -> None:
        graph = self.graph
        new, self._size = range(self._size, graph.values.size), graph.values.size
        if new:
            graph.atoms, graph.representative = (
                with_room(c, new.stop) for c in (graph.atoms, graph.representative)
            )
        for node in new:
            graph.representative[node] = node
            if node in graph.values.values:
                self.set_atoms(node, graph.atoms_of_new_value(node))

    def label(self, source: int, target: int) -> int:
        if source in self._amended and target in self._amended[source]:
            return self._amended[source][target]
        start, end = self._span(source)
        edge = bisect_left(self._targets, target, start, end)
        return self._labels[edge] if edge < end and self._targets[edge] == target else EMPTY

    def row(self, node: int) -> dict[int, int]:
        start, end = self._span(node)
        row = dict(zip(self._targets[start:end], self._labels[start:end], strict=True))
        for target, label in self._amended.get(node, {}).items():
            if label == EMPTY:
                row.pop(target, None)
            else:
                row[target] = label
        return row

    def degree(self, node: int) -> int:
        """Gives the number of neighbours, or somewhat more."""
        start, end = self._span(node)
        return end - start + len(self._amended.get(node, ()))

    def labels_at(self, node: int) -> Iterable[int]:
        """Gives the distinct labels of the node's edges."""
        if node not in self._counts:
            if self.degree(node) < _HUB:
                return set(self.row(node).values())
            self._counts[node] = Counter(self.row(node).values())
        return [label for label, count in self._counts[node].items() if count and label != EMPTY]

    def successors(self, node: int, role: int) -> list[int]:
        if self.degree(node) < _HUB:
            return super().successors(node, role)
        if not (labels := [label for label in self.labels_at(node) if role in self.sets[label]]):
            return []
        edges, amended = slice(*self._span(node)), self._amended.get(node, {})
        found = self.graph.targets[edges][np.isin(self.graph.labels[edges], labels)].tolist()
        return [y for y in found if y not in amended] + [y for y, label in amended.items() if label in labels]

    def sources_of(self, role: int) -> Iterator[int]:
        yield from {*self.graph.pairs_with(role)[0].tolist(), *self._amended}

    def set_label(self, source: int, target: int, label: int) -> None:
        for x, y, number in ((source, target, label), (target, source, self.sets.mirror(label))):
            if x in self._counts:
                self._counts[x][self.label(x, y)] -= 1
                self._counts[x][number] += 1
            self._amended.setdefault(x, {})[y] = number

    def _span(self, node: int) -> tuple[int, int]:
        return (self._starts[node], self._starts[node + 1]) if node < self._in_columns else (0, 0)
