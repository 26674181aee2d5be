"""Twins: nodes with the same kind and the same edges to the same neighbours.

Unless they are known to differ, all but two of them can be left out. That is exact: a model of the rest
extends to them by making them equal to one that stayed, and what holds of the two holds of all by symmetry.
Two stay so that a fact between twins, such as their equality, can be told from a fact about one.

    data:    10,000 students who each take just :logic
    solved:  two of them, and :logic
    lifted:  a class of one is a class of all, and a link between the two joins every pair
"""

from collections.abc import Iterator

import numpy as np

from rdfreason.clauses.program import SAME, THING, SafeRule, mirrored
from rdfreason.columns.arrays import (
    Classes,
    Column,
    Pairs,
    distinct,
    factorize,
    factorize_runs,
    joined,
    pack,
    ranks_among_equals,
)
from rdfreason.evaluation.scaled.shared.atom_sets import EMPTY
from rdfreason.evaluation.scaled.shared.graph import Graph
from rdfreason.evaluation.scaled.shared.theory import Theory


class Twins:
    def __init__(self, graph: Graph) -> None:
        """Sets `reduced` to a copy of the graph with two of each set of twins."""
        self._first: Column = np.arange(len(graph.atoms), dtype=np.int32)
        nodes = np.flatnonzero((graph.atoms != EMPTY) & ~graph.may_differ())
        linked = nodes[graph.degrees(nodes) > 0]
        degrees, edges = graph.degrees(linked), graph.edges_of(linked)
        rows = np.zeros(len(graph.atoms), np.int64)
        ends = pack(graph.targets[edges], graph.labels[edges])
        rows[linked] = 1 + factorize_runs(ends, np.cumsum(degrees) - degrees)[0]
        groups, _ = factorize(graph.atoms[nodes], rows[nodes])
        ranks = ranks_among_equals(groups)
        self._first[nodes] = nodes[ranks == 0][np.argsort(groups[ranks == 0])][groups]
        self._classes = Classes(self._first, np.arange(len(self._first)))
        dropped = np.zeros(len(graph.atoms), bool)
        dropped[nodes] = ranks >= 2
        self._with_more = distinct(self._first[dropped])
        self.reduced = graph.without(dropped)

    def all_like(self, nodes: Column) -> Column:
        own = nodes < len(self._first)
        return joined([self._classes.members(distinct(self._first[nodes[own]]))[1], nodes[~own]])

    def merged_in(self, theory: Theory, model: Graph) -> Pairs:
        """Gives pairs whose equality extends a model of the reduced graph to all twins.

        A dropped twin can copy the first twin, unless a neighbour counts that twin or a rule equates it.
        """
        watched = {*mirrored(theory.functional), *(v for rule in theory.rules for v in _equated_by(rule))}
        is_watched = np.array([not watched.isdisjoint(atoms) for atoms in theory.sets.sets], bool)
        is_tied = is_watched[model.atoms]
        is_tied[model.sources[is_watched[model.labels]]] = True
        tied = self._with_more[is_tied[model.representative[self._with_more]]]
        return self._merged(*model.equalities(self.reduced.nodes()), tied)

    def merged_with(self, pairs: Pairs) -> Pairs:
        """Extends a model's equal pairs to all twins. Lacking the rest of the model, it merges every twin."""
        return self._merged(*pairs, self._with_more)

    def _merged(self, moved: Column, kept: Column, tied: Column) -> Pairs:
        others = self._classes.members(tied)[1]
        left, right = self.lift(SAME, moved, kept)
        return joined([left, self._first[others]]), joined([right, others])

    def lift(self, predicate: int, subjects: Column, targets: Column) -> Pairs:
        """Gives facts about the nodes that stayed, restated for all their twins."""
        if (size := int(max(subjects.max(initial=0), targets.max(initial=0))) + 1) > len(self._first):
            self._first = joined([self._first, np.arange(len(self._first), size, dtype=np.int32)])
            self._classes = Classes(self._first, np.arange(size))
        on_itself = self.all_like(subjects[subjects == targets])
        first, second = (self._first[ends[subjects != targets]] for ends in (subjects, targets))
        rows = factorize(first, second)[1]
        if predicate == SAME:
            found, members = self._classes.members(joined([first[rows], second[rows]]))
            return joined([second[rows], first[rows]])[found], members
        left, right = self._classes.pairs(first[rows], second[rows])
        return joined([on_itself, left[left != right]]), joined([on_itself, right[left != right]])


def _equated_by(rule: SafeRule) -> Iterator[int]:
    """Gives an atom or an outgoing role of each node that the rule can make equal to another."""
    for variable in (v for predicate, arguments in rule.head if predicate == SAME for v in arguments):
        # For the second argument of a role, adding 1 turns the role round.
        about = (p + arguments.index(variable) for p, arguments in rule.body if variable in arguments)
        yield max(about, default=THING)
