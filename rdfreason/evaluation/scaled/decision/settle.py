"""Settles each candidate, by the cheapest test that is enough."""

from collections import defaultdict
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from rdfreason.clauses.program import SAME, is_role
from rdfreason.columns.arrays import Column, Mask, Pairs
from rdfreason.evaluation.facts import InconsistentError
from rdfreason.evaluation.scaled.decision.by_crowds import equal_by_stars, halvings
from rdfreason.evaluation.scaled.decision.by_lists import prove_by_lists
from rdfreason.evaluation.scaled.decision.by_stars import (
    prove_by_stars,
    refute_by_merging,
    refute_by_other_models,
    refute_by_stars,
)
from rdfreason.evaluation.scaled.decision.candidates import Candidates, between
from rdfreason.evaluation.scaled.first_model.build import find_model
from rdfreason.evaluation.scaled.first_model.crowds import merge, taken_apart
from rdfreason.evaluation.scaled.propagation.by_columns import Propagator
from rdfreason.evaluation.scaled.shared.atom_sets import EMPTY
from rdfreason.evaluation.scaled.shared.graph import Graph
from rdfreason.evaluation.scaled.shared.rule_matches import Fact
from rdfreason.evaluation.scaled.shared.theory import Theory
from rdfreason.evaluation.scaled.solving.region_search import Changed, Impossible, Searcher
from rdfreason.evaluation.scaled.solving.regions import Region
from rdfreason.evaluation.scaled.solving.stars import Spokes
from rdfreason.evaluation.scaled.solving.subproblem import SubproblemSolver

MANY = 16
"""From this many candidates on, a pass over the whole graph is worth trying for them."""

_EDGES_PER_REGION = 5_000
"""A pass over this many edges costs about as much as the search of one region."""

_EDGES_PER_LABEL = 20
_LARGE_PROOF = 32
_OTHER_MODELS = 8


class Decision(NamedTuple):
    entailed: Candidates
    other_merges: list[Pairs]
    """The equal nodes of a few further models, each of which refuted an equality."""


def decided(theory: Theory, spokes: Spokes, known: Graph, model: Graph, kinds: Column | None) -> Decision:
    """Gives the entailed facts that are not known yet, or just the atoms and roles at the nodes of some
    `kinds`. `known` gains some of them on the way."""
    known.grow()
    if apart := taken_apart(theory, spokes, known, model):
        candidates = between(theory, known, apart.bound)
        candidates = candidates.take(~refute_by_stars(theory, spokes, *apart, candidates)[0])
    else:
        candidates = between(theory, known, model)
    if kinds is not None:
        is_asked = np.isin(known.atoms, kinds)
        is_about_one = is_asked[candidates.subjects] | is_asked[candidates.targets]
        candidates = candidates.take(is_about_one & (candidates.predicates != SAME))
    return _decided_among(theory, spokes, known, model, candidates, may_halve=True)


def _decided_among(
    theory: Theory, spokes: Spokes, known: Graph, model: Graph, candidates: Candidates, may_halve: bool
) -> Decision:
    refuted, crowded = refute_by_stars(theory, spokes, known, model, candidates)
    for alike_only in (False, True):
        candidates, crowded = candidates.take(~refuted), crowded[~refuted]
        refuted = np.zeros(len(candidates), bool)
        if known.degrees(candidates.subjects[crowded != EMPTY]).sum() >= 3 * MANY:
            refuted = refute_by_merging(theory, spokes, known, candidates, crowded, alike_only)
    candidates = candidates.take(~refuted)
    many = max(MANY, len(known.keys) // _EDGES_PER_REGION)
    has_crowds = may_halve and np.count_nonzero(candidates.predicates == SAME) >= many
    if has_crowds:
        merge(theory, known, *equal_by_stars(theory, known, model))
    undecided = _left_by_free_stars(theory, known, candidates)
    model.grow()
    kept = np.ones(len(candidates), bool)
    if has_crowds:
        kept[undecided] = ~_refute_by_halving(theory, spokes, known, model, candidates.take(undecided))
        undecided = undecided[kept[undecided]]
        model.grow()
    if len(undecided) >= many:
        asked = candidates.take(undecided).among(known)
        kept[undecided] = ~refute_by_other_models(theory, spokes, known, model, asked, many)
        undecided = undecided[kept[undecided]]
        model.grow()
    judge = _RegionJudge(theory, spokes, known, model, candidates.take(undecided).among(known))
    kept[undecided] = judge.verdicts()
    return Decision(candidates.take(kept), judge.other_merges)


def _refute_by_halving(
    theory: Theory, spokes: Spokes, known: Graph, model: Graph, candidates: Candidates
) -> Mask:
    """Marks the candidates that do not follow when each crowd is merged into two halves.

    That is exact, since what follows from the facts also follows from the facts with further equalities.

        known:      a desk has at most two users, and a hundred names for them
        candidate:  each two of the names are equal
        refuted:    all of them, by seven problems with two users each
    """
    refuted = np.zeros(len(candidates), bool)
    is_merged = model.class_sizes(known.nodes()) > 1
    ends = (is_merged[model.representative[nodes]] for nodes in (candidates.subjects, candidates.targets))
    concerned = np.logical_or(*ends)
    for equalities in halvings(theory, known, model):
        with suppress(InconsistentError):
            merge(theory, supposed := known.copy(), *equalities)
            rows = np.flatnonzero(concerned & ~refuted)
            rows = rows[~candidates.take(rows).hold_in(theory, supposed)]
            asked = candidates.take(rows).among(supposed)
            other = find_model(theory, spokes, supposed)
            supposed.grow()
            entailed, _ = _decided_among(theory, spokes, supposed, other, asked.distinct(), may_halve=False)
            refuted[rows] = ~asked.are_in(entailed)
    return refuted


def _left_by_free_stars(theory: Theory, known: Graph, candidates: Candidates) -> Column:
    """Proves and propagates in turn while that pays, and gives the rows that are still open."""
    known.grow()
    rows = np.flatnonzero(~candidates.hold_in(theory, known))
    while len(rows):
        asked = candidates.take(rows).among(known)
        proved = asked.take(prove_by_stars(theory, known, asked) | prove_by_lists(theory, known, asked))
        if not len(proved):
            break
        propagator = Propagator(theory, known)
        for predicate, some in proved.by_predicate():
            propagator.add(predicate, proved.subjects[some], proved.targets[some])
        propagator.run()
        before, rows = len(rows), rows[~asked.hold_in(theory, known)]
        if (before - len(rows)) * MANY < before:
            break
    return rows


class _RegionJudge:
    def __init__(
        self, theory: Theory, spokes: Spokes, known: Graph, model: Graph, candidates: Candidates
    ) -> None:
        self._spokes, self._candidates = spokes, candidates
        self._theory, self._searcher = theory, Searcher(theory, known, model)
        self._facts = list(map(Fact, *(column.tolist() for column in candidates.columns())))
        self._open: dict[int, dict[Fact, None]] = defaultdict(dict)
        for fact in self._facts:
            self._open[fact.subject][fact] = None
        self._proved: set[Fact] = set()
        self.other_merges: list[Pairs] = []

    def verdicts(self) -> Mask:
        for fact in self._facts:
            if fact in self._open[fact.subject] and not self._is_refuted(fact):
                outcome = self._searcher.change([fact.subject, fact.target], denied=fact)
                if isinstance(outcome, Changed):
                    self._use_model(outcome)
                else:
                    self._prove(fact)
                    self._use_proof(outcome)
            self._open[fact.subject].pop(fact, None)
        return np.array([fact in self._proved for fact in self._facts], bool)

    def _is_refuted(self, fact: Fact) -> bool:
        return not self._searcher.model.holds(fact) and not self._searcher.model.path(fact)

    def _use_model(self, changed: Changed) -> None:
        """Drops the other candidates that the changed model refutes.

        A change that merges nodes is then undone, since its equalities would make later regions large.
        """
        model, parts_equals = self._searcher.model, False
        for node in (node for members in changed.patch.classes.values() for node in members):
            for fact in list(self._open.get(node, ())):
                if fact.predicate not in self._theory.paths and not model.holds(fact):
                    del self._open[node][fact]
                    parts_equals |= fact.predicate == SAME
        if parts_equals and len(self.other_merges) < _OTHER_MODELS:
            model.graph.grow()
            self.other_merges.append(model.graph.equalities(self._searcher.known.graph.nodes()))
        if len(changed.patch.labels) > max(MANY, len(model.graph.keys) // _EDGES_PER_LABEL):
            self._refute_in_bulk()
        if changed.patch.has_merges():
            model.apply(changed.undo)

    def _refute_in_bulk(self) -> None:
        """Tries the stars of all open candidates again, since a large change at a hub may have given its
        neighbours' stars new solutions."""
        rows = np.array(
            [i for i, fact in enumerate(self._facts) if fact in self._open[fact.subject]], np.int64
        )
        known, model = self._searcher.known.graph, self._searcher.model
        model.flush()
        known.grow()
        refuted, _ = refute_by_stars(
            self._theory, self._spokes, known, model.graph, self._candidates.take(rows)
        )
        for fact in map(self._facts.__getitem__, rows[refuted].tolist()):
            self._open[fact.subject].pop(fact, None)

    def _use_proof(self, proof: Impossible) -> None:
        """Proves all the candidates that follow from a large region, since it would be dear to find again."""
        if len(proof.nodes) >= _LARGE_PROOF:
            region = Region(self._searcher.known, proof.nodes)
            solver = SubproblemSolver(self._theory, region.subproblem(proof.instances))
            inside = [f for node in proof.nodes for f in self._open.get(node, ()) if f.target in region.index]
            for predicate, i, j in solver.entailed(map(region.local, inside)):
                self._prove(Fact(predicate, proof.nodes[i], proof.nodes[j]))

    def _prove(self, fact: Fact) -> None:
        self._proved.add(fact)
        self._open[fact.subject].pop(fact, None)
        if not is_role(fact.predicate):
            atoms, sets = self._searcher.known.graph.atoms, self._theory.sets
            atoms[fact.subject] = self._theory.extend(
                atoms.item(fact.subject), sets.number(frozenset([fact.predicate]))
            )
