"""Θ_≥, Θ_≤ and Θ_F (§6.3, §6.5, §6.6): number restrictions as witnesses and functional roles."""

from collections import defaultdict

from rdfreason import limits
from rdfreason.clauses.draft import Draft
from rdfreason.clauses.flatten import Bound, Flattener, Need
from rdfreason.clauses.program import THING, VALUE, Witness, at_y, both_ways, is_role, swapped
from rdfreason.model.concepts import TOP, is_data
from rdfreason.model.hierarchy import reachable

Family = tuple[int, ...]


class Counting:
    """Reduces the needs and the bounds. Later reductions add functional roles, and `reduce` is then called
    again."""

    def __init__(self, draft: Draft, flattener: Flattener) -> None:
        self._draft, self._flattener = draft, flattener
        self._bounds = {_add_slots(draft, bound): bound for bound in flattener.bounds}
        self._first = {need: _new_witness_role(draft, flattener, need, 1) for need in flattener.needs}
        self._witnesses: dict[Need, list[int]] = {need: [] for need in flattener.needs}
        self._seats: dict[Family, dict[int, int]] = {}
        self.counted: set[Need] = set()
        """The needs whose n neighbours cannot be copies of a few, since something tells them apart."""

    def reduce(self) -> None:
        draft, witnesses = self._draft, self._witnesses
        carriers = _carriers(draft, {role: need for need, role in self._first.items()})
        most = dict.fromkeys(witnesses, 1)
        for family, need in ((family, need) for family, needs in carriers.items() for need in needs):
            if self._counts_all(family, need):
                most[need] = max(most[need], len(family) + 1)
                self._forbid_excess(self._bounds[family], need)
            else:
                self.counted.add(need)
        for need, roles in witnesses.items():
            self._top_up_witnesses(need, roles, limits.CARDINALITY if need in self.counted else most[need])
        for family, needs in carriers.items():
            if needs and family in self._bounds and family not in self._seats:
                bound = self._bounds[family]
                first = max(needs, key=lambda need: (len(witnesses[need]), need.role == bound.role))
                self._seats[family] = _seat(draft, bound, family, witnesses[first])
            seated = self._seats.get(family, {})
            for need in needs:
                for witness in witnesses[need][: len(family) if self._counts_all(family, need) else None]:
                    for functional in [seated[witness]] if witness in seated else family:
                        _add_agreement(draft, functional, witness)

    def _counts_all(self, family: Family, need: Need) -> bool:
        """Says whether the family is that of a bound which counts each individual that meets the need."""
        bound, flattener = self._bounds.get(family), self._flattener
        if bound is None or is_data(need.role) or not flattener.is_below(need.role, bound.role):
            return False
        return not bound.uncounted or (
            need.filler != TOP and bound.uncounted == (-flattener.name(need.filler),)
        )

    def _forbid_excess(self, bound: Bound, need: Need) -> None:
        """Adds ≥n ⊓ ≤m ⊑ ⊥ for each n above m, where the bound counts all neighbours of the need.

        The witnesses past the m-th then never meet the bound. If no other counts them, one of them is exact,
        since a model can copy it.

            ontology:  Year ⊑ ≥365 day,  Month ⊑ ≤31 day
            clauses:   no year is a month, and 32 witnesses for the 365
        """
        for number, trigger in self._flattener.needs[need].items():
            if number > bound.number:
                self._draft.add((-trigger, -bound.trigger))

    def _top_up_witnesses(self, need: Need, roles: list[int], most: int) -> None:
        """Adds the need's witnesses, up to `most` of them. By Θ_≥, ≥n needs a neighbour along each of n
        disjoint witness roles.

        One witness is exact for a need whose neighbours nothing limits, since a model can copy that one with
        its tree.

            ontology:  Car ⊑ ≥4 wheel.Wheel, and no ≤n or nominal that could meet a wheel
            clauses:   one witness for the four
            model:     four copies of that wheel
        """
        draft, smaller = self._draft, None
        for number, trigger in sorted(self._flattener.needs[need].items()):
            if smaller:
                draft.add((-trigger, smaller))
            smaller = trigger
            while len(roles) < min(number, most):
                role = self._first[need]
                if roles:
                    role = _new_witness_role(draft, self._flattener, need, len(roles) + 1)
                draft.witnesses.append(Witness(trigger, role))
                for other in roles:
                    draft.add((-other, -role))
                roles.append(role)


def _unless_bound_applies(draft: Draft, bound: Bound) -> tuple[int, ...]:
    """Gives the literals that make a clause hold of every edge which the bound does not count."""
    return -bound.trigger, -draft.role(bound.role), *at_y(bound.uncounted)


def _add_slots(draft: Draft, bound: Bound) -> Family:
    """Adds Θ_≤, which is L(x) ∧ R ∧ C(y) → F₁ ∨ … ∨ Fₙ, and gives its fresh functional roles."""
    family = tuple(draft.fresh_role("slot", bound.role, bound.trigger, i) for i in range(bound.number))
    draft.add((*_unless_bound_applies(draft, bound), *family))
    draft.functional[family] = None
    return family


def _new_witness_role(draft: Draft, flattener: Flattener, need: Need, number: int) -> int:
    """Gives a fresh role w, and adds w → R and w → C(y)."""
    role = draft.fresh_role("witness", *need, number)
    draft.add((-role, draft.role(need.role)))
    draft.add((-role, *at_y([VALUE if is_data(need.role) else THING])))
    if need.filler != TOP:
        draft.add((-role, *at_y([flattener.name(need.filler)])))
    return role


def _seat(draft: Draft, bound: Bound, family: Family, witnesses: list[int]) -> dict[int, int]:
    """Makes the i-th witness take the i-th slot if it takes any, and gives the slot of each.

    Slots are interchangeable, so this is exact, and it spares the solver the pigeonhole problem.

        ontology:  Bike ⊑ ≥2 wheel ⊓ ≤2 wheel
        unseated:  the two witnesses can share out the two slots in two ways, which differ only in name
        seated:    the first takes the first slot, and the second the second
    """
    seated = dict(zip(witnesses, family, strict=False))
    for witness, slot in seated.items():
        draft.add((*_unless_bound_applies(draft, bound), -witness, slot))
    return seated


def _add_agreement(draft: Draft, functional: int, witness: int) -> None:
    """Adds Θ_F, which is F ∧ w → Q(x) and Q(x) ∧ F → w for a fresh Q.

    The paper makes F-neighbours agree on everything. Agreeing on the witness roles is exact: a model adds a
    w-neighbour only where there is none, and Q makes any F-neighbour already there one.

        ontology:  Functional: mother,  Child ⊑ ∃mother.Woman
        data:      Child(ann), mother(ann, eve)
        result:    ann has Q, so the edge to eve gets the witness role, and eve is a Woman
    """
    agreed = draft.concept("agreed", functional, witness)
    draft.add((-functional, -witness, agreed))
    draft.add((-agreed, -functional, witness))


def _carriers(draft: Draft, witnesses: dict[int, Need]) -> dict[Family, list[Need]]:
    """Gives for each family the needs whose witness edge might carry its roles.

    Agreement puts further witness roles on an edge, and they bring further roles: hence the fixpoint.
    """
    causes: dict[int, set[int]] = defaultdict(set)
    putting = (clause for clause in draft.edge_clauses if any(map(is_role, clause.head)))
    for body, head in both_ways(putting) if draft.functional else ():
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
