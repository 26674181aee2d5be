"""Nodes with a set of atoms each, and connected pairs with a set of roles each, as integer columns.

The same structure holds what is known, where a node's set is its *kind*, and a model, where it is its
type.
"""

from collections.abc import Callable, Iterator
from copy import copy

import numpy as np

from rdfreason.clauses.program import LITERAL, Atoms
from rdfreason.columns.arrays import (
    NO_NODES,
    Column,
    Mask,
    Pairs,
    distinct,
    is_in,
    joined,
    pack,
    run_starts,
    spans,
    unpack,
)
from rdfreason.evaluation.facts import ValueNodes
from rdfreason.evaluation.scaled.shared.atom_sets import EMPTY, SetTable, per_distinct


class Graph:
    """Each pair is stored from both ends, as two *edges*, sorted by source and then by target. Of equal
    nodes only the representative has atoms and edges."""

    def __init__(self, sets: SetTable, values: ValueNodes, atoms_of_new_value: Callable[[int], int]) -> None:
        self.sets, self.values, self.atoms_of_new_value = sets, values, atoms_of_new_value
        self.atoms: Column = np.zeros(values.size, np.int32)
        self.representative: Column = np.arange(values.size, dtype=np.int32)
        self._memberships: Column = NO_NODES
        self.starts: Column = NO_NODES
        self.set_edges(NO_NODES.astype(np.int64), NO_NODES)

    def copy(self) -> "Graph":
        other = copy(self)
        other.atoms, other.labels = self.atoms.copy(), self.labels.copy()
        other.representative = self.representative.copy()
        return other

    def grow(self) -> None:
        """Makes room for the values that built-ins have computed."""
        if new := range(len(self.atoms), self.values.size):
            self.atoms = joined([self.atoms, np.array([*map(self.atoms_of_new_value, new)], np.int32)])
            self.representative = joined([self.representative, np.array(new, np.int32)])
            self.starts = joined([self.starts, np.full(len(new), self.starts[-1])])

    def nodes(self) -> Column:
        return np.flatnonzero(self.atoms).astype(np.int32)

    def nodes_with(self, atom: int) -> Column:
        return np.flatnonzero(self.sets.has(atom, self.atoms)).astype(np.int32)

    def class_sizes(self, nodes: Column) -> Column:
        """Gives for each representative how many of these nodes it stands for."""
        return np.bincount(self.representative[nodes], minlength=len(self.representative))

    def equalities(self, nodes: Column) -> Pairs:
        """Gives those of the nodes that another represents, and their representatives."""
        moved = nodes[self.representative[nodes] != nodes]
        return moved, self.representative[moved]

    def pairs_with(self, role: int) -> Pairs:
        chosen = self.sets.has(role, self.labels)
        return self.sources[chosen], self.targets[chosen]

    def edges_of(self, nodes: Column) -> Column:
        return spans(self.starts[nodes], self.degrees(nodes))[1]

    def degrees(self, nodes: Column) -> Column:
        return self.starts[nodes + 1] - self.starts[nodes]

    def reverse(self, edges: Column) -> Column:
        return np.searchsorted(self.keys, pack(self.targets[edges], self.sources[edges]))

    def labels_at(self, keys: Column) -> Column:
        if not len(self.keys):
            return np.zeros(len(keys), np.int32)
        edges = np.minimum(np.searchsorted(self.keys, keys), len(self.keys) - 1)
        return np.where(self.keys[edges] == keys, self.labels[edges], EMPTY)

    def set_edges(self, keys: Column, labels: Column) -> None:
        self.keys, self.labels = keys, labels
        self.sources, self.targets = unpack(keys)
        self.starts = np.concatenate([[0], np.cumsum(np.bincount(self.sources, minlength=len(self.atoms)))])

    def relabel(self, edges: Column, labels: Column) -> None:
        self.labels[edges] = labels
        self.labels[self.reverse(edges)] = per_distinct(self.sets.mirror, labels)

    def add_pairs(
        self, sources: Column, targets: Column, labels: Column, close: Callable[[int], int]
    ) -> Column:
        """Unites the labels with those already there and `close`s them, and gives the keys that changed."""
        keys, labels = self.sets.union_by_key(
            joined([pack(sources, targets), pack(targets, sources)]),
            joined([labels, per_distinct(self.sets.mirror, labels)]),
        )
        if not len(self.keys):
            self.set_edges(keys, per_distinct(close, labels))
            return keys
        old = self.labels_at(keys)
        labels = per_distinct(lambda a, b: close(self.sets.union(a, b)), old, labels)
        edges, new = np.searchsorted(self.keys, keys), old == EMPTY
        self.labels[edges[~new]] = labels[~new]
        if new.any():
            self.set_edges(
                np.insert(self.keys, edges[new], keys[new]), np.insert(self.labels, edges[new], labels[new])
            )
        return keys[labels != old]

    def without(self, dropped: Mask) -> "Graph":
        """Gives a copy in which the marked nodes have no atoms and no edges."""
        other = self.copy()
        other.atoms[dropped] = EMPTY
        other._remove_edges(dropped[self.sources] | dropped[self.targets])
        return other

    def _remove_edges(self, dropped: Mask) -> None:
        self.set_edges(self.keys[~dropped], self.labels[~dropped])

    def merge(self, into: Column, close: Callable[[int], int]) -> Column:
        """Moves the atoms and edges of each node to the one that `into` gives, and gives the nodes that
        grew."""
        moved = into != np.arange(len(into))
        gone = np.flatnonzero(moved & (self.atoms != EMPTY))
        kept = distinct(into[gone])
        self.atoms[kept] = self.sets.union_by_key(
            joined([kept, into[gone]]), self.atoms[joined([kept, gone])]
        )[1]
        self.atoms[gone] = EMPTY
        self.representative = into[self.representative]
        touched = moved[self.sources] | moved[self.targets]
        edges = np.flatnonzero(touched & (self.sources <= self.targets))
        pairs = into[self.sources[edges]], into[self.targets[edges]], self.labels[edges]
        self._remove_edges(touched)
        self.add_pairs(*pairs, close)
        members, groups = unpack(self._memberships)
        self._memberships = distinct(pack(into[members], groups))
        return kept

    def merged_as_in(self, model: "Graph") -> "Graph":
        """Gives these facts, stated of the model's representatives."""
        if (self.representative == model.representative).all():
            return self
        merged = self.copy()
        into = np.where(self.atoms != EMPTY, model.representative, np.arange(len(self.atoms)))
        merged.merge(into, lambda label: label)
        return merged

    def set_different(self, groups: Column, nodes: Column) -> None:
        self._memberships = distinct(pack(nodes, groups))

    def groups_of(self, nodes: Column) -> Pairs:
        """Gives pairs of a position in `nodes` and a group of pairwise different nodes that it is in."""
        starts = np.searchsorted(self._memberships, pack(nodes, np.zeros_like(nodes)))
        rows, found = spans(
            starts, np.searchsorted(self._memberships, pack(nodes + 1, np.zeros_like(nodes))) - starts
        )
        return rows, unpack(self._memberships[found])[1]

    def groups_at(self, node: int) -> frozenset[int]:
        if not len(self._memberships):
            return frozenset()
        # These are the packed keys of (node, 0) and (node + 1, 0), whose low halves hold the groups.
        start, end = self._memberships.searchsorted([node << 32, (node + 1) << 32])
        return frozenset(self._memberships[start:end].astype(np.int32).tolist())

    def may_differ(self) -> Mask:
        """Marks the nodes that are known to differ from some other."""
        flagged = self.sets.has(LITERAL, self.atoms)
        flagged[unpack(self._memberships)[0]] = True
        return flagged

    def are_different(self, first: Column, second: Column) -> Mask:
        different = self.sets.has(LITERAL, self.atoms[first]) & self.sets.has(LITERAL, self.atoms[second])
        rows, groups = self.groups_of(first)
        different[rows[is_in(pack(second[rows], groups), self._memberships)]] = True
        return different & (first != second)

    def overfull(self, into: Column) -> Column:
        """Gives the nodes into which two different ones would be merged."""
        members, groups = unpack(self._memberships)
        literals = self.nodes_with(LITERAL)
        keys = np.sort(
            joined([pack(into[members], groups + 1), pack(into[literals], np.zeros_like(literals))])
        )
        return distinct(unpack(np.delete(keys, run_starts(keys)))[0])

    def shared_targets(self, roles: Atoms) -> Iterator[tuple[Column, Column, Column]]:
        """Gives for each role the rows (x, y, z) that chain together all different y with role(x, y)."""
        for edges in self.sets.rows_by_atom(self.labels, roles).values() if roles else ():
            sources = self.sources[edges]
            if len(again := np.flatnonzero(sources[1:] == sources[:-1])):
                yield sources[again], self.targets[edges[again]], self.targets[edges[again + 1]]
