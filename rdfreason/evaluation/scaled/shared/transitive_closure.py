"""Transitive closure, at a cost close to that of its result."""

import numpy as np

from rdfreason.columns.arrays import (
    NO_NODES,
    Classes,
    Column,
    Pairs,
    distinct,
    joined,
    matching,
    pack,
    spans,
    unpack,
)

_SHALLOW = 16
_FEW_NODES = 256
"""For so few, a cubic algorithm is quicker than importing SciPy."""


def transitive_closure(sources: Column, targets: Column) -> Pairs:
    """Gives the ends of every path along these pairs.

    >>> [column.tolist() for column in transitive_closure(np.array([1, 2]), np.array([2, 3]))]
    [[1, 1, 2], [2, 3, 3]]
    """
    nodes = distinct(joined([sources, targets]))
    if len(nodes) == len(distinct(sources)) + len(distinct(targets)):
        return sources, targets  # No node is both a source and a target, so no path has two steps.
    count, component, (upper, lower) = _condensation(nodes, sources, targets)
    cyclic = upper == lower
    links = upper[~cyclic], lower[~cyclic]
    above, below = _inherited(count, links, links)
    members = Classes(component, np.arange(len(nodes)))
    first, second = members.pairs(joined([above, upper[cyclic]]), joined([below, upper[cyclic]]))
    return unpack(np.sort(pack(nodes[first], nodes[second])))


def reached_ends(sources: Column, targets: Column, final: Column, ends: Column) -> Pairs:
    """Gives, in order, each node with the `ends` of the `final` nodes that it is or leads to.

    >>> one, two, three = np.array([[1, 2], [2, 3], [7, 8]])
    >>> [column.tolist() for column in reached_ends(one, two, two, three)]
    [[1, 1, 2, 2, 3], [7, 8, 7, 8, 8]]
    """
    if not len(final):
        return NO_NODES, NO_NODES
    nodes = distinct(joined([sources, targets]))
    count, component, (upper, lower) = _condensation(nodes, sources, targets)
    own = unpack(distinct(pack(component[np.searchsorted(nodes, final)], ends)))
    owners, reached = _inherited(count, (upper[upper != lower], lower[upper != lower]), own)
    rows, members = Classes(component, np.arange(len(nodes))).members(owners)
    members, reached = unpack(np.sort(pack(members, reached[rows])))
    return nodes[members], reached


def _condensation(nodes: Column, sources: Column, targets: Column) -> tuple[int, Column, Pairs]:
    """Gives a bound on the strong components' numbers, the one of each node, and the links between them."""
    sources, targets = np.searchsorted(nodes, sources), np.searchsorted(nodes, targets)
    count = len(nodes)
    if _is_shallow_hierarchy(count, sources, targets):
        component: Column = np.arange(count, dtype=np.int32)
    elif count <= _FEW_NODES:
        component = _least_on_a_cycle(count, sources, targets)
    else:
        from scipy.sparse import coo_array, csgraph  # slow to import, and many runs never need it

        links = coo_array((np.ones(len(sources), bool), (sources, targets)), shape=(count, count))
        count, component = csgraph.connected_components(links, connection="strong")
    return count, component, unpack(distinct(pack(component[sources], component[targets])))


def _least_on_a_cycle(size: int, sources: Column, targets: Column) -> Column:
    """Gives each node the least one of its strong component, by Warshall's algorithm."""
    reaches = np.eye(size, dtype=bool)
    reaches[sources, targets] = True
    for node in range(size):
        reaches[reaches[:, node]] |= reaches[node]
    return (reaches & reaches.T).argmax(axis=1)


def _is_shallow_hierarchy(size: int, sources: Column, targets: Column) -> bool:
    """Says whether no link is left once those into sinks have been taken away, layer by layer."""
    for _ in range(_SHALLOW):
        goes_on = np.bincount(sources, minlength=size)[targets] > 0
        if goes_on.all():
            return not len(sources)
        sources, targets = sources[goes_on], targets[goes_on]
    return False


def _inherited(size: int, links: Pairs, own: Pairs) -> Pairs:
    """Gives each node its own items and those of all nodes below it, layer by layer from the sinks.

    The links have no cycle, and both kinds of pair are sorted.
    """
    upper, lower = links
    by_lower = np.argsort(lower)
    lower_in_order, waiting = lower[by_lower], np.bincount(upper, minlength=size)
    starts, lengths = np.zeros(size, np.int64), np.zeros(size, np.int64)
    found: Column = np.empty(2 * len(upper), np.int64)
    used = 0
    layer: Column = np.flatnonzero(waiting == 0)
    while len(layer):
        edges = matching(upper, layer)[1]
        rows, positions = spans(starts[lower[edges]], lengths[lower[edges]])
        inherited = pack(upper[edges][rows], unpack(found[positions])[1])
        mine = matching(own[0], layer)[1]
        keys = distinct(joined([pack(own[0][mine], own[1][mine]), inherited]))
        if used + len(keys) > len(found):
            found = np.resize(found, 2 * (used + len(keys)))
        found[used : used + len(keys)] = keys
        owners = unpack(keys)[0]
        starts[layer] = used + np.searchsorted(owners, layer, "left")
        lengths[layer] = used + np.searchsorted(owners, layer, "right") - starts[layer]
        used += len(keys)
        parents = upper[by_lower[matching(lower_in_order, layer)[1]]]
        np.subtract.at(waiting, parents, 1)
        layer = distinct(parents[waiting[parents] == 0])
    return unpack(found[:used])
