"""Each axiom as concepts that hold everywhere, edge clauses (Θ_H, §6.4), rules and facts."""

from collections.abc import Iterator
from itertools import combinations

from rdfreason.clauses.chains.links import chain_rule
from rdfreason.clauses.draft import Draft, role_atom
from rdfreason.clauses.flatten import Flattener
from rdfreason.clauses.nnf import nnf
from rdfreason.clauses.program import NAMED, SAME, Atom, SafeRule, swapped
from rdfreason.clauses.rules import add_rule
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
    HasKey,
    NegativeAssertion,
    PropertyChain,
    Range,
    Rule,
    SubClassOf,
    Trait,
    basic_names,
)
from rdfreason.model.concepts import (
    TOP,
    AtLeast,
    AtMost,
    Concept,
    HasSelf,
    Literal,
    Not,
    Only,
    Or,
    Role,
    Some,
    inverse_of,
)
from rdfreason.model.hierarchy import role_inclusions
from rdfreason.values.spaces import value_of

_MOST_DISJOINT_IN_PAIRS = 16


def translate(axiom: Axiom, draft: Draft, flattener: Flattener) -> list[Concept]:
    """Adds the axiom to the draft, and gives the concepts that are `occurring` in it.

    Nearly all axioms of a large ontology are A ⊑ B or A ⊑ ∃R.B. Each is a single clause, and has no
    concept that a later step looks for.
    """
    match basic_names(axiom):
        case below, above:
            draft.add_inclusion(flattener.name(below), flattener.name(above))
            return []
        case below, filler, Role(data=False) as named:
            draft.add_inclusion(flattener.name(below), flattener.name(AtLeast(1, named, filler)))
            return []
    for concept in (valid := list(universally_valid(axiom))):
        flattener.require(concept)
    # By Θ_H (§6.4), the inclusion R ⊑ S is the edge clause R(x,y) → S(x,y).
    for sub, sup in role_inclusions(axiom):
        draft.add((-draft.role(sub), draft.role(sup)))
    match axiom:
        case DisjointClasses(members) | DisjointUnion(_, members):
            forbid_overlap(draft, [-flattener.name(nnf(member, negated=True)) for member in members])
        case DisjointProperties(members):
            for first, second in combinations(map(draft.role, members), 2):
                draft.add((-first, -second))
        case Characteristic(role, Trait.ASYMMETRIC):
            draft.add((-draft.role(role), -swapped(draft.role(role))))
        case PropertyChain(links, sup) if links != (sup, sup):
            draft.add_rule(chain_rule(draft, links, sup))
        case HasKey():
            draft.add_rule(_key_rule(axiom, draft, flattener))
        case ClassAssertion(individual, concept):
            draft.assertions.memberships.append((_implying(nnf(concept), draft, flattener), individual))
        case NegativeAssertion(subject, role, target):
            denied = draft.fresh_role("denied", role)
            draft.add_rule(SafeRule((role_atom(denied, 0, 1), role_atom(draft.role(role), 0, 1)), ()))
            draft.assertions.links.append(
                (denied, subject, value_of(target) if isinstance(target, Literal) else target)
            )
        case DifferentIndividuals(members):
            draft.assertions.different.append(members)
        case Rule():
            add_rule(axiom, draft, flattener)
    return [*valid, *_conditional(axiom)]


def universally_valid(axiom: Axiom) -> Iterator[Concept]:
    """Gives the concepts, in negation normal form, that an axiom says of every individual."""

    def inclusion(sub: Concept, sup: Concept) -> Concept:
        return nnf(Or((Not(sub), sup)))

    match axiom:
        case SubClassOf(sub, sup):
            yield inclusion(sub, sup)
        case EquivalentClasses(left, right):
            yield from (inclusion(left, right), inclusion(right, left))
        case DisjointUnion(whole, members):
            yield from (inclusion(whole, Or(members)), inclusion(Or(members), whole))
        case Domain(role, concept):
            yield inclusion(Some(role, TOP), concept)
        case Range(role, concept):
            yield nnf(Only(role, concept))
        case Characteristic(role, Trait.FUNCTIONAL):
            yield nnf(AtMost(1, role, TOP))
        case Characteristic(role, Trait.INVERSE_FUNCTIONAL):
            yield nnf(AtMost(1, inverse_of(role), TOP))
        case Characteristic(role, Trait.REFLEXIVE):
            yield HasSelf(role)
        case Characteristic(role, Trait.IRREFLEXIVE):
            yield Not(HasSelf(role))


def occurring(axiom: Axiom) -> Iterator[Concept]:
    """Gives every outermost concept of an axiom, in negation normal form, with the sign that it occurs
    with."""
    yield from universally_valid(axiom)
    yield from _conditional(axiom)


def _conditional(axiom: Axiom) -> Iterator[Concept]:
    match axiom:
        case DisjointClasses(members) | DisjointUnion(_, members):
            yield from (nnf(member, negated=True) for member in members)
        case HasKey() | ClassAssertion():
            yield nnf(axiom.concept, negated=isinstance(axiom, HasKey))
        case Rule(body, head):
            for side, negated in ((body, True), (head, False)):
                yield from (nnf(atom.concept, negated) for atom in side if isinstance(atom, ConceptAtom))


def forbid_overlap(draft: Draft, literals: list[int]) -> None:
    """Adds clauses by which at most one of the literals holds. Many get a binary code each, in place of a
    clause per pair."""
    if len(literals) <= _MOST_DISJOINT_IN_PAIRS:
        for first, second in combinations(literals, 2):
            draft.add((-first, -second))
        return
    group = frozenset(literals)
    for position in range((len(literals) - 1).bit_length()):
        bits = [draft.concept("code", group, position, bit) for bit in (0, 1)]
        draft.add((-bits[0], -bits[1]))
        for number, literal in enumerate(literals):
            draft.add((-literal, bits[number >> position & 1]))


def _implying(concept: Concept, draft: Draft, flattener: Flattener) -> int:
    """Gives an atom to assert in place of the concept."""
    atom = draft.concept("asserted", concept)
    flattener.require(concept, (-atom,))
    return atom


def _key_rule(key: HasKey, draft: Draft, flattener: Flattener) -> SafeRule:
    keyed = NAMED
    if (outside := nnf(key.concept, negated=True)) != nnf(TOP, negated=True):
        keyed = draft.concept("keyed", key.concept)
        flattener.require(outside, (keyed,))
    shared = tuple(range(2, 2 + len(key.roles)))
    body = tuple(
        atom
        for owner in (0, 1)
        for atom in (
            Atom(keyed, (owner,)),
            *(role_atom(draft.role(role), owner, v) for role, v in zip(key.roles, shared, strict=True)),
        )
    )
    return SafeRule(body, (Atom(SAME, (0, 1)),), key=shared)
