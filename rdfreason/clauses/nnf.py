"""Negation normal form (§2), with ⊤ and ⊥ folded away."""

from collections.abc import Iterable

from rdfreason.clauses.data_groups import MOST_LISTED
from rdfreason.clauses.data_ranges import conjuncts, has_at_least
from rdfreason.model.concepts import (
    BOTTOM,
    TOP,
    TOP_DATA_ROLE,
    And,
    AtLeast,
    AtMost,
    Class,
    Concept,
    Datatype,
    Exactly,
    Not,
    OneOf,
    Only,
    Or,
    Some,
    is_data,
)


def nnf(concept: Concept, negated: bool = False) -> Concept:
    """Gives the concept, or its negation, with just ⊓, ⊔, ∀, ≥n and ≤n for n > 0, over atoms and their
    negations.

    An enumeration is left with one member and a datatype with a name or one facet. The filler of ≤n is stored
    negated, since that is the sign with which it occurs.
    """
    match concept:
        case Class():
            pass  # Most concepts are names, and each further case takes time to rule out.
        case Not(operand):
            return nnf(operand, not negated)
        case And(operands) | Or(operands):
            return _joined(isinstance(concept, And) != negated, (nnf(part, negated) for part in operands))
        case Some(role, Class() as filler) if not is_data(role):
            return Only(role, Not(filler)) if negated else AtLeast(1, role, filler)
        case Some(role, filler):
            return nnf(AtLeast(1, role, filler), negated)
        case Only(role, filler):
            return nnf(AtLeast(1, role, Not(filler)), not negated)
        case AtMost(n, role, filler):
            return nnf(AtLeast(n + 1, role, filler), not negated)
        case Exactly(n, role, filler):
            return nnf(And((AtLeast(n, role, filler), AtMost(n, role, filler))), negated)
        case AtLeast(0):
            return BOTTOM if negated else TOP
        case AtLeast(n, role, filler):
            if role == TOP_DATA_ROLE and (holds := has_at_least(n, nnf(filler))) is not None:
                return TOP if holds != negated else BOTTOM  # Everything is linked to every value.
            if is_data(role) and n > MOST_LISTED and has_at_least(n, nnf(filler)) is False:
                return TOP if negated else BOTTOM
            inner = nnf(filler, negated)
            if negated:
                if inner == TOP:
                    return TOP
                return Only(role, inner) if n == 1 else AtMost(n - 1, role, inner)
            return BOTTOM if inner == BOTTOM else AtLeast(n, role, inner)
        case OneOf(members) if len(members) != 1:
            return nnf(Or(tuple(OneOf((member,)) for member in members)), negated)
        case Datatype(name, facets) if name and facets:
            return nnf(And(tuple(conjuncts(concept))), negated)
    return Not(concept) if negated else concept


def _joined(conjunction: bool, operands: Iterable[Concept]) -> Concept:
    connective, absorbing = (And, BOTTOM) if conjunction else (Or, TOP)
    flat: dict[Concept, None] = {}
    for operand in operands:
        if isinstance(operand, connective):
            flat.update(dict.fromkeys(operand.operands))
        else:
            flat[operand] = None
    if absorbing in flat:
        return absorbing
    return next(iter(flat)) if len(flat) == 1 else connective(tuple(flat))
