"""Role and concept expressions (§2, Table 1).

A data range is a concept whose instances are values, so `And`, `Or`, `Not` and `OneOf` serve both.

`Class` and `Role` are tuples, which are hashed without a call into Python. Tuples with equal fields are equal
whatever their classes, so no other expression may be one.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple


class Literal(NamedTuple):
    lexical: str
    datatype: str
    language: str = ""


class Role(NamedTuple):
    """R or R⁻. A name that is used with both individuals and values stands for two roles."""

    name: str
    inverse: bool = False
    data: bool = False

    def inverted(self) -> "Role":
        return Role(self.name, not self.inverse, self.data)


@dataclass(frozen=True, slots=True)
class RoleNot:
    operand: "RoleExpression"


@dataclass(frozen=True, slots=True)
class RoleAnd:
    operands: tuple["RoleExpression", ...]


@dataclass(frozen=True, slots=True)
class RoleOr:
    operands: tuple["RoleExpression", ...]


RoleExpression = Role | RoleNot | RoleAnd | RoleOr


class Class(NamedTuple):
    name: str


@dataclass(frozen=True, slots=True)
class Not:
    operand: "Concept"


@dataclass(frozen=True, slots=True)
class And:
    operands: tuple["Concept", ...]


@dataclass(frozen=True, slots=True)
class Or:
    operands: tuple["Concept", ...]


@dataclass(frozen=True, slots=True)
class Some:
    role: RoleExpression
    filler: "Concept"


@dataclass(frozen=True, slots=True)
class Only:
    role: RoleExpression
    filler: "Concept"


@dataclass(frozen=True, slots=True)
class AtLeast:
    number: int
    role: RoleExpression
    filler: "Concept"


@dataclass(frozen=True, slots=True)
class AtMost:
    number: int
    role: RoleExpression
    filler: "Concept"


@dataclass(frozen=True, slots=True)
class Exactly:
    number: int
    role: RoleExpression
    filler: "Concept"


@dataclass(frozen=True, slots=True)
class OneOf:
    members: tuple[str | Literal, ...]


@dataclass(frozen=True, slots=True)
class HasSelf:
    role: RoleExpression


@dataclass(frozen=True, slots=True)
class Datatype:
    name: str
    facets: tuple[tuple[str, Literal], ...] = ()


@dataclass(frozen=True, slots=True)
class Opaque:
    """An expression that cannot be read. Treating it as a fresh class keeps its axiom sound."""

    text: str
    reason: str
    node: str = ""
    """Keeps apart two expressions whose shortened texts are the same."""


Restriction = Some | Only | AtLeast | AtMost | Exactly
Concept = Class | Not | And | Or | Restriction | OneOf | HasSelf | Datatype | Opaque

TOP = And(())
BOTTOM = Or(())

TOP_ROLE = Role("http://www.w3.org/2002/07/owl#topObjectProperty")
BOTTOM_ROLE = Role("http://www.w3.org/2002/07/owl#bottomObjectProperty")
TOP_DATA_ROLE = Role("http://www.w3.org/2002/07/owl#topDataProperty", data=True)
BOTTOM_DATA_ROLE = Role("http://www.w3.org/2002/07/owl#bottomDataProperty", data=True)


def inverse_of(role: RoleExpression) -> RoleExpression:
    match role:
        case Role():
            return role.inverted()
        case RoleNot(operand):
            return RoleNot(inverse_of(operand))
        case RoleAnd(operands) | RoleOr(operands):
            return type(role)(tuple(map(inverse_of, operands)))


def is_data(role: RoleExpression) -> bool:
    return isinstance(role, Role) and role.data


def is_data_range(concept: Concept) -> bool:
    match concept:
        case Not(operand):
            return is_data_range(operand)
        case And(operands) | Or(operands):
            return any(map(is_data_range, operands))
        case OneOf(members):
            return any(isinstance(member, Literal) for member in members)
    return isinstance(concept, Datatype)


def is_restricted(role: RoleExpression) -> bool:
    """Says whether ∅ ⊬ role, so that it never holds between two unrelated individuals."""

    def holds_unrelated(role: RoleExpression) -> bool:
        match role:
            case Role():
                return False
            case RoleNot(operand):
                return not holds_unrelated(operand)
            case RoleAnd(operands):
                return all(map(holds_unrelated, operands))
            case RoleOr(operands):
                return any(map(holds_unrelated, operands))

    return not holds_unrelated(role)


def parts(expression: Concept | RoleExpression) -> Iterator[Concept | RoleExpression]:
    """Gives the expression and all that is nested in it."""
    pending = [expression]
    while pending:
        part = pending.pop()
        yield part
        if isinstance(part, (Class, Role)):
            continue
        if isinstance(part, Restriction):
            pending += (part.role, part.filler)
        elif isinstance(part, (And, Or, RoleAnd, RoleOr)):
            pending += part.operands
        elif isinstance(part, (Not, RoleNot)):
            pending.append(part.operand)
        elif isinstance(part, HasSelf):
            pending.append(part.role)
