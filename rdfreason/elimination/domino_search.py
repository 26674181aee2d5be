"""The search for a domino that meets one witness, where disjunctions make that a satisfiability problem."""

from collections import defaultdict
from collections.abc import Callable, Container
from functools import lru_cache
from typing import NamedTuple

from rdfreason.clauses.chaining import ClauseIndex
from rdfreason.clauses.program import (
    AT_X,
    AT_Y,
    Atoms,
    Clause,
    Program,
    Witness,
    both_ways,
    is_role,
    mirrored,
    place,
)
from rdfreason.elimination.contexts import Contexts
from rdfreason.elimination.phases import Phases
from rdfreason.elimination.sat import Solver, Unknown, ground

_LIVE_SOLVERS = 256


class Support(NamedTuple):
    """An edge and a neighbour that serve every type with all of `needs` and none of `forbids`."""

    needs: Atoms
    forbids: Atoms
    label: Atoms
    neighbour: Atoms


class DominoSearch:
    """Finds supports with a solver. `learn` is told the type clause that each failure proves."""

    def __init__(
        self,
        program: Program,
        learned: list[Clause],
        contexts: Contexts,
        learn: Callable[[Clause], None],
        phases: Phases,
    ) -> None:
        self._contexts, self._learn, self._phases = contexts, learn, phases
        at_y = map(Clause.swapped, [*program.type_clauses, *learned])
        self._clauses = ClauseIndex([*both_ways(program.edge_clauses), *at_y])
        self._supports: dict[Witness, list[Support]] = defaultdict(list)
        self._grounded: dict[Witness, list[Clause]] = defaultdict(list)
        self._solver = lru_cache(_LIVE_SOLVERS)(self._new_solver)

    def add_type_clause(self, clause: Clause) -> None:
        self._clauses.add(clause.swapped())

    def support(self, witness: Witness, x: Atoms, bad: Container[Atoms]) -> Support | None:
        """Gives a support for x whose neighbour is not `bad`, or None once a clause is learned against the
        type."""
        for support in self._supports[witness]:
            if support.needs <= x and x.isdisjoint(support.forbids) and support.neighbour not in bad:
                return support
        if (domino := self._solve(witness, x)) is None:
            return None
        needs, forbids, label = set(), set(), frozenset(filter(is_role, domino))
        for body, head in (clause for role in label for clause in self._clauses.by_body_variable[role]):
            absent, present = body - domino, head & domino
            if all(place(variable) == AT_X for variable in absent | present):
                if absent:
                    forbids.add(min(absent))
                else:
                    needs.add(min(present))
        neighbour = mirrored(variable for variable in domino if place(variable) == AT_Y)
        self._supports[witness].append(Support(frozenset(needs), frozenset(forbids), label, neighbour))
        return self._supports[witness][-1]

    def _solve(self, witness: Witness, x: Atoms) -> set[int] | None:
        """Gives a domino from x, or None with a clause learned from the core of each failure.

        The solver is given only the clauses that some proposal has violated.
        """
        solver, at_x, edge, at_y, added = self._solver(witness)
        at_y.prefer(self._phases.positive)
        granted: set[int] = set()
        violated: list[Clause] = []
        while True:
            for clause in violated:
                if clause not in added:
                    added.add(clause)
                    self._grounded[witness].append(clause)
                    solver.add(ground(clause, at_x, edge, at_y))
            assumed = {
                (v if atom in x else -v): atom for atom, v in at_x.variables.items() if atom not in granted
            }
            if solver.solve(list(assumed)):
                inner = edge.value() | mirrored(at_y.value())
                domino = {*x, *at_x.value(), *inner}
                if not (violated := self._clauses.chase(domino, inner)):
                    return None if granted else domino
                continue
            core = frozenset(assumed[literal] for literal in solver.core())
            self._learn(Clause(core & x | {witness.trigger}, core - x))
            if core <= x:
                return None
            # Go on as if x had what it lacks, to learn all that this witness asks of it in one visit.
            granted |= core - x
            violated = []

    def _new_solver(self, witness: Witness) -> tuple[Solver, Unknown, Unknown, Unknown, set[Clause]]:
        solver, plain = Solver(), self._contexts.plain_edge(witness)
        ends = Unknown(solver), Unknown(solver, plain.label), Unknown(solver, plain.child.atoms)
        for clause in self._grounded[witness]:
            solver.add(ground(clause, *ends))
        return solver, *ends, set(self._grounded[witness])
