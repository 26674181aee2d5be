"""Deciding candidates in bulk, by stars.

A fact is refuted if it fails in some solution of its star with the neighbours fixed. A fact is proved if it
holds in every solution of its star with the neighbours free.
"""

from collections import Counter, defaultdict
from contextlib import suppress
from itertools import filterfalse
from typing import NamedTuple

import numpy as np

from rdfreason.clauses.program import SAME, is_role
from rdfreason.columns.arrays import (
    Column,
    Mask,
    Pairs,
    distinct,
    distinct_rows,
    factorize_runs,
    is_in,
    pack,
    ranks_among_equals,
    run_lengths,
    run_starts,
    unpack,
)
from rdfreason.evaluation.facts import InconsistentError
from rdfreason.evaluation.scaled.decision.candidates import Candidates
from rdfreason.evaluation.scaled.first_model.build import find_model
from rdfreason.evaluation.scaled.first_model.crowds import with_crowds_merged
from rdfreason.evaluation.scaled.shared.atom_sets import per_distinct
from rdfreason.evaluation.scaled.shared.graph import Graph
from rdfreason.evaluation.scaled.shared.rule_matches import Fact
from rdfreason.evaluation.scaled.shared.theory import Theory
from rdfreason.evaluation.scaled.solving.region_search import TooMuchEffortError
from rdfreason.evaluation.scaled.solving.stars import Spokes, StarCover
from rdfreason.evaluation.scaled.solving.subproblem import Subproblem, SubproblemSolver

_MOST_AVOIDED = 32


class _Arm(NamedTuple):
    """An edge of a star whose neighbours are free. `_groups_and_ranks` gives the last two fields."""

    kind: int
    label: int
    neighbour: int
    is_loop: int
    group: int
    rank: int


def refute_by_stars(
    theory: Theory, spokes: Spokes, known: Graph, model: Graph, candidates: Candidates
) -> tuple[Mask, Column]:
    """Marks the candidates that fail. For the rest, it gives the functional roles that stood in the way.

    A refutation is exact: with the neighbours fixed and no rule disturbed, a solution of the star can take
    the node's place in the model, which gives another model.

        known:      Student(ann), with Student ⊑ Undergraduate ⊔ Graduate
        candidate:  Graduate(ann)
        refuted:    her star has a solution with Undergraduate alone
    """
    refuted = ~candidates.hold_in(theory, model)
    crowded = np.zeros(len(candidates), np.int32)
    rows = np.flatnonzero(~refuted & ~np.isin(candidates.predicates, [SAME, *theory.paths.starts]))
    asked = candidates.take(rows).among(model)
    known = known.merged_as_in(model)
    nodes = distinct(asked.subjects)
    cover = StarCover(theory, spokes, known, model, nodes, keep_rules=True)
    on_edge = np.flatnonzero(asked.are_links())
    keys = pack(asked.subjects[on_edge], asked.targets[on_edge])
    edges = np.searchsorted(model.keys[cover.edges], keys)
    spoke = np.zeros(len(asked), np.int32)
    spoke[on_edge] = cover.spoke_of[edges]

    numbers, questions = distinct_rows(
        cover.star_of[np.searchsorted(nodes, asked.subjects)], asked.predicates, spoke
    )
    by_star = defaultdict(list)
    for number, (star, predicate, spoke_number) in enumerate(questions):
        by_star[star].append((number, predicate, spoke_number))
    count = int(numbers.max(initial=0)) + 1
    fails, in_the_way = np.zeros(count, bool), np.zeros(count, np.int32)
    for star, _, solver in cover.solvers(by_star):
        pending = {number: solver.literal(*question) for number, *question in by_star[star]}
        while pending:
            number, literal = pending.popitem()
            if solver.solve(literal) is None:
                in_the_way[number] = theory.sets.number(solver.crowded())
                continue
            for other in [number, *(n for n, literal in pending.items() if not solver.holds(literal))]:
                fails[other] = True
                pending.pop(other, None)
    # A star keeps what is known of merged nodes, and the conclusions of rules, without saying so.
    kept = asked.hold_in(theory, known) | np.isin(asked.predicates, list(theory.conclusions))
    refuted[rows] = fails[numbers] & ~kept
    crowded[rows] = in_the_way[numbers]
    return refuted, crowded


def refute_by_merging(
    theory: Theory, spokes: Spokes, known: Graph, candidates: Candidates, crowded: Column, alike_only: bool
) -> Mask:
    """Marks the candidates that fail if the neighbours which crowd their stars are equal, all at once.

    A refutation is exact, since a model of the facts with further equalities is a model of the facts. If
    there is no such model, nothing is refuted.

        known:      ann has three hobbies, with Busy ≡ hobby min 3
        candidate:  Busy(ann)
        refuted:    there is a model in which her hobbies are one, and so are those of everyone like her
    """
    try:
        supposed = with_crowds_merged(theory, known, candidates.subjects, crowded, alike_only)
        model = find_model(theory, spokes, supposed)
    except InconsistentError:
        return np.zeros(len(candidates), bool)
    return refute_by_stars(theory, spokes, supposed, model, candidates.among(supposed))[0]


def refute_by_other_models(
    theory: Theory, spokes: Spokes, known: Graph, model: Graph, candidates: Candidates, many: int
) -> Mask:
    """Marks the candidates that fail in further models. For each predicate with `many` candidates, it seeks
    a model that avoids those classes and the choices of the first model.

    A refutation is exact since any model will do. Unlike a star, a new model can change the neighbours too.

        known:      many students take one course, which is Easy or Hard, with takes some Hard ⊑ Busy
        candidate:  Busy of each student, since the first model chose Hard
        refuted:    all at once, by a model that avoids that choice and takes Easy
    """
    sets, refuted = theory.sets, np.zeros(len(candidates), bool)
    choices = (sets[type_] - sets[kind] for kind, type_ in distinct_rows(known.atoms, model.atoms)[1])
    chosen = [atom for atom, _ in Counter(atom for atoms in choices for atom in sorted(atoms)).most_common()]
    tried = set()
    while True:
        counts = Counter(candidates.predicates[~refuted & (candidates.predicates != SAME)].tolist())
        ranked = [atom for atom, _ in counts.most_common()]
        if not (due := [atom for atom in ranked if counts[atom] >= many and atom not in tried]):
            return refuted
        tried.add(due[0])
        avoided = list(filterfalse(is_role, dict.fromkeys([due[0], *ranked, *chosen])))[:_MOST_AVOIDED]
        with suppress(TooMuchEffortError):
            other = find_model(theory, spokes, known, avoided, effort=counts[due[0]] / 4)
            refuted[~refuted] = refute_by_stars(theory, spokes, known, other, candidates.take(~refuted))[0]


def prove_by_stars(theory: Theory, known: Graph, candidates: Candidates) -> Mask:
    """Marks the candidates that follow from their star alone.

    A proof is exact since the star has only known facts, and what follows from some of the facts follows from
    all.

        known:      ann takes a course, which is Easy or Hard, and either makes its takers Students
        candidate:  Student(ann)
        proved:     her star has no solution without it, whatever type the course takes

    Free neighbours of one kind over one label may be equal, so one stands for them all. Where they are known
    to differ, there are as many as the label can count, and one more.
    """
    is_edge = is_in(pack(candidates.subjects, candidates.targets), known.keys)
    about_role = candidates.are_links()
    rows = np.flatnonzero(
        (candidates.predicates != SAME) & (is_edge | ~about_role) & (known.degrees(candidates.subjects) > 0)
    )
    asked = candidates.take(rows)
    nodes = distinct(asked.subjects)
    edges = known.edges_of(nodes)
    sources, targets = known.sources[edges], known.targets[edges]
    alike = known.atoms[sources], known.labels[edges], known.atoms[targets], sources == targets
    arm_of, arm_rows = distinct_rows(*alike, *_groups_and_ranks(theory, known, edges))
    arms = [_Arm(*row) for row in arm_rows]
    owners, items = unpack(distinct(pack(sources, arm_of)))
    starts = run_starts(owners)
    star_of, examples = factorize_runs(items, starts)
    lengths = run_lengths(starts, len(items))
    arm = np.zeros(len(asked), np.int64)
    arm[about_role[rows]] = arm_of[
        np.searchsorted(known.keys[edges], pack(asked.subjects, asked.targets)[about_role[rows]])
    ]

    sets = theory.sets
    solvers: dict[int, tuple[SubproblemSolver, dict[int, int]]] = {}

    def is_entailed(star: int, predicate: int, arm: int) -> bool:
        if star not in solvers:
            own = items[starts[examples[star]] :][: lengths[examples[star]]].tolist()
            others = [number for number in own if not arms[number].is_loop]
            ends = dict.fromkeys(own, 0) | {number: i + 1 for i, number in enumerate(others)}
            kinds = (sets[arms[own[0]].kind], *(sets[arms[number].neighbour] for number in others))
            pairs = tuple((0, end, sets[arms[number].label]) for number, end in ends.items())
            groups = defaultdict(list)
            for number in others:
                groups[arms[number].group].append(ends[number])
            different = tuple(tuple(nodes) for group, nodes in groups.items() if group and len(nodes) > 1)
            problem = Subproblem(kinds, (), pairs, different)
            solvers.clear()
            solvers[star] = SubproblemSolver(theory, problem), ends
        solver, ends = solvers[star]
        return solver.solve(Fact(predicate, 0, ends[arm] if is_role(predicate) else 0)) is None

    proved = np.zeros(len(candidates), bool)
    proved[rows] = per_distinct(
        is_entailed, star_of[np.searchsorted(nodes, asked.subjects)], asked.predicates, arm
    )
    return proved


def _groups_and_ranks(theory: Theory, known: Graph, edges: Column) -> Pairs:
    """Gives for each edge one group of different nodes that its target is in, or 0 if there is none or the
    edge is not counted, and the edge's rank among the like edges of its source into that group."""
    groups, ranks = np.zeros((2, len(edges)), np.int32)
    rows, found = known.groups_of(known.targets[edges])
    if len(rows):
        np.maximum.at(groups, rows, found + 1)
        labels = known.labels[edges]
        countable = per_distinct(lambda label: len(theory.slots(theory.sets[label])), labels)
        groups[countable == 0] = 0
        ranks[:] = ranks_among_equals(known.sources[edges], labels, known.atoms[known.targets[edges]], groups)
        ranks = np.where(groups == 0, 0, np.minimum(ranks, countable))
    return groups, ranks
