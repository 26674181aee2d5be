"""The enumerations that the neighbour of a witness can fall under, as far as single atoms show."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Set

from rdfreason.clauses.chaining import ClauseIndex
from rdfreason.clauses.draft import Draft
from rdfreason.clauses.flatten import Flattener
from rdfreason.clauses.program import AT_Y, Clause, is_role, place, predicate_of, swapped
from rdfreason.clauses.witness_edges import possible_labels
from rdfreason.model.concepts import TOP, Concept
from rdfreason.model.hierarchy import reachable


class Enumerations:
    """`roles` are those of the witnesses that will be asked about."""

    def __init__(self, draft: Draft, flattener: Flattener, roles: Iterable[int]) -> None:
        self._flattener = flattener
        self._listing = listing = draft.of_kind("nominal").keys() | flattener.enumerations.keys()
        self._causes: dict[int, list[Clause]] = defaultdict(list)
        for clause in draft.type_clauses:
            for atom in clause.head if len(clause.body) == 1 else ():
                self._causes[atom].append(clause)
        leading = set(reachable(listing, lambda atom: (v for body, _ in self._causes[atom] for v in body)))
        # A member of one list leaves no choice in the other lists that have it.
        steps = (c for atom in leading for c in self._causes[atom] if listing.isdisjoint(c.body))
        parts = (Clause.of([-atom, *parts]) for atom, parts in flattener.enumerations.items())
        self._steps = ClauseIndex(dict.fromkeys([*steps, *parts]))
        self._handed: dict[int, list[int]] = defaultdict(list)
        for body, head in draft.edge_clauses:
            for variable in head if len(body) == 1 else ():
                # Each clause is turned so that its role hands the atom from x to y.
                (role,), atom = body, predicate_of(variable)
                if not is_role(atom) and atom in leading:
                    self._handed[role if place(variable) == AT_Y else swapped(role)].append(atom)
        self._labels = possible_labels(draft, roles, only_sure=True)
        self._below: dict[Concept, set[int]] = {}

    def of_neighbour(self, witness_role: int, role: int) -> set[int]:
        """Gives the enumerations, with their parts and their nominals."""
        handed = (atom for each in (witness_role, *self._labels[role]) for atom in self._handed.get(each, ()))
        return self._steps.reach(handed) & self._listing

    def are_all_in(self, nominals: Set[int], concept: Concept) -> bool:
        """Says whether plain inclusions lead from each of the nominals to the concept."""
        if concept == TOP:
            return True
        if concept not in self._below:
            self._below[concept] = set(reachable([self._flattener.name(concept)], self._just_below))
        return nominals <= self._below[concept]

    def _just_below(self, atom: int) -> Iterator[int]:
        return (min(body) for body, head in self._causes[atom] if len(head) == 1)
