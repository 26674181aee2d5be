"""Crowds: more neighbours than a node has functional roles for, so that a model must make some equal."""

from typing import NamedTuple

import numpy as np

from rdfreason.clauses.program import SAME, mirrored
from rdfreason.columns.arrays import Column, Mask, distinct, factorize, joined, pack
from rdfreason.evaluation.scaled.propagation.by_columns import Propagator
from rdfreason.evaluation.scaled.shared.atom_sets import EMPTY, per_distinct
from rdfreason.evaluation.scaled.shared.graph import Graph
from rdfreason.evaluation.scaled.shared.theory import Theory
from rdfreason.evaluation.scaled.solving.stars import Spokes, StarCover, functional_roles_taken

LARGE_CLASS = 8


def with_crowds_merged(
    theory: Theory, known: Graph, nodes: Column, crowded: Column, alike_only: bool
) -> Graph:
    """Gives what is known if each node's neighbours along its `crowded` roles are equal, as `merge` does."""
    sets, different = theory.sets, known.may_differ()
    first, second = [], []
    for role in sorted(sets.atoms_in(crowded)):
        edges = known.edges_of(distinct(nodes[sets.has(role, crowded)]))
        carries = per_distinct(lambda label, r=role: r in theory.slots(sets[label]), known.labels[edges])
        edges = edges[(carries == 1) & ~different[known.targets[edges]]]
        targets = known.targets[edges]
        groups, examples = factorize(known.sources[edges], known.atoms[targets] * alike_only)
        first.append(targets)
        second.append(targets[examples[groups]])
    merge(theory, supposed := known.copy(), joined(first), joined(second))
    return supposed


def merge(theory: Theory, known: Graph, first: Column, second: Column) -> None:
    """Makes each first node equal to the second, with all that follows. Raises `InconsistentError`."""
    propagator = Propagator(theory, known)
    propagator.add(SAME, first, second)
    propagator.run()


class Apart(NamedTuple):
    """`bound` is no model, but each fact that it lacks fails in some model. `known` has the same nodes."""

    known: Graph
    bound: Graph


def taken_apart(theory: Theory, spokes: Spokes, known: Graph, model: Graph) -> Apart | None:
    """Refutes most of the n² candidates of n equal nodes without listing them.

    A member can leave a large class if its star has a solution while the class stays as it is. The bound
    shows every member that can leave, each as if it were the only one.
    """
    nodes = known.nodes()
    is_large = model.class_sizes(nodes) >= LARGE_CLASS
    members = nodes[is_large[model.representative[nodes]]]
    if not len(members):
        return None
    members = members[_may_leave(theory, known, model, members, is_large)]
    trial = _beside(theory, known, model, members, is_large)
    types = StarCover(theory, spokes, *trial, members, keep_rules=True).solutions().types
    members = members[types != EMPTY]
    apart = _beside(theory, known, model, members, is_large)
    cover = StarCover(theory, spokes, *apart, members, keep_rules=True)
    apart.bound.atoms[members], labels, _ = cover.solutions()
    apart.bound.relabel(cover.edges, labels)
    return apart if len(members) and apart.bound.atoms[members].all() else None


def _may_leave(theory: Theory, known: Graph, model: Graph, members: Column, is_large: Mask) -> Mask:
    """Marks the members that no rule, path or other large class touches, so that their stars suffice."""
    sets, edges = theory.sets, known.edges_of(members)
    along_paths = {step.predicate for step in theory.paths.steps_of(*theory.paths.starts)}
    watched = theory.premises | along_paths | mirrored(along_paths)

    def is_in_the_way(label: int, taken: int) -> bool:
        is_watched = not watched.isdisjoint(theory.within_reach(sets[label])[0])
        return is_watched or not sets[taken].isdisjoint(mirrored(sets[label]))

    targets = model.representative[known.targets[edges]]
    taken = functional_roles_taken(theory, model)[targets]
    is_held = np.zeros(len(known.atoms), bool)
    in_the_way = is_large[targets] | (per_distinct(is_in_the_way, known.labels[edges], taken) == 1)
    # Two edges to one class would be one edge, with roles that neither has alone.
    pairs, _ = factorize(known.sources[edges], targets)
    is_held[known.sources[edges][in_the_way | (np.bincount(pairs)[pairs] > 1)]] = True
    is_free = per_distinct(lambda kind: watched.isdisjoint(sets[kind]), known.atoms[members]) == 1
    return is_free & ~is_held[members]


def _beside(theory: Theory, known: Graph, model: Graph, leaving: Column, is_large: Mask) -> Apart:
    """Gives the model with each large class moved to a new node, and the leaving members on their own."""
    size, large = len(model.atoms), np.flatnonzero(is_large)
    moved = np.arange(size, dtype=np.int32)
    moved[large] = np.arange(size, size + len(large))
    own = known.edges_of(leaving)
    sources, targets = known.sources[own], model.representative[known.targets[own]]

    def with_leavers(graph: Graph) -> Graph:
        graph = graph.copy()
        graph.atoms = joined([np.where(is_large, EMPTY, graph.atoms), graph.atoms[large]])
        graph.representative = joined([moved[graph.representative], moved[large]])
        graph.atoms[leaving], graph.representative[leaving] = known.atoms[leaving], leaving
        keys = pack(moved[graph.sources], moved[graph.targets])
        order = np.argsort(keys)
        graph.set_edges(keys[order], graph.labels[order])
        graph.add_pairs(sources, targets, known.labels[own], lambda label: label)
        return graph

    return Apart(with_leavers(known.merged_as_in(model)), with_leavers(model))
