"""Small incremental satisfiability problems. The one module that speaks to `python-sat`.

clingo takes about nine times as long to set up and solve one of these, and a run has thousands.

It calls the library's extension modules. Their Python wrappers install a handler of SIGINT that jumps out of
the solver and stays installed, so that the next Ctrl-C crashes the process.
"""

import threading
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from operator import attrgetter

import pycard
import pysolvers

from rdfreason.clauses.program import AT_X, AT_Y, NOTHING, Atoms, Clause, mirrored, place, predicate_of
from rdfreason.interrupts import raise_if_interrupted

TRUE, FALSE = 1, -1

_SEQUENTIAL_COUNTER = 1
_NO_HANDLER = 0
_QUICK_PROPAGATIONS = 500_000
"""A search keeps Python waiting for this long, about a tenth of a second, and then lets go of the GIL."""


class Solver:
    """Decides every variable false first, so each model is minimal among those of the assumptions."""

    # This runs no Python code, in which a KeyboardInterrupt would be printed and lost.
    __del__ = property(attrgetter("_free"))

    def __init__(self) -> None:
        self._solver = pysolvers.minisatgh_new()
        self._free = partial(pysolvers.minisatgh_del, self._solver)
        pysolvers.minisatgh_add_cl(self._solver, [TRUE])
        self._count = self._phased = 1
        self._model: list[int] = []
        self.hints: dict[int, None] = {}
        """Literals that are assumed for as long as they are in no core."""

    def variable(self) -> int:
        self._count += 1
        return self._count

    def add(self, literals: Sequence[int]) -> None:
        if TRUE not in literals:
            pysolvers.minisatgh_add_cl(self._solver, literals)

    def at_most(self, number: int, literals: list[int]) -> None:
        if len(literals) <= number:
            return
        if number == 1 and len(literals) <= 4:
            clauses = [[-a, -b] for i, a in enumerate(literals) for b in literals[:i]]
        else:
            encoded = pycard.encode_atmost(literals, number, self._count, _SEQUENTIAL_COUNTER, _NO_HANDLER)
            clauses, self._count = encoded[0], max(self._count, encoded[1])
        for clause in clauses:
            pysolvers.minisatgh_add_cl(self._solver, clause)

    def prefer(self, variable: int) -> None:
        """Has the solver decide this variable true first."""
        self._set_phases()
        pysolvers.minisatgh_setphases(self._solver, [variable])

    def solve(self, assumptions: Sequence[int] = ()) -> bool:
        while not self._solve([*assumptions, *self.hints] if self.hints else assumptions):
            if not self.hints or not (failed := self.hints.keys() & self.core()):
                return False
            for literal in failed:
                del self.hints[literal]
        return True

    def _solve(self, assumptions: Sequence[int]) -> bool:
        self._set_phases()
        pysolvers.minisatgh_pbudget(self._solver, _QUICK_PROPAGATIONS)
        verdict = pysolvers.minisatgh_solve_lim(self._solver, assumptions, _NO_HANDLER, False)
        if verdict is None:
            verdict = self._solve_at_length(assumptions)
        if verdict:
            self._model = pysolvers.minisatgh_model(self._solver)
        return verdict

    def holds(self, literal: int) -> bool:
        index = abs(literal) - 1
        return self._model[index] == literal if index < len(self._model) else literal < 0

    def true_keys(self, variables: dict[int, int]) -> list[int]:
        model = self._model
        return [key for key, variable in variables.items() if model[variable - 1] > 0]

    def core(self) -> list[int]:
        """Gives the assumptions that the last failure rests on."""
        return pysolvers.minisatgh_core(self._solver) or []

    def _solve_at_length(self, assumptions: Sequence[int]) -> bool:
        """Searches without the GIL, and never in the main thread, which must stay free for Ctrl-C."""

        def solve() -> bool:
            return pysolvers.minisatgh_solve_lim(self._solver, assumptions, _NO_HANDLER, True)

        pysolvers.minisatgh_pbudget(self._solver, -1)
        if threading.current_thread() is not threading.main_thread():
            return solve()
        pool = ThreadPoolExecutor(1)
        try:
            search = pool.submit(solve)
            while not wait([search], 0.1).done:  # The signal may go to another thread, and wake nobody.
                raise_if_interrupted()
            return search.result()
        except BaseException:
            pysolvers.minisatgh_interrupt(self._solver)
            raise
        finally:
            pool.shutdown()
            pysolvers.minisatgh_clearint(self._solver)

    def _set_phases(self) -> None:
        if self._phased < self._count:
            pysolvers.minisatgh_setphases(self._solver, list(range(-self._count, -self._phased)))
            self._phased = self._count


class Unknown:
    """A type or a label that is being solved for. An atom gets a variable when a clause first names it,
    and is false until then. If `fixed`, every atom but the known ones is false."""

    def __init__(self, solver: Solver, known: Atoms = NOTHING, fixed: bool = False) -> None:
        self.solver, self.known, self.fixed = solver, known, fixed
        self.variables: dict[int, int] = {}
        self._preferred = NOTHING

    def literal(self, atom: int) -> int:
        if variable := self.variables.get(atom):
            return variable
        if atom in self.known:
            return TRUE
        if self.fixed:
            return FALSE
        variable = self.variables[atom] = self.solver.variable()
        return variable

    def value(self) -> Atoms:
        return self.known.union(self.solver.true_keys(self.variables))

    def prefer(self, atoms: Atoms) -> None:
        """Has the solver try these atoms as true first."""
        if len(atoms) > len(self._preferred):
            self._preferred = atoms
            for atom in sorted(atoms - self.known):
                self.solver.prefer(self.literal(atom))

    def keep(self, violated: Iterable[Clause]) -> None:
        """Has the solver keep the bodies of the disjunctions that its proposal violates, and choose there.

        It would else go round them by other choices, and be told of ever more disjunctions.
        """
        for body, head in violated:
            if len(head) > 1:
                self.solver.hints |= dict.fromkeys(map(self.literal, body - self.known))

    def require(self, clauses: Iterable[Clause]) -> None:
        """Adds these type clauses to the solver."""
        literal, known = self.literal, self.known
        for body, head in clauses:
            if known.isdisjoint(head):
                self.solver.add([*(-literal(atom) for atom in body - known), *map(literal, head)])


class Loop(Unknown):
    """The label of an edge from an element to itself, where a role and its inverse are one."""

    def literal(self, atom: int) -> int:
        return super().literal(predicate_of(atom))

    def value(self) -> Atoms:
        forward = super().value()
        return forward | mirrored(forward)


def ground(clause: Clause, x: Unknown, edge: Unknown, y: Unknown) -> list[int]:
    """Gives an edge clause, or a type clause at either end, over the solver's variables for one domino."""

    def literal(variable: int) -> int:
        where = place(variable)
        if where == AT_X:
            return x.literal(variable)
        return y.literal(predicate_of(variable)) if where == AT_Y else edge.literal(variable)

    return [*(-literal(variable) for variable in clause.body), *map(literal, clause.head)]
