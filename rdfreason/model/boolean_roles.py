"""§2 admits Boolean roles only if they are restricted, and only over simple roles."""

from collections.abc import Iterator

from rdfreason.model.axioms import Axiom, Characteristic, PropertyChain, Trait, parts_of
from rdfreason.model.concepts import RoleAnd, RoleNot, RoleOr, is_restricted, parts
from rdfreason.model.hierarchy import RoleHierarchy, role_inclusions

_BOOLEAN = RoleAnd | RoleOr | RoleNot
_EXPRESSION = "a Boolean property expression"
_NON_SIMPLE = "a non-simple property (a transitive one, or one above it)"


def boolean_role_faults(axiom: Axiom, hierarchy: RoleHierarchy) -> Iterator[str]:
    found = [part for part in parts_of(axiom) if isinstance(part, _BOOLEAN)]
    inner = {id(part) for role in found for part in parts(role) if part is not role}
    for role in found:
        if id(role) not in inner and not is_restricted(role):
            yield f"{_EXPRESSION} is not restricted: it holds between unrelated individuals"
        if any(part in hierarchy.non_simple for part in parts(role)):
            yield f"{_EXPRESSION} holds {_NON_SIMPLE}"
    for sub, sup in role_inclusions(axiom) if found else ():
        if isinstance(sup, _BOOLEAN) and sub in hierarchy.non_simple:
            yield f"{_NON_SIMPLE} is below {_EXPRESSION}"
    match axiom:
        case Characteristic(top, Trait.TRANSITIVE) | PropertyChain(_, top) if isinstance(top, _BOOLEAN):
            yield f"{_EXPRESSION} cannot be transitive, or be implied by a chain"
