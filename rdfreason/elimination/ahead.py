"""Type elimination ahead of the data, one witness at a time, within a budget for each.

The domino set stays a conjunction of clauses. What **delex** says of a witness becomes further type
clauses, which hold at y too, so the witnesses whose neighbours they touch are done again.
"""

from collections import defaultdict
from dataclasses import replace

from rdfreason.clauses.program import (
    AT_X,
    Atoms,
    Clause,
    Program,
    Witness,
    both_ways,
    mirrored,
    place,
    swapped,
)
from rdfreason.elimination.diagrams import TooLargeError
from rdfreason.elimination.projection import Projector
from rdfreason.model.hierarchy import reachable

DEFAULT_BUDGET = 200
"""BDD nodes for one witness. Larger budgets give programs that are slower to run than to leave open."""

_CLAUSES_PER_NODE = 5
_MOST_CLAUSES = 2_000


def is_worth_eliminating(program: Program) -> bool:
    """Says whether the program is small enough. Data meets only a small part of a large ontology, so there
    the witnesses are all left to demand."""
    return len(program.type_clauses) + len(program.edge_clauses) <= _MOST_CLAUSES


def eliminate(program: Program, budget: float = DEFAULT_BUDGET) -> Program:
    """Gives the program with its witnesses replaced by type clauses.

    A witness stays open if it is over budget, or if its neighbour may need an open witness. The clauses found
    for it so far are kept, since they hold in any case. A witness also stays open if its neighbour may be a
    nominal, so that bending can look at its dominoes.
    """
    cones = _Cones(program)
    projector = Projector(budget)
    conditions: dict[int, list[Clause]] = defaultdict(list)
    needing: dict[int, dict[Witness, None]] = defaultdict(dict)
    triggers = {swapped(witness.trigger) for witness in program.witnesses}
    nominals = mirrored(program.nominals)
    too_large: dict[Witness, None] = {}
    pending = dict.fromkeys(program.witnesses)
    while pending:
        del pending[witness := next(iter(pending))]
        try:
            reached, cone = cones.of(witness.role, budget * _CLAUSES_PER_NODE)
            if not nominals.isdisjoint(reached):
                too_large[witness] = None
                continue
            condition = projector.condition(witness.role, cone)
        except (TooLargeError, RecursionError):
            too_large[witness] = None
            continue
        for trigger in reached & triggers:
            needing[swapped(trigger)][witness] = None
        for body, head in sorted(condition, key=lambda clause: len(clause.body) + len(clause.head)):
            if _is_new(clause := Clause(body | {witness.trigger}, head), conditions[witness.trigger]):
                conditions[witness.trigger].append(clause)
                cones.add(clause.swapped())
                pending |= {other: None for other in needing[witness.trigger] if other not in too_large}
    still_open = set(reachable(too_large, lambda witness: needing[witness.trigger]))
    return replace(
        program,
        type_clauses=[*program.type_clauses, *(clause for group in conditions.values() for clause in group)],
        witnesses=[witness for witness in program.witnesses if witness in still_open],
    )


def _is_new(clause: Clause, known: list[Clause]) -> bool:
    body, head = clause
    return body.isdisjoint(head) and not any(old.body <= body and old.head <= head for old in known)


class _Cones:
    """Finds the clauses that can fire on a witness's edge, whatever holds at x.

    It is exact to leave out the others: each has in its body a role or an atom of y that nothing on this edge
    forces, so it holds when those are false.

        witness:  w → has,  w → Diploma(y)
        cone:     those two, and Diploma(y) → Paper(y)
        left out: Cat(y) → Pet(y)
    """

    def __init__(self, program: Program) -> None:
        self._watching: dict[int, list[tuple[Atoms, Atoms, Clause]]] = defaultdict(list)
        for clause in (*both_ways(program.edge_clauses), *map(Clause.swapped, program.type_clauses)):
            self.add(clause)

    def add(self, clause: Clause) -> None:
        body, head = (frozenset(v for v in side if place(v) != AT_X) for side in clause)
        for variable in body:
            self._watching[variable].append((body, head, clause))

    def of(self, role: int, most: float) -> tuple[set[int], list[Clause]]:
        agenda, found, reached = [role], {role}, set()
        cone = []
        for variable in agenda:
            reached.add(variable)
            for body, head, clause in self._watching.get(variable, ()):
                if body <= reached:
                    cone.append(clause)
                    if not head <= found:
                        agenda += head - found
                        found |= head
            if len(cone) > most:
                raise TooLargeError
        return reached, cone
