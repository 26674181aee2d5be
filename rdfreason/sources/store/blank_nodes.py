"""A server renames the blank nodes that it is sent, so those that it has are recognised by their shape."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

import pyoxigraph as ox

from rdfreason.columns.stored_form import as_stored
from rdfreason.model.hierarchy import reachable


def not_yet_in(new: Iterable[ox.Quad], stored: Iterable[ox.Quad]) -> list[list[ox.Quad]]:
    """Gives the groups of new quads, each connected by blank nodes, that the store holds no copy of."""
    new = as_stored(new)
    graphs = {_graph_of(quad) for quad in new}
    # What other graphs say of a node, the inferred one above all, is no part of its shape.
    alike = (quad for quad in stored if _graph_of(quad) in graphs and "_:" in str(quad))
    present, missing = Counter(map(_shape, groups(alike))), []
    for group in groups(new):
        shape = _shape(group)
        present[shape] -= 1
        if present[shape] < 0:
            missing.append(group)
    return missing


def have_one_shape(first: Iterable[ox.Quad], second: Iterable[ox.Quad]) -> bool:
    """Says whether the two differ in nothing but the labels of their blank nodes."""
    return Counter(map(_shape, groups(first))) == Counter(map(_shape, groups(second)))


def _graph_of(quad: ox.Quad) -> Any:
    return None if isinstance(quad.graph_name, ox.BlankNode) else quad.graph_name


def _blank_nodes(term: Any) -> list[ox.BlankNode]:
    if isinstance(term, ox.Quad | ox.Triple):
        return [node for part in term for node in _blank_nodes(part)]
    return [term] if isinstance(term, ox.BlankNode) else []


def groups(quads: Iterable[ox.Quad]) -> Iterator[list[ox.Quad]]:
    """Gives the sets of quads that blank nodes connect."""
    ungrouped, holding = dict.fromkeys(quads), defaultdict(list)
    for quad in ungrouped:
        for node in _blank_nodes(quad):
            holding[node].append(quad)
    while ungrouped:
        group = reachable(
            [ungrouped.popitem()[0]], lambda q: [o for n in _blank_nodes(q) for o in holding.pop(n, ())]
        )
        for quad in group:
            ungrouped.pop(quad, None)
        yield group


def _shape(group: list[ox.Quad]) -> tuple[str, ...]:
    dataset = ox.Dataset(group)
    dataset.canonicalize(ox.CanonicalizationAlgorithm.UNSTABLE)
    return tuple(sorted(map(str, dataset)))
