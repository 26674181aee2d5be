"""Where one data property may be below another, though the stated hierarchy does not say so.

That takes an axiom which demands a value of the upper one, and something that makes it the lower one's:

    p Range {1},  p Domain (q value 1)                                   q can be given every value of p
    p SubPropertyOf f,  q SubPropertyOf f,  Functional: f,  p Domain (q min 1)    the two share a bound
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from rdfreason.clauses.data_ranges import has_at_least
from rdfreason.clauses.nnf import nnf
from rdfreason.model.axioms import Axiom, Characteristic, Domain, Range, SubClassOf, Trait, basic_names
from rdfreason.model.concepts import (
    TOP,
    And,
    AtLeast,
    AtMost,
    Concept,
    Exactly,
    Not,
    OneOf,
    Only,
    Or,
    Role,
    Some,
)
from rdfreason.model.hierarchy import RoleHierarchy, role_inclusions
from rdfreason.model.manchester import local_name
from rdfreason.reading.owl.full import signed_parts
from rdfreason.reading.owl.ontology import Statement
from rdfreason.report import Approximation

_KIND = "hierarchy of data properties"


def data_hierarchy_gaps(statements: Sequence[Statement]) -> Iterator[Approximation]:
    """Gives a gap for each data property of which an axiom may demand all the values of another."""
    uses = _Uses(statements)
    if not uses.demands:
        return
    hierarchy = RoleHierarchy([axiom for statement in statements for axiom in statement.axioms])
    roles = sorted({*uses.roles, *_data_roles_below(statements)}, key=lambda role: role.name)
    above = {role: set(hierarchy.above(role)) | {role} for role in roles}
    for upper, (number, statement) in uses.demands.items():
        fixed = [f for role in above[upper] for f in uses.fillers[role] if _can_be_used_up(f, number)]
        for lower in (role for role in roles if not above[upper] <= above[role]):
            if above[lower] & above[upper] & uses.bounded or (
                fixed and uses.may_confine(above[lower], fixed)
            ):
                reason = (
                    f"it may give {local_name(upper.name)} every value of {local_name(lower.name)}, "
                    "and data properties are placed by their stated hierarchy alone"
                )
                yield Approximation(statement.text(), _KIND, reason, statement.source)
                break


class _Limit(NamedTuple):
    """The instances of `owner` have a value among `values`, or have only such values."""

    owner: Concept | None
    values: Concept
    is_universal: bool


class _Uses:
    """What the axioms say of the values of each data property."""

    def __init__(self, statements: Sequence[Statement]) -> None:
        self.roles: set[Role] = set()
        self.bounded: set[Role] = set()
        self.demands: dict[Role, tuple[int, Statement]] = {}
        """The most values that a statement demands, and that statement."""
        self.fillers: dict[Role, list[Concept]] = defaultdict(list)
        self._ranges: dict[Role, list[Concept]] = defaultdict(list)
        self._domains: dict[Role, set[Concept]] = defaultdict(set)
        self._limits: dict[Role, list[_Limit]] = defaultdict(list)
        for statement in statements:
            for axiom in (axiom for axiom in statement.axioms if not basic_names(axiom)):
                self._note(axiom, statement)

    def may_confine(self, roles: set[Role], values: list[Concept]) -> bool:
        """Says whether a property below all these roles may have no value outside the given ranges.

        It goes by their ranges, and by the restrictions on their stated domains.
        """
        owners = {TOP}.union(*(self._domains[role] for role in roles))
        limits = [each for role in roles for each in self._ranges[role]]
        limits += (
            limit.values
            for role in roles
            for limit in self._limits[role]
            if limit.owner in owners and (limit.is_universal or roles & self.bounded)
        )
        return bool(limits) and has_at_least(1, nnf(And((*limits, Not(Or(tuple(values))))))) is False

    def _note(self, axiom: Axiom, statement: Statement) -> None:
        owner = axiom.sub if isinstance(axiom, SubClassOf) else None
        match axiom:
            case Characteristic(Role(data=True) as role, Trait.FUNCTIONAL):
                self.roles.add(role)
                self.bounded.add(role)
            case Range(Role(data=True) as role, filler):
                self.roles.add(role)
                self._ranges[role].append(filler)
                self.fillers[role].append(filler)
            case Domain(Role(data=True) as role, concept):
                self._domains[role].update((concept, owner := Some(role, TOP)))
        for part, is_concluded in signed_parts(axiom):
            for role, fewest, most, filler in _counts(part, is_concluded):
                self.roles.add(role)
                self.fillers[role].append(values := Not(filler) if most == 0 else filler)
                if most:
                    self.bounded.add(role)
                elif is_concluded:
                    self._limits[role].append(_Limit(owner, values, is_universal=most == 0))
                if fewest > self.demands.get(role, (0,))[0]:
                    self.demands[role] = fewest, statement


def _counts(part: Concept, is_concluded: bool) -> Iterator[tuple[Role, int, int | None, Concept]]:
    """Gives the fewest and the most values in a range that a restriction can make a data property have."""
    match part:
        case Some(role, filler):
            yield from _counts(AtLeast(1, role, filler), is_concluded)
        case Only(role, filler):
            yield from _counts(AtLeast(1, role, Not(filler)), not is_concluded)
        case AtMost(number, role, filler):
            yield from _counts(AtLeast(number + 1, role, filler), not is_concluded)
        case Exactly(number, role, filler):
            for half in AtLeast(number, role, filler), AtMost(number, role, filler):
                yield from _counts(half, is_concluded)
        case AtLeast(number, Role(data=True) as role, filler) if number:
            yield (role, number, None, filler) if is_concluded else (role, 0, number - 1, filler)


def _can_be_used_up(data_range: Concept, number: int) -> bool:
    """Says whether a demand for so many values of a range may leave no choice of which they are."""
    return has_at_least(number + 1, nnf(data_range)) is False or (isinstance(data_range, OneOf))


def _data_roles_below(statements: Iterable[Statement]) -> Iterator[Role]:
    inclusions = (pair for s in statements for axiom in s.axioms for pair in role_inclusions(axiom))
    return (sub for sub, _ in inclusions if isinstance(sub, Role) and sub.data)
