"""Copies: small connected components that are the same but for their names. One stands for all.

This is exact unless a rule can join two components or tell two values apart, and then it is not done. Models
of the components, side by side, make a model of the whole, so each has its consequences by itself.

    data:    :a1 :knows :b1 .  :a2 :knows :b2 .  and so on, with all a of one kind and all b of another
    solved:  :a1 :knows :b1
    lifted:  what follows of :a1 and :b1 is said of :a2 and :b2, and of each other pair
"""

import numpy as np

from rdfreason.clauses.program import SafeRule
from rdfreason.columns.arrays import (
    Classes,
    Column,
    Pairs,
    components,
    factorize,
    factorize_runs,
    joined,
    pack,
    run_starts,
)
from rdfreason.evaluation.scaled.shared.atom_sets import EMPTY
from rdfreason.evaluation.scaled.shared.graph import Graph
from rdfreason.evaluation.scaled.shared.theory import Theory
from rdfreason.model.hierarchy import reachable

FEWEST_NODES = 200

_LARGEST = 200
_REFINEMENTS = 3


class Copies:
    def __init__(self, theory: Theory, graph: Graph) -> None:
        """Sets `reduced` to the graph with one of each set of copies."""
        self.reduced, size = graph, len(graph.atoms)
        self._classes: Classes | None = None
        if size < FEWEST_NODES or not all(map(_is_local, theory.rules)):
            return
        holders, groups = graph.groups_of(np.arange(size))
        groups, examples = factorize(groups)
        component = components(
            size, joined([graph.sources, holders]), joined([graph.targets, holders[examples][groups]])
        )
        nodes = np.flatnonzero((graph.atoms != EMPTY) & (np.bincount(component)[component] <= _LARGEST))
        if not len(nodes):
            return
        nodes = nodes[np.lexsort((_colours(graph, nodes), component[nodes]))]
        starts = run_starts(component[nodes])
        owner = np.searchsorted(starts, np.arange(len(nodes)), "right") - 1
        place = np.zeros(size, np.int64)
        place[nodes] = np.arange(len(nodes)) - starts[owner]

        # Two components are copies if their nodes, in this order, have the same kinds, edges and groups.
        edges = graph.edges_of(nodes)
        links = _sets_by_node(
            size, graph.sources[edges], pack(place[graph.targets[edges]], graph.labels[edges])
        )
        apart = _sets_by_node(size, holders, _sets_by_node(len(examples), groups, place[holders])[groups])
        shapes, originals = factorize_runs(
            factorize(graph.atoms[nodes], links[nodes], apart[nodes])[0], starts
        )
        original = np.arange(size, dtype=np.int32)
        original[nodes] = nodes[starts[originals[shapes]][owner] + place[nodes]]

        self._classes = Classes(original, joined([nodes, np.setdiff1d(np.arange(size), nodes)]))
        self.reduced = graph.without(original != np.arange(size))

    def all_like(self, nodes: Column) -> Column:
        return self._classes.members(nodes)[1] if self._classes else nodes

    def lift(self, subjects: Column, targets: Column) -> Pairs:
        """Gives these pairs restated for all their copies.

        The two ends lie in one component, and the copies of each are listed in the same order.
        """
        return self.all_like(subjects), self.all_like(targets)


def _is_local(rule: SafeRule) -> bool:
    atoms = [set(atom.arguments) for atom in rule.body]
    connected = reachable(rule.body[0].arguments, lambda v: [w for atom in atoms if v in atom for w in atom])
    return not rule.calls and set(connected) == set().union(*atoms)


def _colours(graph: Graph, nodes: Column) -> Column:
    """Gives each node a colour, by colour refinement. That mostly puts the nodes of two copies in the same
    order; where it does not, both are kept."""
    colours, edges = graph.atoms, graph.edges_of(nodes)
    for _ in range(_REFINEMENTS):
        seen = pack(colours[graph.targets[edges]], graph.labels[edges])
        colours = factorize(colours, _sets_by_node(len(colours), graph.sources[edges], seen))[0]
    return colours[nodes]


def _sets_by_node(size: int, owners: Column, items: Column) -> Column:
    """Gives a number for each owner's multiset of items, and 0 for none."""
    order = np.lexsort((items, owners))
    starts = run_starts(owners[order])
    numbers = np.zeros(size, np.int64)
    numbers[owners[order][starts]] = 1 + factorize_runs(items[order], starts)[0]
    return numbers
