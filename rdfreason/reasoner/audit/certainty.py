"""Which kinds of fact an incomplete run still has in full."""

from collections.abc import Iterable, Iterator

from rdfreason.clauses.nominals.named import names_an_individual
from rdfreason.model.axioms import (
    Axiom,
    Characteristic,
    HasKey,
    PropertyChain,
    RoleAtom,
    Rule,
    SameAtom,
    Trait,
    parts_of,
)
from rdfreason.model.concepts import (
    BOTTOM_DATA_ROLE,
    AtLeast,
    AtMost,
    Exactly,
    HasSelf,
    RoleAnd,
    RoleOr,
    is_data,
)
from rdfreason.reasoner.shortcuts.usage import Usage
from rdfreason.report import KINDS_OF_FACT, Approximation

_UNDERSTOOD = frozenset(["rule", "property chain", "non-simple property", "large cardinality"])
"""The kinds of gap whose axioms were read in full, so that it is known what they could conclude."""


def doubtful_kinds(usage: Usage, gaps: Iterable[Approximation]) -> set[str]:
    """Gives the kinds of fact that the gaps may have cost.

    A missed conclusion can lead on through any other axiom. So a kind is sure only if no axiom at all could
    conclude it, other than by copying a fact of that kind up the hierarchy.
    """
    kinds = {kind for axiom in usage.axioms for kind in _concluded(axiom)}
    if usage.is_owl_full() or "same-as" in kinds or any(gap.kind not in _UNDERSTOOD for gap in gaps):
        return set(KINDS_OF_FACT)  # Equal individuals share facts of every kind.
    if usage.classes:
        kinds.add("types")
    if any(role.data for role in usage.intricate - {BOTTOM_DATA_ROLE}):
        kinds.add("values")
    return kinds


def _concluded(axiom: Axiom) -> Iterator[str]:
    """Gives "links" and "same-as" if the axiom may have a part in concluding such a fact."""
    match axiom:
        case HasKey() | Characteristic(_, Trait.INVERSE_FUNCTIONAL):
            yield "same-as"
        case Characteristic(role, Trait.FUNCTIONAL) if not is_data(role):
            yield "same-as"
        case PropertyChain() | Characteristic(_, Trait.TRANSITIVE | Trait.REFLEXIVE):
            yield "links"
        case Rule(_, head):
            yield from ("same-as" for atom in head if isinstance(atom, SameAtom))
            yield from ("links" for atom in head if isinstance(atom, RoleAtom) and not is_data(atom.role))
    for part in parts_of(axiom):
        # A negated minimum is a maximum.
        counts = isinstance(part, AtLeast | AtMost | Exactly) and not is_data(part.role)
        if counts or names_an_individual(part):
            yield "same-as"
        elif isinstance(part, HasSelf | RoleAnd | RoleOr):
            yield "links"
