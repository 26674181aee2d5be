"""The axioms of OWL Full: which words of OWL they read, and where using them may miss a fact.

    :alsoA rdfs:subPropertyOf rdf:type .      concludes triples of rdf:type
    rdf:type rdfs:subPropertyOf :sort .       reads them

Either is applied to the named individuals and classes, as in OWL RL. A conclusion is exact if no link that
leads to it can involve an unnamed individual or a choice between cases.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence, Set
from functools import cached_property
from itertools import product

from rdfreason.model.axioms import (
    Axiom,
    Characteristic,
    ClassAssertion,
    ConceptAtom,
    DisjointUnion,
    Domain,
    PropertyChain,
    Range,
    RoleAtom,
    Rule,
    SubClassOf,
    SubPropertyOf,
    Trait,
    Unsupported,
    expressions,
    signature,
)
from rdfreason.model.concepts import (
    And,
    AtLeast,
    AtMost,
    Class,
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
    parts,
)
from rdfreason.model.hierarchy import reachable, role_inclusions
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.ontology import Ontology, Statement, axioms_of

TIED_TO_EQUALITY = "a property is tied to equality among named individuals only"
CHAIN_TO_A_VALUE = "a chain that ends in a data property is followed among named individuals only"
_READS = "a word of OWL is read as in OWL RL, for named individuals and classes only"
_CONCLUDES = "a word of OWL is concluded for named individuals only, and not by cases"

SPECIAL_NAMES = frozenset({*v.WORDS_OF_STAND_INS, *v.TRAITS})
"""The classes and properties that only an axiom of OWL Full can have."""


def with_their_gaps(statements: Sequence[Statement], used: Set[str]) -> list[Statement]:
    """Gives the statements with an `Unsupported` part on just those of OWL Full that may miss a fact.

    `used` are the classes and properties that they have.
    """
    links, is_full = Links(statements), not SPECIAL_NAMES.isdisjoint(used)
    return [_with_its_gap(s, links) if is_full or len(s.axioms) > 1 else s for s in statements]


def _with_its_gap(statement: Statement, links: "Links") -> Statement:
    axioms = statement.axioms
    if isinstance(last := axioms[-1], Unsupported) and last.reason in (TIED_TO_EQUALITY, CHAIN_TO_A_VALUE):
        # The rule that stands for the axiom is exact, unless an unnamed individual can have its links.
        axioms = axioms if links.may_be_unnamed(signature(axioms[-2])) else axioms[:-1]
    special = SPECIAL_NAMES.intersection(name for axiom in axioms for name in signature(axiom))
    if any(special & names_read(axiom) for axiom in axioms if special):
        axioms += (Unsupported(statement.text(), _READS, tuple(sorted(special))),)
    elif (concluded := special - v.TRAITS.keys()) and links.may_be_uncertain(concluded):
        axioms += (Unsupported(statement.text(), _CONCLUDES, tuple(sorted(special))),)
    return statement if axioms is statement.axioms else Statement(axioms, statement.source)


def stand_ins_read(ontology: Ontology) -> set[str]:
    if not (used := v.WORDS_OF_STAND_INS.keys() & ontology.properties):
        return set()
    return used.intersection(name for axiom in axioms_of(ontology.statements) for name in names_read(axiom))


def names_read(axiom: Axiom) -> set[str]:
    """Gives the classes and properties of an axiom, without those that it only concludes."""
    match axiom:
        case SubPropertyOf(sub, Role()):
            return _names([sub])
        case PropertyChain(links, Role()):
            return _names(links)
        case SubClassOf(premise, conclusion) | Domain(premise, conclusion) | Range(premise, conclusion):
            return _names([premise, *_conditions(conclusion)])
        case ClassAssertion(_, conclusion):
            return _names(_conditions(conclusion))
        case Rule(body, head):
            concepts = (atom.concept for atom in head if isinstance(atom, ConceptAtom))
            return signature(Rule(body, ())) | _names(c for concept in concepts for c in _conditions(concept))
    return signature(axiom)


def _conditions(conclusion: Concept) -> Iterator[Concept | RoleExpression]:
    """Gives what is left of a conclusion without the classes and the values that it simply states."""
    match conclusion:
        case Class() | Some(Role(), OneOf((_,))):
            pass
        case And(operands):
            yield from (condition for operand in operands for condition in _conditions(operand))
        case Only(role, filler):
            yield from (role, *_conditions(filler))
        case _:
            yield conclusion


def _names(found: Iterable[Concept | RoleExpression]) -> set[str]:
    return {part.name for expression in found for part in parts(expression) if isinstance(part, Class | Role)}


class Links:
    """Where the links of a property can come from. It does no work until it is asked."""

    def __init__(self, statements: Sequence[Statement]) -> None:
        self._statements = statements

    def leading_to(self, names: Iterable[str]) -> set[str]:
        """Gives these properties, and all whose links can give them one."""
        return set(reachable(names, lambda name: self._sources[name]))

    def may_be_unnamed(self, names: Iterable[str]) -> bool:
        """Says whether a link that leads to these properties may be one that no triple can state."""
        return self._is_open and not self._demanded.isdisjoint(self.leading_to(names))

    def may_be_uncertain(self, names: Set[str]) -> bool:
        """Says whether a link that leads to these properties may be unnamed, or hold in some cases only."""
        joined = _names(e for a in self._axioms if isinstance(a, Rule | PropertyChain) for e in _heads(a))
        return self.may_be_unnamed(names) or (self._is_open and bool(joined & self.leading_to(names)))

    @cached_property
    def _axioms(self) -> list[Axiom]:
        return axioms_of(self._statements)

    @cached_property
    def _sources(self) -> dict[str, set[str]]:
        sources: dict[str, set[str]] = defaultdict(set)
        for axiom in self._axioms:
            for sub, sup in role_inclusions(axiom):
                for name in _names([sup]):
                    sources[name] |= _names([sub])
            for name in _names(_heads(axiom)) if isinstance(axiom, Rule | PropertyChain) else ():
                sources[name] |= signature(axiom)
        return sources

    @cached_property
    def _signed_parts(self) -> list[tuple[Concept, bool]]:
        return [part for axiom in self._axioms for part in signed_parts(axiom)]

    @cached_property
    def _demanded(self) -> set[str]:
        """Gives the properties of which an axiom can demand a link."""
        roles = [a.role for a in self._axioms if isinstance(a, Characteristic) and a.trait is Trait.REFLEXIVE]
        for part, is_concluded in self._signed_parts:
            if isinstance(part, Some | AtLeast | Exactly | HasSelf) and is_concluded:
                roles.append(part.role)
            if isinstance(part, Only | AtMost | Exactly) and not is_concluded:
                roles.append(part.role)
        return _names(roles)

    @cached_property
    def _is_open(self) -> bool:
        """Says whether the axioms can bring an unnamed individual or a choice, unlike those of OWL RL."""
        has_union = any(isinstance(axiom, DisjointUnion) for axiom in self._axioms)
        return has_union or not all(_is_definite(*part) for part in self._signed_parts)


def _heads(axiom: Rule | PropertyChain) -> list[RoleExpression]:
    if isinstance(axiom, PropertyChain):
        return [axiom.sup]
    return [atom.role for atom in axiom.head if isinstance(atom, RoleAtom)]


def signed_parts(axiom: Axiom) -> Iterator[tuple[Concept, bool]]:
    """Gives all that is nested in an axiom's class expressions, each with whether it is concluded."""
    return (part for side in _sides(axiom) for part in _signed(*side))


def _sides(axiom: Axiom) -> Iterator[tuple[Concept, bool]]:
    """Gives the class expressions of an axiom, each with whether it is concluded or is a condition."""
    match axiom:
        case SubClassOf(sub, sup):
            yield from ((sub, False), (sup, True))
        case Domain() | Range() | ClassAssertion():
            yield axiom.concept, True
        case Rule(body, head):
            for atoms, is_concluded in (body, False), (head, True):
                yield from ((atom.concept, is_concluded) for atom in atoms if isinstance(atom, ConceptAtom))
        case _:
            concepts = (part for part in expressions(axiom) if isinstance(part, Concept))
            yield from ((concept, is_concluded) for concept in concepts for is_concluded in (False, True))


def _signed(concept: Concept, is_concluded: bool) -> Iterator[tuple[Concept, bool]]:
    yield concept, is_concluded
    match concept:
        case And(operands) | Or(operands):
            for operand in operands:
                yield from _signed(operand, is_concluded)
        case Not(inner) | AtMost(_, _, inner):
            yield from _signed(inner, not is_concluded)
        case Some(_, inner) | Only(_, inner) | AtLeast(_, _, inner):
            yield from _signed(inner, is_concluded)
        case Exactly(_, _, inner):
            # The filler counts both ways, and so does all that is nested in it.
            nested = (part for part in parts(inner) if isinstance(part, Concept))
            yield from product(nested, (False, True))


def _is_definite(part: Concept, is_concluded: bool) -> bool:
    match part:
        case Or(choices) | OneOf(choices) if is_concluded:
            return len(choices) < 2
        case Some(_, filler) if is_concluded:
            return isinstance(filler, OneOf)
        case Not() | Only():
            return is_concluded
        case AtMost(number):
            return is_concluded and number < 2
    return not isinstance(part, AtLeast | Exactly)
