"""The facts as they were stated, of each node by itself and not of the set of its equals."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from rdfreason.clauses.program import NOTHING, SAME, Atoms, mirrored
from rdfreason.columns.arrays import joined
from rdfreason.evaluation.facts import Facts
from rdfreason.evaluation.scaled.maintenance.amended_graph import AmendedGraph
from rdfreason.evaluation.scaled.shared.atom_sets import EMPTY
from rdfreason.evaluation.scaled.shared.graph import Graph
from rdfreason.evaluation.scaled.shared.theory import Theory

EQUALITY = frozenset([SAME]) | mirrored([SAME])
"""A stated ≈ is a role in a stated label."""


class StatedGraph(AmendedGraph):
    def __init__(self, theory: Theory, facts: Facts) -> None:
        sets, values = theory.sets, facts.values
        graph = Graph(sets, values, lambda node: sets.number(values.atoms(node)))
        numbers = (np.full(len(nodes), sets.number(atoms), np.int32) for atoms, nodes in facts.types)
        nodes, kinds = sets.union_by_key(joined(nodes for _, nodes in facts.types), joined(numbers))
        graph.atoms[nodes] = kinds
        for computed in (
            node for node in np.flatnonzero(graph.atoms == EMPTY).tolist() if node in values.values
        ):
            graph.atoms[computed] = graph.atoms_of_new_value(computed)
        links = [*facts.links, (SAME, *facts.same)]
        labels = (np.full(len(ends), sets.number(frozenset([role])), np.int32) for role, ends, _ in links)
        sources, targets = (joined(link[end] for link in links) for end in (1, 2))  # type: ignore[misc]
        graph.add_pairs(sources, targets, joined(labels), lambda label: label)
        graph.set_different(*facts.different)
        super().__init__(graph)
        self._theory = theory
        self._closed = cache(lambda label: theory.close_label(sets.number(sets[label] - EQUALITY)))
        self._own = cache(self._own_of)

    def own_kind(self, members: Sequence[int]) -> Atoms:
        """Gives what each of these equal nodes has by itself. With more, a merge could keep itself alive."""
        kinds = [self._own(self.kind(node), frozenset(self.labels_at(node))) for node in members]
        return kinds[0].intersection(*kinds[1:]) if len(kinds) > 1 else kinds[0]

    def own_label(self, sources: Sequence[int], targets: Sequence[int]) -> int:
        """Gives the own label between two sets of equal nodes, which is empty unless each is one node."""
        return (
            self._closed(self.label(sources[0], targets[0])) if len(sources) == len(targets) == 1 else EMPTY
        )

    def _own_of(self, kind: int, labels: frozenset[int]) -> Atoms:
        given = (self.sets[self._theory.step(EMPTY, self._closed(label), EMPTY)[0]] for label in labels)
        return (
            self._theory.types.checker.saturated(self.sets[kind].union(*given)) if kind != EMPTY else NOTHING
        )
