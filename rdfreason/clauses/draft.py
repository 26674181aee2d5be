"""A program under construction: its vocabulary, and the clauses and rules so far."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from itertools import product
from math import prod
from typing import Any

from rdfreason import limits
from rdfreason.clauses.program import (
    CLASH,
    FORWARD,
    LITERAL,
    NAMED,
    SAME,
    THING,
    VALUE,
    Assertions,
    Atom,
    Clause,
    Meaning,
    SafeRule,
    Witness,
    is_role,
    place,
    predicate_of,
    swapped,
)
from rdfreason.errors import InputError
from rdfreason.model.concepts import Role, RoleAnd, RoleExpression, RoleNot, RoleOr
from rdfreason.model.manchester import Manchester


def role_atom(role: int, subject: int, target: int) -> Atom:
    return Atom(predicate_of(role), (subject, target) if place(role) == FORWARD else (target, subject))


class Draft:
    def __init__(self) -> None:
        built_in = {
            THING: "thing",
            NAMED: "named",
            VALUE: "value",
            CLASH: "clash",
            LITERAL: "literal",
            SAME: "same",
        }
        self.meanings = {variable: Meaning(kind, ()) for variable, kind in built_in.items()}
        self._variables: dict[Meaning, int] = {}
        self._kinds: dict[str, dict[int, tuple[Any, ...]]] = defaultdict(dict)
        self.type_clauses: dict[Clause, None] = {}
        self.edge_clauses: dict[Clause, None] = {}
        self.witnesses: list[Witness] = []
        self.functional: dict[tuple[int, ...], None] = {}
        self.rules: dict[SafeRule, None] = {}
        self.assertions = Assertions([], [], [], [], [])

    def concept(self, kind: str, *details: Hashable) -> int:
        """Gives the variable at x with this meaning, which is new on first use."""
        return self._variable(Meaning(kind, details), 0)

    def fresh_role(self, kind: str, *details: Hashable) -> int:
        return self._variable(Meaning(kind, details), FORWARD)

    def has(self, kind: str, *details: Hashable) -> bool:
        return Meaning(kind, details) in self._variables

    def of_kind(self, kind: str) -> dict[int, tuple[Any, ...]]:
        return dict(self._kinds[kind])

    def role(self, role: RoleExpression) -> int:
        """Gives the variable of a role. A Boolean role gets a name of its own, as in §6.5."""
        if isinstance(role, Role):
            forward = self.fresh_role("property", Role(role.name, data=role.data))
            return swapped(forward) if role.inverse else forward
        is_new = not self.has("boolean", role)
        name = self.fresh_role("boolean", role)
        if is_new:
            for sign in (1, -1):
                for literals in self._conjunctive_form(role, sign):
                    self.add((-sign * name, *literals))
        return name

    def add(self, literals: Iterable[int]) -> None:
        """Adds the disjunction of these signed variables, unless it always holds."""
        clause = Clause.of(literals)
        if not clause.body.isdisjoint(clause.head):
            return
        if any(map(is_role, clause.body)):
            self.edge_clauses[clause] = None
        else:
            self.type_clauses[clause if clause.body else Clause(frozenset([THING]), clause.head)] = None

    def add_inclusion(self, below: int, above: int) -> None:
        """Adds the clause from one atom at x to another, in less time than `add` would take."""
        if below != above:
            self.type_clauses[Clause(frozenset([below]), frozenset([above]))] = None

    def add_rule(self, rule: SafeRule) -> None:
        self.rules[rule] = None

    def _variable(self, meaning: Meaning, offset: int) -> int:
        # Each meaning has four numbers, one for each place in a domino.
        unused = 4 * (len(self.meanings) + 1) + offset
        if (variable := self._variables.setdefault(meaning, unused)) == unused:
            self.meanings[variable] = meaning
            self._kinds[meaning.kind][variable] = meaning.details
        return variable

    def _conjunctive_form(self, role: RoleExpression, sign: int) -> list[tuple[int, ...]]:
        match role:
            case Role():
                return [(sign * self.role(role),)]
            case RoleNot(operand):
                return self._conjunctive_form(operand, -sign)
            case RoleAnd(operands) | RoleOr(operands):
                forms = [self._conjunctive_form(operand, sign) for operand in operands]
        if isinstance(role, RoleAnd) == (sign > 0):
            return [literals for form in forms for literals in form]
        if prod(map(len, forms)) > limits.ROLE_CLAUSES:
            raise InputError(
                f"the property expression {Manchester().expression(role)[:200]} multiplies out to more "
                f"than the limit of {limits.ROLE_CLAUSES:,} clauses"
            )
        return [sum(choice, ()) for choice in product(*forms)]
