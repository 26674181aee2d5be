"""Θ_≥, Θ_≤ and Θ_F (§6.3, §6.5, §6.6): number restrictions as witnesses and functional roles."""

from collections import defaultdict
from itertools import combinations

from rdfreason import limits
from rdfreason.clauses.draft import Draft
from rdfreason.clauses.flatten import Bound, Flattener, Need
from rdfreason.clauses.program import THING, VALUE, Witness, at_y, both_ways, is_role, swapped
from rdfreason.model.concepts import TOP, is_data
from rdfreason.model.hierarchy import reachable

Family = tuple[int, ...]


def reduce_number_restrictions(draft: Draft, flattener: Flattener) -> set[Need]:
    """Returns the needs whose neighbours some functional role counts."""
    bounds = {_add_slots(draft, bound): bound for bound in flattener.bounds}
    firsts = {_add_witness(draft, flattener, need, 1): need for need in flattener.needs}
    carriers = _carriers(draft, firsts)
    counted = {need for needs in carriers.values() for need in needs}
    # Where nothing counts them, n neighbours can be copies of one.
    witnesses = {
        need: _add_witnesses(draft, flattener, need, limits.CARDINALITY if need in counted else 1)
        for need in flattener.needs
    }
    for family, needs in carriers.items():
        seated: dict[int, int] = {}
        if needs and family in bounds:
            bound = bounds[family]
            first = max(needs, key=lambda need: (len(witnesses[need]), need.role == bound.role))
            seated = _seat(draft, bound, family, witnesses[first])
        for witness in (witness for need in needs for witness in witnesses[need]):
            for functional in [seated[witness]] if witness in seated else family:
                _add_agreement(draft, functional, witness)
    return counted


def _counted(draft: Draft, bound: Bound) -> tuple[int, ...]:
    return -bound.trigger, -draft.role(bound.role), *at_y(bound.uncounted)


def _add_slots(draft: Draft, bound: Bound) -> Family:
    """Θ_≤: L(x) ∧ R ∧ C(y) → F₁ ∨ … ∨ Fₙ, for fresh functional roles."""
    family = tuple(draft.fresh_role("slot", bound.role, bound.trigger, i) for i in range(bound.number))
    draft.add((*_counted(draft, bound), *family))
    draft.functional[family] = None
    return family


def _add_witness(draft: Draft, flattener: Flattener, need: Need, number: int) -> int:
    """w → R and w → C(y), for a fresh role w."""
    role = draft.fresh_role("witness", *need, number)
    draft.add((-role, draft.role(need.role)))
    draft.add((-role, *at_y([VALUE if is_data(need.role) else THING])))
    if need.filler != TOP:
        draft.add((-role, *at_y([flattener.name(need.filler)])))
    return role


def _add_witnesses(draft: Draft, flattener: Flattener, need: Need, most: int) -> list[int]:
    """Θ_≥: ≥n needs a neighbour along each of n disjoint witness roles."""
    roles: list[int] = []
    smaller = None
    for number, trigger in sorted(flattener.needs[need].items()):
        if smaller:
            draft.add((-trigger, smaller))
        smaller = trigger
        while len(roles) < min(number, most):
            roles.append(_add_witness(draft, flattener, need, len(roles) + 1))
            draft.witnesses.append(Witness(trigger, roles[-1]))
    for first, second in combinations(roles, 2):
        draft.add((-first, -second))
    return roles


def _seat(draft: Draft, bound: Bound, family: Family, witnesses: list[int]) -> dict[int, int]:
    """The i-th witness takes the i-th slot if it takes any.

    Slots are interchangeable, so this loses no model, and it spares the solver the pigeonhole problem.
    """
    seated = dict(zip(witnesses, family, strict=False))
    for witness, slot in seated.items():
        draft.add((*_counted(draft, bound), -witness, slot))
    return seated


def _add_agreement(draft: Draft, functional: int, witness: int) -> None:
    """Θ_F: F ∧ w → Q(x) and Q(x) ∧ F → w, for a fresh Q.

    The paper makes F-neighbours agree on everything. Agreeing on the witness roles is enough: a model
    adds a w-neighbour only where there is none, and Q makes any F-neighbour already there one.
    """
    agreed = draft.concept("agreed", functional, witness)
    draft.add((-functional, -witness, agreed))
    draft.add((-agreed, -functional, witness))


def _carriers(draft: Draft, witnesses: dict[int, Need]) -> dict[Family, list[Need]]:
    """For each family, the needs whose witness edge might carry its roles.

    Agreement puts further witness roles on an edge, and they bring further roles: hence the fixpoint.
    """
    causes: dict[int, set[int]] = defaultdict(set)
    for body, head in both_ways(draft.edge_clauses):
        for role in filter(is_role, head):
            causes[role].update(filter(is_role, body))
    carriers: dict[Family, list[int]] = {family: [] for family in draft.functional}
    growing = True
    while growing:
        growing = False
        for family, known in carriers.items():
            found = sorted(witnesses.keys() & reachable(family[:1], causes.__getitem__))
            if found != known:
                growing, carriers[family] = True, found
                for witness in found:
                    causes[witness].add(family[0])
                    causes[swapped(witness)].add(swapped(family[0]))
    return {family: [witnesses[role] for role in roles] for family, roles in carriers.items()}
