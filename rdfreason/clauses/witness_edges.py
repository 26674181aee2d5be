"""The edges that lead to the neighbours made for witnesses, and the roles that can come to be on them."""

from collections.abc import Iterable
from typing import Any

from rdfreason.clauses.chaining import ClauseIndex
from rdfreason.clauses.draft import Draft
from rdfreason.clauses.flatten import Need
from rdfreason.clauses.program import Atoms, Clause, both_ways, is_role, predicate_of, swapped
from rdfreason.model.concepts import is_data


def child_role(draft: Draft) -> int:
    """Gives the role of the edge from an element to a child, which is an individual made for a witness."""
    return draft.fresh_role("child")


def mark_children(draft: Draft) -> None:
    """Puts the witness roles below the child role, if any clause speaks of children."""
    for _, role in draft.witnesses if draft.has("child") else ():
        if not is_data(need_of(draft, role).role):
            draft.add((-role, child_role(draft)))


def need_of(draft: Draft, witness_role: int) -> Need:
    details: tuple[Any, ...] = draft.meanings[witness_role].details
    return Need(*details[:2])


def possible_labels(draft: Draft, roles: Iterable[int], only_sure: bool = False) -> dict[int, Atoms]:
    """Gives each role all that can come to share an edge with it, whatever holds of the two ends.

    With `only_sure` it gives just the roles that are there in any case. A witness role brings nothing but
    the role of its need, and is replaced by that role here.
    """
    needed = {witness: draft.role(role) for witness, (role, *_) in draft.of_kind("witness").items()}
    needed |= {swapped(witness): swapped(role) for witness, role in needed.items()}
    steps: dict[Clause, None] = {}
    for body, head in (c for c in draft.edge_clauses if not only_sure or len(c.body) == len(c.head) == 1):
        if any(map(is_role, head)) and needed.keys().isdisjoint(map(predicate_of, body)):
            brought = (needed.get(role, role) for role in head if is_role(role))
            steps[Clause(frozenset(filter(is_role, body)), frozenset(brought))] = None
    index = ClauseIndex(both_ways(steps))
    return {role: frozenset(index.reach([role])) for role in roles}
