"""All that follows from the stated facts, with a journal of what one update does to it."""

from collections.abc import Sequence

import numpy as np

from rdfreason.evaluation.facts import NotLocalError
from rdfreason.evaluation.scaled.maintenance.amended_graph import AmendedGraph
from rdfreason.evaluation.scaled.shared.graph import Graph


class KnownGraph(AmendedGraph):
    """Of equal nodes only the representative has atoms and edges. Each edge that is read costs budget."""

    def __init__(self, graph: Graph) -> None:
        super().__init__(graph)
        self._members: dict[int, list[int]] = {}
        for node in np.flatnonzero(graph.representative != np.arange(len(graph.representative))).tolist():
            self._members.setdefault(self.find(node), [self.find(node)]).append(node)
        self.begin(0)

    def begin(self, budget: float) -> None:
        """Starts the journal of an update, which has the earlier state of all that is written to."""
        self._budget = budget
        self.old_kinds: dict[int, int] = {}
        self.old_labels: dict[tuple[int, int], int] = {}
        self.old_members: dict[int, Sequence[int]] = {}

    def spend(self, work: int) -> None:
        self._budget -= work
        if self._budget < 0:
            raise NotLocalError("a run on all the facts is less work")

    def has_merges(self) -> bool:
        return bool(self._members)

    def find(self, node: int) -> int:
        return self.graph.representative.item(node)

    def members(self, node: int) -> Sequence[int]:
        return self._members.get(node) or (node,)

    def row(self, node: int) -> dict[int, int]:
        self.spend(1 + self.degree(node) // 4)
        return super().row(node)

    def set_atoms(self, node: int, number: int) -> None:
        self.old_kinds.setdefault(node, self.kind(node))
        super().set_atoms(node, number)

    def set_label(self, source: int, target: int, label: int) -> None:
        if (source, target) not in self.old_labels:
            self.old_labels[source, target] = old = self.label(source, target)
            self.old_labels[target, source] = self.sets.mirror(old)
        super().set_label(source, target, label)

    def unite(self, kept: int, gone: int) -> None:
        """Makes one set of equal nodes from two. The facts of `gone` are the caller's to move."""
        self.spend(len(self.members(gone)))
        for node in (kept, gone):
            if node not in self.old_members:
                self.old_members[node] = tuple(self.members(node))
        moved = self._members.pop(gone, [gone])
        self._members.setdefault(kept, [kept]).extend(moved)
        self.graph.representative[moved] = kept

    def split(self, node: int) -> None:
        """Makes each member its own representative. It comes before any `unite` of the same update."""
        self.old_members[node] = members = self._members.pop(node)
        self.graph.representative[members] = members
        self.old_members.update((member, ()) for member in members if member != node)
