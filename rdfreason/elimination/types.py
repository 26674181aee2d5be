"""What the terminology alone says of an element, given some atoms that it is known to have."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from rdfreason.clauses.program import CLASH, Atoms, Clause
from rdfreason.elimination.on_demand import TypeChecker
from rdfreason.elimination.sat import Solver, Unknown


class Types:
    """Solves for good types. For each set of known atoms it remembers the clauses that proposals have
    violated, which are few, and gives later problems just those."""

    def __init__(self, checker: TypeChecker) -> None:
        self.checker = checker
        self._needed: dict[Atoms, dict[Clause, None]] = defaultdict(dict)
        self._defaults: dict[Atoms, Atoms | None] = {}
        self._entailed: dict[tuple[Atoms, Atoms | None], Atoms] = {}

    def unknown(self, solver: Solver, known: Atoms) -> Unknown:
        element = Unknown(solver, known)
        element.require(self._needed[known])
        element.prefer(self.checker.phases.positive)
        return element

    def accept(self, elements: Iterable[Unknown]) -> bool:
        """Says whether the solver's proposals are good types. If not, the solver is told why."""
        verdicts = [(element, self.checker.objections(element.value())) for element in elements]
        for element, objections in verdicts:
            element.require(objections)
            element.keep(objections)
            element.prefer(self.checker.phases.positive)
            self._needed[element.known].update(dict.fromkeys(objections))
        return not any(objections for _, objections in verdicts)

    def solve(self, element: Unknown, assumptions: Sequence[int] = ()) -> Atoms | None:
        element.solver.hints.clear()
        while element.solver.solve(assumptions):
            if self.accept([element]):
                return element.value()
        return None

    def solve_avoiding(
        self, element: Unknown, avoided: Sequence[int], assumptions: Sequence[int] = ()
    ) -> Atoms | None:
        """Gives a good type with few of the `avoided` atoms, or None. The absence of each is a soft
        assumption, and the last one in a core is dropped."""
        soft = [-element.literal(atom) for atom in avoided if atom not in element.known]
        while (found := self.solve(element, [*assumptions, *soft])) is None:
            core = set(element.solver.core()) if soft else set()
            if not (failed := [assumption for assumption in soft if assumption in core]):
                break
            soft.remove(failed[-1])
        return found

    def default(self, known: Atoms) -> Atoms | None:
        """Gives a good type with the known atoms and few others, or None if there is none."""
        if known not in self._defaults:
            least = self.checker.saturated(known)
            found = self.checker.guess(least)
            if found is None and CLASH not in least:
                found = self.solve(self.unknown(Solver(), least))
            self._defaults[known] = found
        return self._defaults[known]

    def least(self, known: Atoms) -> Atoms | None:
        """Gives what follows from the known atoms without a choice, or None if they have no good type."""
        return self.default(known) and self.checker.saturated(known)

    def entailed(self, known: Atoms, among: Atoms | None = None) -> Atoms | None:
        """Gives the atoms of every good type with the known ones, or None if there is none. Of those that
        take a choice to find, it gives just the ones `among` these."""
        default, known = self.default(known), self.checker.saturated(known)
        if default is None or default == known:
            return default
        if (known, among) not in self._entailed:
            doubtful = default - known if among is None else among & default - known
            self._entailed[known, among] = known | self._backbone(known, doubtful)
        return self._entailed[known, among]

    def _backbone(self, known: Atoms, doubtful: Atoms) -> Atoms:
        """Gives those of the `doubtful` atoms that all good types above `known` have."""
        while doubtful and (other := self.checker.guess(known, doubtful)) and not doubtful <= other:
            doubtful &= other
        if not doubtful:
            return doubtful
        element = self.unknown(Solver(), known)
        while doubtful:
            attempt = element.solver.variable()
            element.solver.add([-attempt, *(-element.literal(atom) for atom in doubtful)])
            if (other := self.solve(element, [attempt])) is None:
                break
            doubtful &= other
        return doubtful
