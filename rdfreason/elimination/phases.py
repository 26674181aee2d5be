"""Phase selection: which atoms a solver tries as true first. It changes the model found, but no answer.

With `A ⊑ ∃r.{b, c}`, an A hands up either all that is demanded of b or all that is demanded of c. That takes
a clause for each pair of demands. A solver that tries atoms as false first runs into all those clauses. If it
tries the demands as true first, it meets only the clauses that concern the fact in question.
"""

from collections.abc import Iterable

from rdfreason.clauses.program import Clause, Program

_MANY_CLAUSES = 200


class Phases:
    def __init__(self, program: Program) -> None:
        self._demands, self._count = program.demands, 0
        self.positive: frozenset[int] = frozenset()
        self.note(program.type_clauses if self._demands else ())

    def note(self, clauses: Iterable[Clause]) -> None:
        """Gives the demands a positive phase once many clauses have offered a choice between them."""
        self._count += sum(len(head & self._demands) > 1 for _, head in clauses)
        if self._count >= _MANY_CLAUSES:
            self.positive = self._demands
