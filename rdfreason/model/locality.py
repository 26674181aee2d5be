"""⊥-locality modules: the axioms that facts over a given vocabulary can reach.

An axiom is local if it holds once every class and property outside the vocabulary is empty. Leaving
out the local axioms changes no consequence of the facts.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence, Set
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
    basic_names,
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


class Locality:
    """Finds the modules of some axioms."""

    def __init__(self, axioms: Sequence[Axiom]) -> None:
        self._axioms = axioms
        # A ⊑ B and A ⊑ ∃R.B are local until A is known, and need no test after that.
        self._starting_at: dict[str, list[int]] = defaultdict(list)
        self._watchers: dict[str, list[int]] = defaultdict(list)
        self._others: dict[int, Set[str]] = {}
        for place, axiom in enumerate(axioms):
            if basic := basic_names(axiom):
                self._starting_at[basic[0].name].append(place)
            else:
                self._others[place] = signature(axiom)
                for name in axiom.triggers if isinstance(axiom, Unsupported) else self._others[place]:
                    self._watchers[name].append(place)

    def module(self, vocabulary: Iterable[str]) -> set[int]:
        """Gives the positions of the axioms that are not local."""
        axioms, known = self._axioms, {*vocabulary, TOP_ROLE.name, TOP_DATA_ROLE.name}
        emptiness, kept, to_test = _Emptiness(known), set[int](), set(self._others)
        reached = [place for name in known for place in self._starting_at.get(name, ())]
        while reached or to_test:
            reached += (place for place in to_test - kept if not emptiness.satisfies(axioms[place]))
            to_test = set()
            for place in reached:
                for name in (self._others.get(place) or signature(axioms[place])) - known:
                    known.add(name)
                    reached += self._starting_at.get(name, ())
                    to_test.update(self._watchers.get(name, ()))
            kept.update(reached)
            reached = []
        return kept


def is_local(axiom: Axiom, vocabulary: Set[str]) -> bool:
    return _Emptiness(vocabulary).satisfies(axiom)


class _Emptiness:
    """Judges expressions with every name outside `known` taken as empty."""

    def __init__(self, known: Set[str]) -> None:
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
