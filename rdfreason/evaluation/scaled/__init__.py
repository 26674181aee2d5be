"""The scaled engine: exact like the plain one, but working once for each distinct case.

Large data has few distinct dominoes. The engine propagates over those, decides what is left by stars,
and searches regions for the rest. Results move between the steps as integer columns.

kind:       the atoms that a node is known to have. It is *settled* if it has all that its good types share.
theory:     the program, with its answers for each kind and domino remembered
overlay:    a graph that is read and changed node by node, and not as columns
defect:     an edge that is no domino, or a functional role that leads to two neighbours
candidate:  a fact that holds in the first model, and is not yet known to be entailed
spoke:      the clauses that an edge leaves on x and on its label, once the neighbour's type is fixed
star:       a node's kind with its spokes. A *cover* is the stars of many nodes, each distinct star held once.
hub:        a node with many neighbours
crowd:      more neighbours than an at-most restriction allows, so that some must be equal
region:     a set of nodes that is solved as one subproblem. A *patch* changes the model in one region.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from rdfreason.clauses.program import THING, Atoms, Program
from rdfreason.columns.arrays import Column, Pairs
from rdfreason.evaluation.facts import Checkpoint, Consequences, Facts, InconsistentError
from rdfreason.evaluation.scaled.decision.settle import decided
from rdfreason.evaluation.scaled.first_model.build import find_model, is_own_model
from rdfreason.evaluation.scaled.maintenance.maintainer import Maintainer
from rdfreason.evaluation.scaled.propagation.by_columns import Propagator, extended, propagated
from rdfreason.evaluation.scaled.shared.atom_sets import EMPTY
from rdfreason.evaluation.scaled.shared.graph import Graph
from rdfreason.evaluation.scaled.shared.paths import RolePairs
from rdfreason.evaluation.scaled.shared.theory import Theory
from rdfreason.evaluation.scaled.solving.stars import Spokes
from rdfreason.evaluation.scaled.symmetry.copies import Copies
from rdfreason.evaluation.scaled.symmetry.twins import Twins

_KEPT_SPOKES = 20_000
"""A spoke depends on the program alone, so the next run can use it again."""


class ScaledEngine:
    def __init__(self, program: Program) -> None:
        self._theory = Theory(program)
        self.types, self._spokes = self._theory.types, Spokes(self._theory)
        self._resident: tuple[Facts, Graph] | None = None

    def evaluate(self, facts: Facts, answers: Atoms, checkpoint: Checkpoint = lambda _: None) -> Consequences:
        """Gives the entailed facts of the predicates in `answers`, and the entailed equalities.

        `checkpoint` is called before each dear step, and may raise to spare it.
        """
        self._theory.answers = answers
        if self.types.default(frozenset([THING])) is None:
            raise InconsistentError
        known = self._propagated(facts)
        if is_own_model(self._theory, known):
            return self._consequences(known, facts, known, has_grown=False)
        checkpoint(of_nominals := self._theory.of_nominals(known.atoms))
        # Copies and twins stand in for each other, so what is asked of a node is asked of its whole kind.
        kinds = None if facts.asked is None else known.atoms[known.representative[facts.asked]]
        model, merged, has_grown = self._add_what_follows_by_cases(
            known, kinds, lambda: checkpoint(of_nominals)
        )
        return self._consequences(known, facts, model, has_grown)._replace(merged_in_models=merged)

    def _propagated(self, facts: Facts) -> Graph:
        if facts.before is None:
            return propagated(self._theory, facts)
        if not self._resident or self._resident[0] is not facts.before:
            self._resident = facts.before, propagated(self._theory, facts.before)
        return extended(self._theory, self._resident[1], facts, facts.before)

    def _add_what_follows_by_cases(
        self, known: Graph, kinds: Column | None, checkpoint: Callable[[], None]
    ) -> tuple[Graph, list[Pairs], bool]:
        """Gives a model less its copies and twins, the nodes that some models make equal, and whether
        anything follows."""
        copies = Copies(self._theory, known)
        twins = Twins(copies.reduced)
        if len(self._spokes.spokes) > _KEPT_SPOKES:
            self._spokes = Spokes(self._theory)
        spokes = self._spokes
        try:
            model = find_model(self._theory, spokes, twins.reduced)
            checkpoint()
            merged = twins.merged_in(self._theory, model)
            entailed, other_merges = decided(self._theory, spokes, twins.reduced, model, kinds)
        except InconsistentError as error:
            raise InconsistentError(copies.all_like(twins.all_like(error.sites))) from None
        known.grow()
        propagator = Propagator(self._theory, known)
        for predicate, rows in entailed.by_predicate():
            ends = twins.lift(predicate, entailed.subjects[rows], entailed.targets[rows])
            propagator.add(predicate, *copies.lift(*ends))
        propagator.run()
        merges = [copies.lift(*pairs) for pairs in (merged, *map(twins.merged_with, other_merges))]
        return model, merges, len(entailed) > 0

    def _consequences(self, known: Graph, facts: Facts, model: Graph, has_grown: bool) -> Consequences:
        """The graph `has_grown` if it has more than propagation makes of the facts."""
        theory, sets, kinds = self._theory, self._theory.sets, known.atoms
        if facts.asked is not None:
            kinds = np.where(np.isin(np.arange(len(kinds)), known.representative[facts.asked]), kinds, EMPTY)
        roles = sorted((sets.atoms_in(known.labels) | theory.paths.starts.keys()) & theory.answers)
        links = RolePairs(theory.paths, known, roles)
        return Consequences(
            known.representative,
            sets.rows_by_atom(kinds, theory.answers),
            {role: links.of(role) for role in roles},
            known_of_nominals=theory.of_nominals(known.atoms),
            types_in_a_model=[] if facts.asked is None else [sets[n] for n in sets.present(model.atoms)],
            maintainer=None if has_grown else partial(Maintainer, theory, facts, known),
        )
