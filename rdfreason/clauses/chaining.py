"""Forward chaining, one clause at a time.

It says which clauses fired and takes new ones at any time, as a search needs; `elimination.horn_rules` gives
up both in order to close whole sets of atoms at once.
"""

from collections import defaultdict
from collections.abc import Iterable

from rdfreason.clauses.program import Atoms, Clause

_MANY = 16


class ClauseIndex:
    def __init__(self, clauses: Iterable[Clause] = ()) -> None:
        self.by_body_variable: dict[int, list[Clause]] = defaultdict(list)
        self._by_partner: dict[int, dict[int, list[Clause]]] = {}
        self.extend(clauses)

    def extend(self, clauses: Iterable[Clause]) -> None:
        self._by_partner.clear()
        watching = self.by_body_variable
        for clause in clauses:
            for variable in clause.body:
                watching[variable].append(clause)

    def add(self, clause: Clause) -> None:
        for variable in clause.body:
            self.by_body_variable[variable].append(clause)
            if variable in self._by_partner:
                self._by_partner[variable][self._partner(variable, clause)].append(clause)

    def chase(self, true: set[int], news: Iterable[int]) -> list[Clause]:
        """Adds to `true` what the Horn clauses force, given that only the `news` can have woken one.

        It gives the clauses that fired, and then the clauses still violated. The list is empty exactly if
        `true` satisfied all clauses to begin with.
        """
        fired: list[Clause] = []
        stuck: dict[Clause, None] = {}
        agenda = list(news)
        watching = self.by_body_variable.get
        for variable in agenda:
            woken = watching(variable, ())
            for clause in woken if len(woken) < _MANY else self._with_true_partner(variable, true):
                body, head = clause
                if body <= true and true.isdisjoint(head):
                    if len(head) == 1:
                        fired.append(clause)
                        true |= head
                        agenda += head
                    else:
                        stuck[clause] = None
        return fired + [clause for clause in stuck if true.isdisjoint(clause.head)]

    def firing(self, true: set[int], variables: Iterable[int]) -> list[Clause]:
        """Gives the clauses with a true body that has one of the variables."""
        woken = (clause for variable in variables for clause in self.by_body_variable.get(variable, ()))
        return [clause for clause in woken if clause.body <= true]

    def violated(self, true: Atoms) -> list[Clause]:
        return self.chase(set(true), true)

    def reach(self, seeds: Iterable[int]) -> set[int]:
        """Gives all that could follow from the seeds, taking every branch of every disjunction."""
        reached = set(seeds)
        agenda = list(reached)
        watching = self.by_body_variable.get
        for variable in agenda:
            for body, head in watching(variable, ()):
                if body <= reached and not head <= reached:
                    agenda += head - reached
                    reached |= head
        return reached

    def _with_true_partner(self, variable: int, true: set[int]) -> list[Clause]:
        """Gives the clauses of the variable in which a second variable of the body is true too.

        A role can be in thousands of bodies, and this rules out most of them at once.
        """
        if (partners := self._by_partner.get(variable)) is None:
            partners = self._by_partner[variable] = defaultdict(list)
            for clause in self.by_body_variable[variable]:
                partners[self._partner(variable, clause)].append(clause)
        return [clause for partner in partners.keys() & true for clause in partners[partner]]

    def _partner(self, variable: int, clause: Clause) -> int:
        others = (other for other in clause.body if other != variable)
        return min(others, key=lambda other: len(self.by_body_variable[other]), default=variable)
