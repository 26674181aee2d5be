"""Which axioms the program uses only in part, and why. Everything not named here is exact."""

from collections.abc import Iterable, Iterator, Mapping, Set
from dataclasses import dataclass
from itertools import filterfalse

from rdfreason import limits
from rdfreason.clauses.chains.reduction import Chains
from rdfreason.clauses.data_caveats import DataAuditor
from rdfreason.clauses.data_groups import PropertyGroup
from rdfreason.clauses.draft import Draft
from rdfreason.clauses.flatten import Flattener, Need
from rdfreason.clauses.nominals.named import names_an_individual
from rdfreason.clauses.program import Caveat, predicate_of
from rdfreason.clauses.reach import Reach
from rdfreason.clauses.rules import obstacle
from rdfreason.clauses.translate import occurring
from rdfreason.model.axioms import (
    Axiom,
    BuiltinAtom,
    Characteristic,
    DisjointClasses,
    DisjointProperties,
    Domain,
    EquivalentClasses,
    PropertyChain,
    Range,
    Rule,
    SubClassOf,
    SubPropertyOf,
    Trait,
    Unsupported,
    basic_names,
    parts_of,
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
    Opaque,
    Or,
    Role,
    RoleExpression,
    Some,
    parts,
)
from rdfreason.model.hierarchy import RoleHierarchy

_OF_ALCOI = frozenset([Class, Not, And, Or, Some, Only, OneOf])
_PLAIN_AXIOMS = SubClassOf | EquivalentClasses | DisjointClasses | Domain | Range | SubPropertyOf

_NOMINAL = Caveat(
    "nominal",
    f"it can count more unnamed individuals than the limit of {limits.HIDDEN_NOMINALS} that are told apart",
)
_IRREGULAR = Caveat(
    "property chain",
    "OWL 2 forbids chains that depend on each other like this; they are exact among named individuals only",
)
_NON_SIMPLE = Caveat(
    "non-simple property",
    "OWL 2 forbids it on a transitive or chained property; it is checked among named individuals only",
)
_LARGE = Caveat("large cardinality", f"its number is above the limit of {limits.CARDINALITY}")


@dataclass(frozen=True)
class Auditor:
    draft: Draft
    flattener: Flattener
    hierarchy: RoleHierarchy
    reach: Reach
    counted: Set[Need]
    chains: Chains
    groups: Mapping[Role, PropertyGroup]

    def caveat(self, *axioms: Axiom) -> Caveat | None:
        doubtful = filterfalse(self._is_plainly_exact, axioms)
        return next((caveat for axiom in doubtful for caveat in self._of_axiom(axiom)), None)

    def _of_axiom(self, axiom: Axiom) -> Iterator[Caveat]:
        match axiom:
            case Unsupported(_, reason):
                yield Caveat("not OWL 2 DL", reason)
            case Rule() if why := obstacle(axiom):
                yield Caveat("rule", why)
            case Rule(_, head) if any(isinstance(atom, BuiltinAtom) for atom in head):
                yield Caveat("rule", "a built-in in the head is ignored")
            case PropertyChain(links, Role() as sup) if links != (sup, sup) and self.chains.is_cut(sup):
                yield _IRREGULAR
            case DisjointProperties(members) if any(map(self._is_non_simple, members)):
                yield _NON_SIMPLE
            case Characteristic(role, Trait.ASYMMETRIC) if self._is_non_simple(role):
                yield _NON_SIMPLE
        yield from (Caveat("not OWL 2 DL", p.reason) for p in parts_of(axiom) if isinstance(p, Opaque))
        for concept in (concepts := list(occurring(axiom))):
            yield from self._in_normal_form(concept)
        yield from DataAuditor(self.draft, self.flattener, self.reach, self.groups).caveats(axiom, concepts)

    def _is_plainly_exact(self, axiom: Axiom) -> bool:
        """Says whether it is an axiom of ALCHOI, or counts few neighbours along simple roles, as most do.
        That is quicker to see than its caveats."""
        if basic := basic_names(axiom):
            return not any(type(part) is Role and part.data for part in basic)
        return isinstance(axiom, _PLAIN_AXIOMS) and all(map(self._is_plain, parts_of(axiom)))

    def _is_plain(self, part: Concept | RoleExpression) -> bool:
        if isinstance(part, AtLeast | AtMost | Exactly):
            return part.number < limits.CARDINALITY and not self._is_non_simple(part.role)
        return type(part) in _OF_ALCOI or (type(part) is Role and not part.data)

    def _in_normal_form(self, concept: Concept) -> Iterator[Caveat]:
        name, reach = self.flattener.name, self.reach
        previous: object = None
        for part in parts(concept):
            denied = isinstance(previous, Not)
            match part:
                case HasSelf(role) if denied and self._is_non_simple(role):
                    yield _NON_SIMPLE
                case AtMost(number, role) if self._is_possible(role):
                    if self._is_non_simple(role):
                        yield _NON_SIMPLE
                    if number > limits.CARDINALITY and not self.flattener.is_functional(role):
                        yield _LARGE
                case AtLeast(number, role, filler) if name(part) in reach.possible:
                    if number > limits.CARDINALITY and Need(role, filler) in self.counted:
                        yield _LARGE
            previous = part

    def _is_non_simple(self, role: RoleExpression) -> bool:
        return role in self.hierarchy.non_simple

    def _is_possible(self, role: RoleExpression) -> bool:
        return predicate_of(self.draft.role(role)) in self.reach.possible


def nominal_caveats(axioms: Iterable[Axiom]) -> dict[Axiom, Caveat]:
    """Gives the caveats of a program whose overflows make a difference, and cannot be named away."""
    return {axiom: _NOMINAL for axiom in axioms if any(map(names_an_individual, parts_of(axiom)))}
