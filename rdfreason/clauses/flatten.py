"""FLAT (§2): name each nested concept, and turn what is left into clauses.

A name is a signed variable ℓ with ℓ → C, in that direction only. Its sign is chosen so that a Horn
ontology gives Horn clauses. The restrictions are collected for the reductions of §6.
"""

from collections import defaultdict
from itertools import filterfalse
from typing import NamedTuple

from rdfreason import limits
from rdfreason.clauses.data_groups import Guarded
from rdfreason.clauses.data_ranges import elementary
from rdfreason.clauses.draft import Draft
from rdfreason.clauses.program import at_y, predicate_of
from rdfreason.model.concepts import (
    BOTTOM,
    TOP,
    And,
    AtLeast,
    AtMost,
    Class,
    Concept,
    HasSelf,
    Not,
    OneOf,
    Only,
    Opaque,
    Or,
    Role,
    RoleExpression,
)
from rdfreason.model.hierarchy import RoleHierarchy

Literals = tuple[int, ...]

_LONGEST_REPEATED_GUARD = 8

WIDEST_ENUMERATION = 8
"""An enumeration of more individuals is split into this many parts, and those in turn."""


class Universal(NamedTuple):
    """⊤ ⊑ unless ⊔ ∀role.filler, where `unless` and `filler` are disjunctions."""

    unless: Literals
    role: RoleExpression
    filler: Literals


class Need(NamedTuple):
    """≥n role.filler for any n. Those for different n share their witnesses."""

    role: RoleExpression
    filler: Concept


class Bound(NamedTuple):
    """An element with `trigger` has at most `number` neighbours along `role` that count.

    A neighbour is exempt if one of the literals `uncounted` holds of it. For ≤2 wheel.Spare, that is ¬Spare.
    """

    trigger: int
    number: int
    role: RoleExpression
    uncounted: Literals


class Flattener:
    """Turns concepts in negation normal form into clauses, and collects their restrictions."""

    def __init__(self, draft: Draft, hierarchy: RoleHierarchy) -> None:
        self._draft = draft
        self._hierarchy = hierarchy
        self._names: dict[Concept, int] = {}
        self.universals: dict[Universal, None] = {}
        self.needs: dict[Need, dict[int, int]] = defaultdict(dict)
        self.bounds: list[Bound] = []
        self.on_values: dict[Guarded, None] = {}
        """The restrictions on data properties. They wait until it is known which way they are reduced."""
        self.enumerations: dict[int, Literals] = {}
        """The parts of each enumeration that has a name. They are nominals or further enumerations."""

    def require(self, concept: Concept, unless: Literals = ()) -> None:
        """Adds the clauses of ⊤ ⊑ unless ⊔ concept."""
        match concept:
            case And(operands):
                for operand in operands:
                    self.require(operand, unless)
            case Or(operands):
                self._require_one(operands, unless)
            case Only() if len(unless) <= 1:
                self._restrict(unless, concept)
            case AtMost(1, _, uncounted) if uncounted == BOTTOM and not unless:
                self._restrict(unless, concept)
            case _:
                self._draft.add((*unless, self.name(concept)))

    def add_restriction(self, unless: Literals, restriction: AtLeast | AtMost | Only) -> None:
        """Collects ⊤ ⊑ unless ⊔ restriction. For a number, `unless` is the negated trigger, and for a
        functional role it is empty."""
        match restriction:
            case Only(role, filler):
                self.universal(Universal(unless, role, self.disjuncts(filler)))
            case AtLeast(number, role, filler):
                self.needs[Need(role, filler)][number] = -unless[0]
                if filler != TOP:
                    self.name(filler)
            case AtMost(_, role) if not unless:
                self._draft.functional[self._draft.role(role),] = None
            case AtMost(number, role, uncounted):
                if number <= limits.CARDINALITY and not self.is_functional(role):
                    self.bounds.append(Bound(-unless[0], number, role, self.disjuncts(uncounted)))

    def universal(self, universal: Universal) -> None:
        """Adds the edge clause of **uni**, which is unless(x) ∨ ¬role ∨ filler(y)."""
        self.universals[universal] = None
        self._draft.add((*universal.unless, -self._draft.role(universal.role), *at_y(universal.filler)))

    def disjuncts(self, concept: Concept) -> Literals:
        return () if concept == BOTTOM else (self.name(concept),)

    def name(self, concept: Concept) -> int:
        if (literal := self._names.get(concept)) is None:
            literal = self._names[concept] = self._define(concept)
        return literal

    def _restrict(self, unless: Literals, restriction: AtLeast | AtMost | Only) -> None:
        if isinstance(role := restriction.role, Role) and role.data:
            self.on_values[Guarded(unless, role, restriction)] = None
        else:
            self.add_restriction(unless, restriction)

    def _require_one(self, operands: tuple[Concept, ...], unless: Literals) -> None:
        if len(members := tuple(filter(_is_nominal, operands))) > WIDEST_ENUMERATION:
            operands = (Or(members), *filterfalse(_is_nominal, operands))
        # One short enough conjunction or ∀ takes the other operands as its guard, and so needs no name.
        guard = len(unless) + len(operands) - 1
        longest = {And: _LONGEST_REPEATED_GUARD, Only: 1}
        unnamed = next((part for part in reversed(operands) if guard <= longest.get(type(part), -1)), None)
        unless += tuple(self.name(part) for part in operands if part is not unnamed)
        if unnamed is None:
            self._draft.add(unless)
        else:
            self.require(unnamed, unless)

    def _define(self, concept: Concept) -> int:
        draft = self._draft
        if isinstance(concept, Class):
            return draft.concept("class", concept.name)
        if data_range := elementary(concept):
            return draft.concept("range", data_range)
        match concept:
            case OneOf((member,)):
                return draft.concept("nominal", member)
            case Or(operands) if operands and all(map(_is_nominal, operands)):
                return self._enumerate(operands)
            case HasSelf(role):
                return self_atom(draft, draft.role(role))
            case Opaque():
                return draft.concept("opaque", concept)
            case Not(operand):
                return -self.name(operand)
            case AtLeast() | AtMost():
                trigger = draft.concept("some" if isinstance(concept, AtLeast) else "at_most", concept)
                self._restrict((-trigger,), concept)
                return trigger
        literal = draft.concept("is", concept) if _derives(concept) else -draft.concept("not", concept)
        self.require(concept, (-literal,))
        return literal

    def _enumerate(self, members: tuple[Concept, ...]) -> int:
        """Names an enumeration in both directions, as a balanced tree of disjunctions.

        A solver is given only the clauses that its proposals violate, so it sees a few branches of the tree.
        """
        size = -(-len(members) // WIDEST_ENUMERATION)
        if size > 1:
            size = max(size, WIDEST_ENUMERATION)
        pieces = (members[start : start + size] for start in range(0, len(members), size))
        atom = self._draft.concept("is", Or(members))
        self.enumerations[atom] = parts = tuple(self.name(p[0] if len(p) == 1 else Or(p)) for p in pieces)
        self._draft.add((-atom, *parts))
        for part in parts:
            self._draft.add_inclusion(part, atom)
        return atom

    def is_below(self, role: RoleExpression, other: RoleExpression) -> bool:
        return role == other or (isinstance(role, Role) and other in self._hierarchy.above(role))

    def is_functional(self, role: RoleExpression) -> bool:
        """Says whether the role is below a functional one. Then ≤n holds anyway, and needs no roles of its
        own."""
        hierarchy = self._hierarchy
        return isinstance(role, Role) and not hierarchy.functional.isdisjoint(hierarchy.above(role))


def self_atom(draft: Draft, role: int) -> int:
    """Gives the atom Self_R, which is the same for R and its inverse."""
    return draft.concept("self", predicate_of(role))


def _is_nominal(concept: Concept) -> bool:
    return isinstance(concept, OneOf) and isinstance(concept.members[0], str)


def _derives(concept: Concept) -> bool:
    """Says whether satisfying the concept can force some atom to be true."""
    match concept:
        case Not():
            return False
        case And(operands) | Or(operands):
            return concept == TOP or any(map(_derives, operands))
        case Only(_, filler):
            return _derives(filler)
    return True
