"""Data properties that can share a value, and the cells that their ranges cut the values into."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import permutations
from typing import NamedTuple

from rdfreason.clauses.data_ranges import ranges_in
from rdfreason.model.axioms import Axiom, DisjointProperties, HasKey
from rdfreason.model.concepts import AtLeast, AtMost, OneOf, Only, Role
from rdfreason.model.hierarchy import RoleHierarchy, reachable
from rdfreason.values.cells import Cell, Partition, TooIntricateError, is_decidable
from rdfreason.values.ranges import Elementary, Facet
from rdfreason.values.spaces import Value

MOST_LISTED = 32
"""A cell of up to so many values can be split into them."""


@lru_cache(64)
def partition_of(ranges: frozenset[Elementary], listed: int) -> Partition:
    """Gives one partition to all the groups with these ranges, as the many with one datatype are."""
    return Partition(ranges, listed)


def is_text_facet(part: Elementary) -> bool:
    return isinstance(part, Facet) and part.is_of_text()


Rivals = Mapping[Role, Sequence[Role]]
"""The properties that an axiom makes disjoint with each data property."""


class Guarded(NamedTuple):
    """⊤ ⊑ unless ⊔ restriction, for a disjunction of signed atoms and a restriction on a data property."""

    unless: tuple[int, ...]
    role: Role
    restriction: AtLeast | AtMost | Only


@dataclass(eq=False)
class PropertyGroup:
    """Data properties that the hierarchy ties together."""

    roles: list[Role]
    has_disjoint: bool
    is_keyed: bool
    is_read: bool
    """Whether a rule, a key or a negative assertion reads the values."""
    restrictions: list[Guarded] = field(default_factory=list)
    ranges: dict[Elementary, None] = field(default_factory=dict)
    needed: list[int] = field(default_factory=list)
    """The number in each restriction that asks for values, which no literal need name."""
    rivals: "list[PropertyGroup]" = field(default_factory=list, repr=False)
    """The other groups that have a property disjoint with one of these."""
    is_tallied: bool = False
    """Whether the values are counted by arithmetic. If not, they are searched for like individuals."""
    decided: dict[Elementary, None] = field(default_factory=dict)
    partition: Partition | None = None
    """The cells of the `decided` ranges. A group that is searched has them only if values are needed."""

    @property
    def is_watched(self) -> bool:
        """Says whether it can matter which value of a cell is taken."""
        return self.is_read or self.has_disjoint

    @cached_property
    def needed_by_rivals(self) -> int:
        """Gives how many values the rivals may need, beside those that they name."""
        return sum(rival._unnamed_needs for rival in self.rivals)

    @cached_property
    def may_use_up_a_cell(self) -> bool:
        """Says whether one individual can need all the values of a cell that is too large to list."""
        if not (self.partition and any(cell.size > MOST_LISTED for cell in self.finite_cells())):
            return False
        named = {part for rival in self.rivals for part in rival.ranges if isinstance(part, Value)}
        taken = Counter(map(self.partition.signature, named))
        most, cells = self._unnamed_needs + self.needed_by_rivals, self.partition.cells.items()
        return any(MOST_LISTED < cell.size <= most + taken[signature] for signature, cell in cells)

    @cached_property
    def _unnamed_needs(self) -> int:
        """Gives the most values that one individual can need to differ, and that no `value` names."""
        needs = (each for _, _, each in self.restrictions if isinstance(each, AtLeast))
        numbers = (need.number for need in needs if not isinstance(need.filler, OneOf))
        return sum(number for number in numbers if number > 1 or self.has_disjoint)

    def cut_into_cells(self) -> None:
        """Sets `decided` and `partition`.

        A cell serves unnamed values freely if it has more values than one individual can need, and nothing
        cares which of them is taken. Other cells are listed, if they are small enough.
        """
        listed = MOST_LISTED if self.is_watched else min(max(1, self._unnamed_needs), MOST_LISTED)
        self.decided = dict.fromkeys(filter(is_decidable, self.ranges))
        try:
            self.partition = partition_of(frozenset(self.decided), listed)
        except TooIntricateError:
            self.decided = {part: None for part in self.decided if not is_text_facet(part)}
            self.partition = partition_of(frozenset(self.decided), listed)

    def finite_cells(self) -> list[Cell]:
        """Gives those that unnamed values could use up."""
        cells = self.partition.cells.values() if self.partition and self.needed else ()
        return [cell for cell in cells if cell.finite]


def rivals_of(axioms: Iterable[Axiom]) -> Rivals:
    rivals: dict[Role, list[Role]] = defaultdict(list)
    for axiom in (axiom for axiom in axioms if isinstance(axiom, DisjointProperties)):
        for first, second in permutations(axiom.members, 2):
            if isinstance(first, Role) and isinstance(second, Role) and first.data:
                rivals[first].append(second)
    return dict(rivals)


def property_groups(
    restrictions: Iterable[Guarded],
    axioms: Iterable[Axiom],
    hierarchy: RoleHierarchy,
    rivals: Rivals,
    read: Set[Role],
) -> dict[Role, PropertyGroup]:
    """Gives the group of each data property that a restriction mentions. Rules read those in `read`."""
    keys = {role for axiom in axioms if isinstance(axiom, HasKey) for role in axiom.roles}
    groups: dict[Role, PropertyGroup] = {}
    for guarded in restrictions:
        _, role, restriction = guarded
        if role not in groups:
            roles = reachable([role], lambda r: [*hierarchy.above(r), *hierarchy.below(r)])
            has_disjoint, is_keyed, is_read = (not s.isdisjoint(roles) for s in (rivals.keys(), keys, read))
            groups |= dict.fromkeys(roles, PropertyGroup(roles, has_disjoint, is_keyed, is_read))
        group = groups[role]
        group.restrictions.append(guarded)
        group.ranges |= dict.fromkeys(ranges_in(restriction.filler))
        group.needed += [restriction.number] if isinstance(restriction, AtLeast) else []
    for group in each_once(groups.values()):
        others = (groups.get(rival) for role in group.roles for rival in rivals.get(role, ()))
        group.rivals = each_once(other for other in others if other and other.needed and other is not group)
    return groups


def each_once(groups: Iterable[PropertyGroup]) -> list[PropertyGroup]:
    return list(dict.fromkeys(groups))
