"""Forward chaining over clauses."""

from collections import defaultdict
from collections.abc import Iterable

from rdfreason.clauses.program import CLASH, Atoms, Clause


class ClauseIndex:
    def __init__(self, clauses: Iterable[Clause] = ()) -> None:
        self.by_body_variable: dict[int, list[Clause]] = defaultdict(list)
        for clause in clauses:
            self.add(clause)

    def add(self, clause: Clause) -> None:
        for variable in clause.body:
            self.by_body_variable[variable].append(clause)

    def chase(self, true: set[int], news: Iterable[int]) -> list[Clause]:
        """Add to `true` what the Horn clauses force, given that only the `news` can have woken one.

        Returns the clauses that fired, and then those still violated. It is empty exactly if `true`
        satisfied all clauses to begin with.
        """
        fired: list[Clause] = []
        stuck: dict[Clause, None] = {}
        agenda = list(news)
        watching = self.by_body_variable.get
        for variable in agenda:
            for clause in watching(variable, ()):
                body, head = clause
                if body <= true and true.isdisjoint(head):
                    if len(head) == 1:
                        fired.append(clause)
                        true |= head
                        agenda += head
                    else:
                        stuck[clause] = None
        return fired + [clause for clause in stuck if true.isdisjoint(clause.head)]

    def violated(self, true: Atoms) -> list[Clause]:
        return self.chase(set(true), true)

    def closure(self, closed: Atoms, news: Atoms) -> Atoms:
        """The least model of the Horn clauses above both sets, with CLASH in it if one fails."""
        true = {*closed, *news}
        if any(not clause.head for clause in self.chase(true, news - closed)):
            true.add(CLASH)
        return frozenset(true)

    def reach(self, seeds: Iterable[int]) -> set[int]:
        """All that could follow from the seeds, taking every branch of every disjunction."""
        reached = set(seeds)
        agenda = list(reached)
        watching = self.by_body_variable.get
        for variable in agenda:
            for body, head in watching(variable, ()):
                if body <= reached and not head <= reached:
                    agenda += head - reached
                    reached |= head
        return reached
