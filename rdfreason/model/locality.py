"""⊥-locality modules: the axioms that facts over a given vocabulary can reach.

An axiom is local if it holds once every class and property outside the vocabulary is empty. Leaving
out the local axioms changes no consequence of the facts.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import islice

from rdfreason.model.axioms import (
    Axiom,
    Characteristic,
    ClassAssertion,
    ConceptAtom,
    DifferentIndividuals,
    DisjointClasses,
    DisjointProperties,
    DisjointUnion,
    Domain,
    EquivalentClasses,
    EquivalentProperties,
    HasKey,
    InverseProperties,
    NegativeAssertion,
    PropertyChain,
    Range,
    RoleAtom,
    Rule,
    SubClassOf,
    SubPropertyOf,
    Trait,
    Unsupported,
    signature,
)
from rdfreason.model.concepts import (
    TOP_DATA_ROLE,
    TOP_ROLE,
    And,
    AtLeast,
    AtMost,
    Class,
    Concept,
    Exactly,
    HasSelf,
    Not,
    Only,
    Or,
    Role,
    RoleAnd,
    RoleExpression,
    RoleOr,
    Some,
)


def module(axioms: Sequence[Axiom], vocabulary: Iterable[str]) -> list[Axiom]:
    """The axioms that are not local, in their given order."""
    known = {*vocabulary, TOP_ROLE.name, TOP_DATA_ROLE.name}
    names = [signature(axiom) for axiom in axioms]
    watchers = defaultdict(list)
    for index, axiom in enumerate(axioms):
        for name in axiom.triggers if isinstance(axiom, Unsupported) else names[index]:
            watchers[name].append(index)
    emptiness = _Emptiness(known)
    kept: set[int] = set()
    pending = set(range(len(axioms)))
    while pending:
        woken: set[int] = set()
        for index in pending:
            if index not in kept and not emptiness.satisfies(axioms[index]):
                kept.add(index)
                for name in names[index] - known:
                    known.add(name)
                    woken.update(watchers[name])
        pending = woken
    return [axioms[index] for index in sorted(kept)]


class _Emptiness:
    """Judges expressions with every name outside `known` taken as empty."""

    def __init__(self, known: set[str]) -> None:
        self._known = known

    def satisfies(self, axiom: Axiom) -> bool:
        empty = self._empty
        match axiom:
            case SubClassOf(sub, sup):
                return empty(sub) or self._full(sup)
            case EquivalentClasses() | EquivalentProperties() | InverseProperties():
                return empty(axiom.left) and empty(axiom.right)
            case DisjointClasses() | DisjointProperties():
                return len(list(islice((part for part in axiom.members if not empty(part)), 2))) < 2
            case DisjointUnion(whole, members):
                return all(map(empty, (whole, *members)))
            case SubPropertyOf():
                return empty(axiom.sub)
            case PropertyChain():
                return any(map(empty, axiom.links))
            case Domain(role, concept) | Range(role, concept):
                return empty(role) or self._full(concept)
            case Characteristic(role, trait):
                return trait is not Trait.REFLEXIVE and empty(role)
            case HasKey(concept, roles):
                return any(map(empty, (concept, *roles)))
            case Rule(body):
                concepts = (atom.concept for atom in body if isinstance(atom, ConceptAtom))
                return any(map(empty, (*concepts, *(a.role for a in body if isinstance(a, RoleAtom)))))
            case Unsupported(triggers=triggers):
                return bool(triggers) and self._known.isdisjoint(triggers)
            case ClassAssertion() | NegativeAssertion() | DifferentIndividuals():
                return False

    def _empty(self, expression: Concept | RoleExpression) -> bool:
        match expression:
            case Class(name) | Role(name):
                return name not in self._known
            case Not(operand):
                return self._full(operand)
            case And(operands) | RoleAnd(operands):
                return any(map(self._empty, operands))
            case Or(operands) | RoleOr(operands):
                return all(map(self._empty, operands))
            case AtLeast(0) | Exactly(0):
                return False
            case Some() | AtLeast() | Exactly():
                return self._empty(expression.role) or self._empty(expression.filler)
            case HasSelf(role):
                return self._empty(role)
        return False

    def _full(self, concept: Concept) -> bool:
        match concept:
            case Not(operand):
                return self._empty(operand)
            case And(operands):
                return all(map(self._full, operands))
            case Or(operands):
                return any(map(self._full, operands))
            case Only(role, filler):
                return self._empty(role) or self._full(filler)
            case AtLeast(0):
                return True
            case AtMost(_, role, filler) | Exactly(0, role, filler):
                return self._empty(role) or self._empty(filler)
        return False
