"""owl:topObjectProperty, as a way to a hidden individual and back.

Every element has the role `inWorld` to the nominal `world`, so `top` is `inWorld ∘ inWorld⁻`. What is left
is a matter of nominals and chains.
"""

from dataclasses import replace

from rdfreason.model.axioms import (
    Axiom,
    Characteristic,
    ClassAssertion,
    ConceptAtom,
    DisjointClasses,
    DisjointUnion,
    Domain,
    EquivalentClasses,
    HasKey,
    PropertyChain,
    Range,
    RoleAtom,
    Rule,
    RuleAtom,
    SubClassOf,
    SubPropertyOf,
    Trait,
    signature,
)
from rdfreason.model.concepts import (
    TOP,
    TOP_ROLE,
    And,
    AtLeast,
    AtMost,
    Concept,
    Exactly,
    HasSelf,
    Not,
    OneOf,
    Only,
    Or,
    Role,
    RoleExpression,
    Some,
)

WORLD = "_:the world"
IN_WORLD = Role("_:in the world")

_THERE_AND_BACK = IN_WORLD, IN_WORLD.inverted()
_TOP = TOP_ROLE, TOP_ROLE.inverted()


def without_top_role(axiom: Axiom) -> list[Axiom]:
    """Gives axioms that say the same by way of the world, with those that define what they use."""
    axioms = _restated(axiom)
    if any(TOP_ROLE.name in signature(each) for each in axioms):
        axioms.append(PropertyChain(_THERE_AND_BACK, TOP_ROLE))
    if any(IN_WORLD.name in signature(each) for each in axioms):
        axioms += SubClassOf(TOP, Some(IN_WORLD, OneOf((WORLD,)))), Range(IN_WORLD, OneOf((WORLD,)))
    return axioms


def _restated(axiom: Axiom) -> list[Axiom]:
    match axiom:
        case SubPropertyOf(_, sup) | PropertyChain(_, sup) if sup in _TOP:
            return []
        case Characteristic(role, Trait.TRANSITIVE | Trait.SYMMETRIC | Trait.REFLEXIVE) if role in _TOP:
            return []
        case Characteristic(role, Trait.FUNCTIONAL | Trait.INVERSE_FUNCTIONAL) if role in _TOP:
            return [SubClassOf(TOP, _concept(AtMost(1, role, TOP)))]
        case Domain(role, concept) | Range(role, concept) if role in _TOP:
            return [SubClassOf(TOP, _concept(concept))]
        case SubPropertyOf(sub, sup) if sub in _TOP:
            return [PropertyChain(_THERE_AND_BACK, sup)]
        case PropertyChain(links, sup):
            return [PropertyChain(sum(map(_links, links), ()), sup)]
        case SubClassOf(first, second) | EquivalentClasses(first, second):
            return [type(axiom)(_concept(first), _concept(second))]
        case DisjointClasses(members):
            return [DisjointClasses(tuple(map(_concept, members)))]
        case DisjointUnion(whole, members):
            return [DisjointUnion(_concept(whole), tuple(map(_concept, members)))]
        case Domain() | Range() | HasKey() | ClassAssertion():
            return [replace(axiom, concept=_concept(axiom.concept))]
        case Rule(body, head):
            return [Rule(sum(map(_atoms, body), ()), sum(map(_atoms, head), ()))]
    return [axiom]


def _links(link: RoleExpression) -> tuple[RoleExpression, ...]:
    return _THERE_AND_BACK if link in _TOP else (link,)


def _atoms(atom: RuleAtom) -> tuple[RuleAtom, ...]:
    match atom:
        case RoleAtom(role, subject, target) if role in _TOP:
            return ConceptAtom(TOP, subject), ConceptAtom(TOP, target)
        case ConceptAtom(concept, argument):
            return (ConceptAtom(_concept(concept), argument),)
    return (atom,)


def _concept(concept: Concept) -> Concept:
    match concept:
        case Not(operand):
            return Not(_concept(operand))
        case And(operands) | Or(operands):
            return type(concept)(tuple(map(_concept, operands)))
        case HasSelf(role) if role in _TOP:
            return TOP
        case Some() | Only() | AtLeast() | AtMost() | Exactly():
            inner = replace(concept, filler=_concept(concept.filler))
            if concept.role not in _TOP:
                return inner
            # There is one world, so ∃ and ∀ agree on it. To match the restriction keeps Horn axioms Horn.
            step = Some if isinstance(concept, Some | AtLeast) else Only
            return step(IN_WORLD, replace(inner, role=IN_WORLD.inverted()))
    return concept
