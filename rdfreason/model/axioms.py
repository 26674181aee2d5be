"""Axioms and DL-safe rules, in the shape that their author gave them."""

from dataclasses import dataclass, field
from enum import Enum

from rdfreason.model.concepts import Class, Concept, Literal, Role, RoleExpression, Some, parts


@dataclass(frozen=True, slots=True)
class SubClassOf:
    sub: Concept
    sup: Concept


@dataclass(frozen=True, slots=True)
class EquivalentClasses:
    left: Concept
    right: Concept


@dataclass(frozen=True, slots=True)
class DisjointClasses:
    members: tuple[Concept, ...]


@dataclass(frozen=True, slots=True)
class DisjointUnion:
    whole: Concept
    members: tuple[Concept, ...]


@dataclass(frozen=True, slots=True)
class SubPropertyOf:
    sub: RoleExpression
    sup: RoleExpression


@dataclass(frozen=True, slots=True)
class EquivalentProperties:
    left: RoleExpression
    right: RoleExpression


@dataclass(frozen=True, slots=True)
class InverseProperties:
    left: RoleExpression
    right: RoleExpression


@dataclass(frozen=True, slots=True)
class DisjointProperties:
    members: tuple[RoleExpression, ...]


@dataclass(frozen=True, slots=True)
class PropertyChain:
    links: tuple[RoleExpression, ...]
    sup: RoleExpression


@dataclass(frozen=True, slots=True)
class Domain:
    role: RoleExpression
    concept: Concept


@dataclass(frozen=True, slots=True)
class Range:
    role: RoleExpression
    concept: Concept


class Trait(Enum):
    FUNCTIONAL = "Functional"
    INVERSE_FUNCTIONAL = "InverseFunctional"
    TRANSITIVE = "Transitive"
    SYMMETRIC = "Symmetric"
    ASYMMETRIC = "Asymmetric"
    REFLEXIVE = "Reflexive"
    IRREFLEXIVE = "Irreflexive"


@dataclass(frozen=True, slots=True)
class Characteristic:
    role: RoleExpression
    trait: Trait


@dataclass(frozen=True, slots=True)
class HasKey:
    concept: Concept
    roles: tuple[RoleExpression, ...]


@dataclass(frozen=True, slots=True)
class ClassAssertion:
    individual: str
    concept: Concept


@dataclass(frozen=True, slots=True)
class NegativeAssertion:
    subject: str
    role: RoleExpression
    target: str | Literal


@dataclass(frozen=True, slots=True)
class DifferentIndividuals:
    members: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class UniqueNames(DifferentIndividuals):
    """No two IRIs name one individual. It lists no members, since they are all the IRIs of the data."""

    members: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Variable:
    name: str


Argument = Variable | str | Literal


@dataclass(frozen=True, slots=True)
class ConceptAtom:
    concept: Concept
    argument: Argument


@dataclass(frozen=True, slots=True)
class RoleAtom:
    role: RoleExpression
    subject: Argument
    target: Argument


@dataclass(frozen=True, slots=True)
class SameAtom:
    left: Argument
    right: Argument


@dataclass(frozen=True, slots=True)
class DifferentAtom:
    left: Argument
    right: Argument


@dataclass(frozen=True, slots=True)
class BuiltinAtom:
    name: str
    arguments: tuple[Argument, ...]


RuleAtom = ConceptAtom | RoleAtom | SameAtom | DifferentAtom | BuiltinAtom


@dataclass(frozen=True, slots=True)
class Rule:
    """B → H (Definition 2.2). Both are conjunctions, and an empty head is false."""

    body: tuple[RuleAtom, ...]
    head: tuple[RuleAtom, ...]
    as_written: "Rule | None" = field(default=None, compare=False, repr=False)
    """The rule to cite, if this one has other atoms in the place of its built-ins."""


@dataclass(frozen=True, slots=True)
class Unsupported:
    """A statement that the logic cannot use. It matters once the data reaches one of `triggers`, or
    always if there are none."""

    text: str
    reason: str
    triggers: tuple[str, ...] = ()


Axiom = (
    SubClassOf
    | EquivalentClasses
    | DisjointClasses
    | DisjointUnion
    | SubPropertyOf
    | EquivalentProperties
    | InverseProperties
    | DisjointProperties
    | PropertyChain
    | Domain
    | Range
    | Characteristic
    | HasKey
    | ClassAssertion
    | NegativeAssertion
    | DifferentIndividuals
    | Rule
    | Unsupported
)


def expressions(axiom: Axiom) -> tuple[Concept | RoleExpression, ...]:
    """Gives the outermost concepts and roles of an axiom."""
    match axiom:
        case SubClassOf(a, b) | EquivalentClasses(a, b):
            return a, b
        case SubPropertyOf(r, s) | EquivalentProperties(r, s) | InverseProperties(r, s):
            return r, s
        case DisjointClasses() | DisjointProperties():
            return axiom.members
        case DisjointUnion(whole, members):
            return whole, *members
        case PropertyChain(links, sup):
            return *links, sup
        case Domain(role, concept) | Range(role, concept):
            return role, concept
        case Characteristic() | NegativeAssertion():
            return (axiom.role,)
        case HasKey(concept, roles):
            return concept, *roles
        case ClassAssertion():
            return (axiom.concept,)
        case Rule(body, head):
            concepts = [atom.concept for atom in body + head if isinstance(atom, ConceptAtom)]
            return *concepts, *(atom.role for atom in body + head if isinstance(atom, RoleAtom))
        case DifferentIndividuals() | Unsupported():
            return ()


def basic_names(axiom: Axiom) -> tuple[Class, Class] | tuple[Class, Class, Role] | None:
    """Gives A and B of A ⊑ B, or A, B and R of A ⊑ ∃R.B, or None for any other axiom.

    Nearly every axiom of a large ontology is one of these two, so it pays to treat them without a search.
    """
    if type(axiom) is SubClassOf and type(sub := axiom.sub) is Class:
        if type(sup := axiom.sup) is Class:
            return sub, sup
        if type(sup) is Some and type(sup.filler) is Class and type(sup.role) is Role:
            return sub, sup.filler, sup.role
    return None


def parts_of(axiom: Axiom) -> list[Concept | RoleExpression]:
    """Gives the expressions of an axiom, and all that is nested in them."""
    if type(axiom) is SubClassOf and (names := basic_names(axiom)):
        return [*names] if len(names) == 2 else [names[0], axiom.sup, *names[1:]]
    return [part for expression in expressions(axiom) for part in parts(expression)]


def signature(axiom: Axiom) -> set[str]:
    """Gives the names of the classes and properties in an axiom."""
    if names := basic_names(axiom):
        return {names[0].name, names[1].name, names[-1].name}
    return {part.name for part in parts_of(axiom) if isinstance(part, (Class, Role))}


def arguments(atom: RuleAtom) -> tuple[Argument, ...]:
    match atom:
        case ConceptAtom():
            return (atom.argument,)
        case RoleAtom():
            return atom.subject, atom.target
        case SameAtom() | DifferentAtom():
            return atom.left, atom.right
        case BuiltinAtom():
            return atom.arguments
