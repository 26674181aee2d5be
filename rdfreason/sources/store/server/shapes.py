"""Recognises by their shape the blank nodes that a server has renamed."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

import pyoxigraph as ox

from rdfreason.columns.stored_form import as_stored
from rdfreason.model.hierarchy import reachable


def not_yet_in(new: list[ox.Quad], stored: Iterable[ox.Quad]) -> list[ox.Quad]:
    """Gives the new quads, without each group that blank nodes connect and that has a copy in `stored`."""
    graphs = {_graph_of(quad) for quad in new}
    # What other graphs say of a node, the inferred one above all, is no part of its shape.
    alike = (quad for quad in stored if _graph_of(quad) in graphs)
    if not (present := Counter(map(_shape, groups(alike)))):
        return new
    missing = []
    for group in groups(as_stored(new)):
        shape = _shape(group)
        present[shape] -= 1
        if present[shape] < 0:
            missing += group
    return missing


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
