"""Atoms that each stand for a fact p(x, v), which an unnamed value of x may entail.

Disjoint properties meet only in these atoms. That is exact since every other unnamed value has plenty like
it, and can be one that no other property takes.

    axioms:   A ⊑ p value 1,  B ⊑ q value 1,  p DisjointWith q
    clauses:  A → p=1,  B → q=1,  p=1 ∧ q=1 → ⊥,  and p=1 forbids a stated q of 1
"""

from collections import defaultdict
from collections.abc import Set

from rdfreason.clauses.data_groups import Rivals
from rdfreason.clauses.draft import Draft, role_atom
from rdfreason.clauses.program import Atom, SafeRule, at_y
from rdfreason.model.concepts import Role
from rdfreason.values.spaces import Value


class ValueFacts:
    def __init__(self, draft: Draft, rivals: Rivals, read: Set[Role]) -> None:
        self._draft, self._read = draft, read
        self._rivals = {role: dict.fromkeys(others) for role, others in rivals.items()}
        self._holders: dict[Value, dict[Role, int]] = defaultdict(dict)
        self.meant: dict[int, tuple[Role, Value]] = {}

    def is_watched(self, role: Role) -> bool:
        return role in self._read or role in self._rivals

    def fact(self, role: Role, value: Value) -> int:
        atom = self._draft.concept("has_value", role, value)
        self.meant[atom] = role, value
        return atom

    def show_to_watchers(self, role: Role, value: Value, singled: int) -> None:
        """Lets rules and disjoint properties see the fact. Just the value's node has the atom `singled`."""
        draft, fact = self._draft, self.fact(role, value)
        if role in self._read:
            body = Atom(fact, (0,)), Atom(singled, (1,))
            draft.add_rule(SafeRule(body, (role_atom(draft.role(role), 0, 1),)))
        if rivals := self._rivals.get(role):
            barred = draft.concept("barred", role, value)
            draft.add((-self._rival_role(role), *at_y([-singled]), barred))
            draft.add((-barred, -fact))
            self._holders[value][role] = fact
            for other, its_fact in self._holders[value].items():
                if other in rivals:
                    draft.add((-its_fact, -fact))

    def _rival_role(self, role: Role) -> int:
        """Gives a role above all that are disjoint with this one, which spares a clause for each of those
        and each value."""
        draft = self._draft
        if not draft.has("rival", role):
            for rival in self._rivals[role]:
                draft.add((-draft.role(rival), draft.fresh_role("rival", role)))
        return draft.fresh_role("rival", role)
