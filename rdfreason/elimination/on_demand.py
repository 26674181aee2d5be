"""Type elimination on demand: **delex** for just the types that a candidate model uses.

A type is good if it satisfies the type clauses and has, for each open witness that it triggers, a
domino to a good type. That is a greatest fixpoint, so a type still under check counts as good.
"""

from collections import defaultdict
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
from rdfreason.elimination.sat import Solver, Unknown, ground

_LIVE_SOLVERS = 256


class _Support(NamedTuple):
    """A neighbour that serves every type with all of `needs` and none of `forbids`."""

    needs: Atoms
    forbids: Atoms
    neighbour: Atoms


class TypeChecker:
    def __init__(self, program: Program) -> None:
        self.type_clauses = ClauseIndex(program.type_clauses)
        self.edge_clauses = ClauseIndex(both_ways(program.edge_clauses))
        self.learned: list[Clause] = []
        self._witnesses: dict[int, list[Witness]] = defaultdict(list)
        for witness in program.witnesses:
            self._witnesses[witness.trigger].append(witness)
        self._triggers = frozenset(self._witnesses)
        self._towards_y = ClauseIndex(
            [*both_ways(program.edge_clauses), *map(Clause.swapped, program.type_clauses)]
            if self._triggers
            else ()
        )
        self._good: set[Atoms] = set()
        self._bad: set[Atoms] = set()
        self._supports: dict[Witness, list[_Support]] = defaultdict(list)
        self._seen: set[Clause] = set()
        self._grounded: dict[Witness, list[Clause]] = defaultdict(list)
        self._search = lru_cache(_LIVE_SOLVERS)(self._new_search)

    def objections(self, candidate: Atoms) -> list[Clause]:
        """Type clauses that hold in every model, one at least of which the candidate violates.
        There are none exactly if it is good."""
        if candidate in self._good:
            return []
        violated = self.type_clauses.violated(candidate)
        if not violated and not self._survives(candidate):
            violated = self.type_clauses.violated(candidate)
        return violated

    def _survives(self, root: Atoms) -> bool:
        parents: dict[Atoms, list[Atoms]] = {root: []}
        pending = [root]
        while pending:
            current = pending.pop()
            if current in self._bad or current not in parents:
                continue
            if current != root and all(
                parent in self._bad or parent not in parents for parent in parents[current]
            ):
                del parents[current]
                continue
            neighbours = self._neighbours(current)
            if neighbours is None:
                self._bad.add(current)
                if current == root:
                    return False
                pending += parents[current]
                continue
            for neighbour in neighbours:
                if neighbour not in self._good:
                    if neighbour not in parents:
                        parents[neighbour] = []
                        pending.append(neighbour)
                    parents[neighbour].append(current)
        return self._settle(root)

    def _settle(self, root: Atoms) -> bool:
        """Mark as good all that the root's neighbours lead to, now that none of it is in doubt."""
        found, seen = [root], {root}
        for current in found:
            for witness in self._witnesses_of(current):
                support = self._known_support(witness, current)
                assert support is not None
                if support.neighbour not in seen and support.neighbour not in self._good:
                    seen.add(support.neighbour)
                    found.append(support.neighbour)
        self._good |= seen
        return True

    def _witnesses_of(self, atoms: Atoms) -> list[Witness]:
        return [witness for trigger in sorted(atoms & self._triggers) for witness in self._witnesses[trigger]]

    def _neighbours(self, current: Atoms) -> list[Atoms] | None:
        """One for each witness, or None if the type violates a clause, be it old or learned just now."""
        witnesses = self._witnesses_of(current)
        supports = [self._known_support(witness, current) for witness in witnesses]
        if None in supports:
            if self.type_clauses.violated(current):
                return None
            supports = [
                known or self._new_support(w, current) for w, known in zip(witnesses, supports, strict=True)
            ]
        neighbours = [support.neighbour for support in supports if support]
        return neighbours if len(neighbours) == len(witnesses) else None

    def _known_support(self, witness: Witness, x: Atoms) -> _Support | None:
        for support in self._supports[witness]:
            if support.needs <= x and x.isdisjoint(support.forbids) and support.neighbour not in self._bad:
                return support
        return None

    def _new_support(self, witness: Witness, x: Atoms) -> _Support | None:
        domino = {*x, witness.role}
        fired = self._towards_y.chase(domino, [witness.role])
        if any(len(head) != 1 or place(min(head)) == AT_X for _, head in fired):
            solved = self._solve(witness, x, fired)
            if solved is None:
                return None
            domino = solved
        needs, forbids = set(), set()
        for role in filter(is_role, domino):
            for body, head in self.edge_clauses.by_body_variable.get(role, ()):
                absent, present = body - domino, head & domino
                if all(place(variable) == AT_X for variable in absent | present):
                    if absent:
                        forbids.add(min(absent))
                    else:
                        needs.add(min(present))
        neighbour = mirrored(variable for variable in domino if place(variable) == AT_Y)
        self._supports[witness].append(_Support(frozenset(needs), frozenset(forbids), neighbour))
        return self._supports[witness][-1]

    def _solve(self, witness: Witness, x: Atoms, violated: list[Clause]) -> set[int] | None:
        """A domino from x, or None with a clause learned from the core of each failure.

        The solver is given only the clauses that some proposal has violated.
        """
        solver, at_x, edge, at_y, added = self._search(witness)
        granted: set[int] = set()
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
                if not (violated := self._towards_y.chase(domino, inner)):
                    return None if granted else domino
                continue
            core = frozenset(assumed[literal] for literal in solver.core())
            self._learn(Clause(core & x | {witness.trigger}, core - x))
            if core <= x:
                return None
            # Go on as if x had what it lacks, to learn all that this witness asks of it in one visit.
            granted |= core - x
            violated = []

    def _new_search(self, witness: Witness) -> tuple[Solver, Unknown, Unknown, Unknown, set[Clause]]:
        solver = Solver()
        ends = Unknown(solver), Unknown(solver, frozenset([witness.role])), Unknown(solver)
        for clause in self._grounded[witness]:
            solver.add(ground(clause, *ends))
        return solver, *ends, set(self._grounded[witness])

    def _learn(self, clause: Clause) -> None:
        if clause not in self._seen:
            self._seen.add(clause)
            self.learned.append(clause)
            self.type_clauses.add(clause)
            self._towards_y.add(clause.swapped())
