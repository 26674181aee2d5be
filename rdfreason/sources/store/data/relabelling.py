"""Pairs the blank nodes of an export with stored ones, so that the unchanged ones keep their labels.

A *group* is a set of blank nodes that triples connect. Colour refinement gives each node a hash of its place
in its group, and groups of equal hashes are paired one to one. That finds every pair of equal trees. A group
that is left without a partner just makes the change larger.

Any pairing gives graphs that are the export's up to labels. So where nothing else speaks of the stored nodes,
an *edited* node is paired too: one whose hash, less that of one triple, is also an old node's.
"""

import numpy as np
from numpy.typing import NDArray

from rdfreason.columns.arrays import (
    Column,
    Mask,
    Pairs,
    components,
    distinct,
    is_in,
    joined,
    pack,
    ranks_among_equals,
    run_lengths,
    run_starts,
)
from rdfreason.columns.terms import Terms
from rdfreason.sources.tables.table import GRAPH, OBJECT, PREDICATE, SUBJECT, Rows, stacked

Colours = NDArray[np.uint64]

_PASSES, _LEAST_WORK, _WORK_PER_ROUND = 20, 3_000_000, 1_000
"""The budget, in nodes refined. A list of n equal members takes n/2 rounds."""
_FEWEST_LEAVES = 3
"""With fewer, what an edit leaves of a node says too little of which one it was."""


def stored_labels(old: Rows, new: Rows, terms: Terms, with_edited: bool = False) -> Column:
    """Gives the term that each term of the new rows is to become. Neither side may have a quad twice."""
    new_nodes, old_nodes = _Groups(old, new, terms).paired(_in_triple_terms(new, terms), with_edited)
    in_use = distinct(new[[SUBJECT, OBJECT]].ravel())
    clashing = in_use[is_in(in_use, np.sort(old_nodes)) & ~is_in(in_use, np.sort(new_nodes))]
    spare = terms.numbers([_unused(terms.tokens[node], terms) for node in clashing.tolist()])
    renamed = np.arange(len(terms), dtype=np.int32)
    renamed[new_nodes], renamed[clashing] = old_nodes, spare
    return renamed


def _unused(token: bytes, terms: Terms) -> bytes:
    while terms.find([token])[0] >= 0:
        token += b"x"  # A digit could make one label of two, as of n1 and n10.
    return token


def _in_triple_terms(rows: Rows, terms: Terms) -> Column:
    """Gives the blank nodes that keep their labels, since those stand in the text of another term."""
    objects = distinct(rows[OBJECT])
    holders = objects[terms.have_blank_nodes(objects) & ~terms.are_blank(objects)]
    words = (word for number in holders.tolist() for word in terms.tokens[number].split(b" "))
    return terms.find([word for word in words if word.startswith(b"_:")])


class _Groups:
    """The blank nodes of both sides as one graph, in which the old ones come first."""

    def __init__(self, old: Rows, new: Rows, terms: Terms) -> None:
        rows = stacked([old, new])
        side = np.arange(rows.shape[1]) >= old.shape[1]
        is_subject, is_object = terms.are_blank(rows[SUBJECT]), terms.are_blank(rows[OBJECT])
        subjects, objects = pack(side, rows[SUBJECT]), pack(side, rows[OBJECT])
        self._nodes = nodes = distinct(joined([subjects[is_subject], objects[is_object]]))
        forward = _mixed(pack(rows[PREDICATE], rows[GRAPH]))
        backward, out, into = _mixed(forward), is_subject & ~is_object, is_object & ~is_subject
        # A leaf is a triple with just one blank node, which owns it.
        self._owners = nodes.searchsorted(joined([subjects[out], objects[into]]))
        labels, others = np.r_[forward[out], backward[into]], joined([rows[OBJECT, out], rows[SUBJECT, into]])
        self._leaves = _mixed(labels + _mixed(others))
        self._colours = self._sums_of_leaves()
        is_inner = is_subject & is_object
        first, second = nodes.searchsorted(subjects[is_inner]), nodes.searchsorted(objects[is_inner])
        self._group = components(len(nodes), first, second)
        self._sources, self._targets = joined([first, second]), joined([second, first])
        self._labels = np.concatenate([forward[is_inner], backward[is_inner]])

    def paired(self, pinned: Column, with_edited: bool) -> Pairs:
        """Gives new nodes and the old ones for them, but none from a group that has a pinned node."""
        self._tell_apart()
        self._refine(np.arange(len(self._sources)))
        group, colours, side, term = (
            self._group,
            self._colours,
            self._nodes >> 32,
            self._nodes.astype(np.int32),
        )
        form, rank = np.zeros(len(group), np.uint64), np.zeros(len(group), np.int32)
        np.add.at(form, group, _mixed(colours))
        free = np.flatnonzero(~np.isin(group, group[np.isin(term, pinned)]))
        roots = free[group[free] == free]
        rank[roots] = ranks_among_equals(side[roots], _numbered(form[roots]))
        ties = ranks_among_equals(group, _numbered(colours))
        places = _mixed(
            _mixed(_mixed(form + rank.astype(np.uint64))[group] + colours) + ties.astype(np.uint64)
        )
        old, new = free[side[free] == 0], free[side[free] == 1]
        _, in_new, in_old = np.intersect1d(places[new], places[old], return_indices=True)
        new, old = new[in_new], old[in_old]
        is_alike = ~np.isin(group[new], self._mismatched(new, old))
        new, old = new[is_alike], old[is_alike]
        left = free[~is_in(free, np.sort(joined([new, old])))]
        edited, before = self._edited(left if with_edited else left[:0])
        return term[joined([new, edited])], term[joined([old, before])]

    def _edited(self, nodes: Column) -> Pairs:
        """Pairs new and old nodes with several leaves, of which at most one on each side differs."""
        sums, sizes = self._sums_of_leaves(), np.bincount(self._owners, minlength=len(self._nodes))
        nodes = nodes[sizes[nodes] >= _FEWEST_LEAVES]
        leaves = np.flatnonzero(is_in(self._owners, nodes))
        owners = joined([nodes, self._owners[leaves]])
        keys, is_new = sums[owners], self._nodes[owners] >> 32 == 1
        keys[len(nodes) :] -= self._leaves[leaves]
        _, in_new, in_old = np.intersect1d(keys[is_new], keys[~is_new], return_indices=True)
        new, old = owners[is_new][in_new], owners[~is_new][in_old]
        is_first = (ranks_among_equals(new) == 0) & (ranks_among_equals(old) == 0)
        return new[is_first], old[is_first]

    def _sums_of_leaves(self) -> Colours:
        np.add.at(sums := np.zeros(len(self._nodes), np.uint64), self._owners, self._leaves)
        return sums

    def _mismatched(self, new: Column, old: Column) -> Column:
        """Gives the new groups with a link that the old nodes lack, as equal colours may leave undecided."""
        partner = np.arange(len(self._group))
        partner[new] = old
        links = _mixed(self._labels + pack(partner[self._sources], partner[self._targets]).astype(np.uint64))
        is_new = self._nodes[self._sources] >> 32 == 1
        return self._group[self._sources[is_new][~np.isin(links[is_new], links[~is_new])]]

    def _tell_apart(self) -> None:
        """Refines each group until its nodes all differ. Where that stalls, it numbers the smallest tie.

        In a tree its nodes are interchangeable, so it does not matter which gets which number. In any other
        group just one is marked at a time, since that may settle the others, as it does in a ring.
        """
        nodes, edges, group = np.arange(len(self._group)), np.arange(len(self._sources)), self._group
        budget, classes_before = _LEAST_WORK + _PASSES * len(nodes), np.zeros(len(group), np.int64)
        ends = distinct(pack(self._sources, self._targets)) >> 32
        is_tree = np.bincount(group[ends], minlength=len(group)) < 2 * np.bincount(group, None, len(group))
        while len(nodes) and budget > 0:
            budget -= len(nodes) + _WORK_PER_ROUND
            self._refine(edges)
            nodes = nodes[np.lexsort([self._colours[nodes], group[nodes]])]
            starts = run_starts(_mixed(group[nodes]) + self._colours[nodes])
            sizes, owners = run_lengths(starts, len(nodes)), group[nodes[starts]]
            firsts = run_starts(owners)
            counts = run_lengths(firsts, len(owners))
            has_stalled = np.repeat(counts == classes_before[owners[firsts]], counts)
            classes_before[owners[firsts]] = counts
            tied = np.flatnonzero(has_stalled & (sizes > 1))
            tied = tied[np.lexsort([sizes[tied], owners[tied]])]
            is_chosen: Mask = np.zeros(len(starts), bool)
            is_chosen[tied[run_starts(owners[tied])]] = True
            ranks = np.arange(1, len(nodes) + 1) - np.repeat(starts, sizes)
            ranks *= is_tree[group[nodes]] | (ranks == 1)
            self._colours[nodes] += (ranks * np.repeat(is_chosen, sizes)).astype(np.uint64)
            is_open = np.repeat(np.maximum.reduceat(sizes, firsts) > 1, counts)
            nodes = nodes[np.repeat(is_open, sizes)]
            edges = edges[np.isin(group[self._sources[edges]], owners[is_open])]

    def _refine(self, edges: Column) -> None:
        news = _mixed(self._labels[edges] + _mixed(self._colours[self._targets[edges]]))
        np.add.at(self._colours, self._sources[edges], news)


def _numbered(colours: Colours) -> Column:
    return np.unique(colours, return_inverse=True)[1]


def _mixed(numbers: Column | Colours) -> Colours:
    """The finalizer of SplitMix64."""
    mixed = numbers.astype(np.uint64) + np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ mixed >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ mixed >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return mixed ^ mixed >> np.uint64(31)
