"""Deciding in bulk which members of a crowd are equal.

A first model that merges n neighbours of a hub gives n² candidates, and a search for each would be cubic.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import combinations

import numpy as np

from rdfreason.clauses.program import SAME
from rdfreason.columns.arrays import Column, Pairs, distinct, factorize, joined, ranks_among_equals
from rdfreason.evaluation.scaled.first_model.crowds import LARGE_CLASS
from rdfreason.evaluation.scaled.shared.atom_sets import per_distinct
from rdfreason.evaluation.scaled.shared.graph import Graph
from rdfreason.evaluation.scaled.shared.rule_matches import Fact
from rdfreason.evaluation.scaled.shared.theory import Theory
from rdfreason.evaluation.scaled.solving.subproblem import Subproblem, SubproblemSolver

_MOST_SORTS = 12
"""A hub with more sorts of neighbour than this is left to the search by regions."""


def equal_by_stars(theory: Theory, known: Graph, model: Graph) -> Pairs:
    """Gives pairs of neighbours that the star of their hub proves equal.

    A *sort* of neighbour is a kind with a label. The proof uses only the hub, and two neighbours of each
    sort with nothing but their sort. So it holds for any two neighbours of those sorts.

        known:      a desk has at most two users, one a Manager, and a hundred who are known not to be
        candidate:  each two of the hundred are equal
        proved:     for two of them beside the Manager, and so for all
    """

    @cache
    def equal_in(problem: Subproblem) -> list[Fact]:
        pairs = combinations(range(1, len(problem.free)), 2)
        return SubproblemSolver(theory, problem).entailed(Fact(SAME, i, j) for i, j in pairs)

    first, second = [], []
    for hub in distinct(known.sources[_crowded_edges(theory, known, model)]).tolist():
        edges = _countable(theory, known, known.edges_of(np.array([hub])))
        sorts: dict[tuple[int, int], list[int]] = defaultdict(list)
        for label, node in zip(known.labels[edges].tolist(), known.targets[edges].tolist(), strict=True):
            sorts[label, known.atoms.item(node)].append(node)
        if len(sorts) > _MOST_SORTS:
            continue
        shown = [sort for sort in sorted(sorts) for _ in sorts[sort][:2]]
        kinds = theory.sets[known.atoms.item(hub)], *(theory.sets[kind] for _, kind in shown)
        arms = tuple((0, i, theory.sets[label]) for i, (label, _) in enumerate(shown, 1))
        for _, i, j in equal_in(Subproblem(kinds, (), arms)):
            members = np.array(sorts[shown[i - 1]] + sorts[shown[j - 1]], np.int32)
            first.append(members)
            second.append(np.full_like(members, members[0]))
    return joined(first), joined(second)


def halvings(theory: Theory, known: Graph, model: Graph) -> Iterator[Pairs]:
    """Gives sets of equalities, each of which merges the like members of every crowd into two halves.

    Set k splits by bit k of a member's rank, so any two members are apart in some set.
    """
    edges = _crowded_edges(theory, known, model)
    edges = edges[~known.may_differ()[known.targets[edges]]]
    targets = known.targets[edges]
    members = distinct(targets)
    ranks = ranks_among_equals(model.representative[members])[np.searchsorted(members, targets)]
    for bit in range(int(ranks.max(initial=0)).bit_length()):
        halves, examples = factorize(known.sources[edges], known.atoms[targets], ranks >> bit & 1)
        yield targets, targets[examples[halves]]


def _crowded_edges(theory: Theory, known: Graph, model: Graph) -> Column:
    """Gives the edges from a hub to its neighbours, where the model has made many of those equal."""
    classes, is_large = model.representative, model.class_sizes(known.nodes()) >= LARGE_CLASS
    edges = _countable(theory, known, np.flatnonzero(is_large[classes[known.targets]]))
    crowds, _ = factorize(known.sources[edges], classes[known.targets[edges]])
    return edges[np.bincount(crowds)[crowds] >= LARGE_CLASS]


def _countable(theory: Theory, known: Graph, edges: Column) -> Column:
    """Gives those of the edges that are no loops, and can carry a functional role."""
    edges = edges[known.sources[edges] != known.targets[edges]]
    return edges[per_distinct(lambda label: len(theory.slots(theory.sets[label])), known.labels[edges]) > 0]
