"""Which data properties must be counted together, and whether counts alone are exact for them.

A property can take unnamed values of its own, and need heed just the ∀ of those above it. Only a bound above
it makes it share values with others, and those are then one *cluster*.

    axioms:    Functional: code,  isbn SubPropertyOf code,  Book ⊑ ∃isbn,  title SubPropertyOf label
    clusters:  isbn with code;  title;  label
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from rdfreason import limits
from rdfreason.clauses.data_groups import MOST_LISTED, Guarded, PropertyGroup, Rivals, is_text_facet
from rdfreason.clauses.data_ranges import is_decided
from rdfreason.model.concepts import BOTTOM_DATA_ROLE, TOP_DATA_ROLE, AtLeast, AtMost, Only, Role
from rdfreason.model.hierarchy import RoleHierarchy, reachable
from rdfreason.values.cells import Partition, TooIntricateError
from rdfreason.values.ranges import OfType

MOST_SUMS = 500_000
"""Clauses that the sums of one cluster may take. They grow with the square of its largest number."""


class Cluster(NamedTuple):
    restrictions: list[Guarded]
    """Those of its properties, and for each that is needed the ∀ of the properties above it."""
    bounded_above: Mapping[Role, Sequence[Role]]
    """For each property that is needed, the others above it that have a bound."""


def clusters_of(group: PropertyGroup, hierarchy: RoleHierarchy, rivals: Rivals) -> list[Cluster] | None:
    """Gives the clusters, and the group its partition, or gives None if its values are to be searched for."""
    if _is_plain(group) or not _is_within_limits(group):
        return None
    own: dict[Role, list[Guarded]] = defaultdict(list)
    for guarded in group.restrictions:
        if not _is_implied(guarded, hierarchy):
            own[guarded.role].append(guarded)
    needed = [role for role in own if any(isinstance(each, AtLeast) for _, _, each in own[role])]
    bounds = {role: [each.number for _, _, each in own[role] if isinstance(each, AtMost)] for role in own}
    bounded_above = {role: [r for r in hierarchy.above(role)[1:] if bounds.get(r)] for role in needed}
    ties: dict[Role, list[Role]] = defaultdict(list)
    for role, above in bounded_above.items():
        for bounded in above:
            if max(bounds[bounded]) > 1:
                return None  # Counts do not tell which of several stated values the lower property takes.
            ties[role].append(bounded)
            ties[bounded].append(role)

    clusters, placed = [], set[Role]()
    for first in (role for role in own if role not in placed):
        placed.update(roles := reachable([first], ties.__getitem__))
        restrictions = [guarded for role in roles for guarded in own[role]]
        sharing = {role: bounded_above[role] for role in roles if role in bounded_above}
        for role in sharing:
            inherited = (guarded for above in hierarchy.above(role)[1:] for guarded in own.get(above, ()))
            restrictions += (g._replace(role=role) for g in inherited if isinstance(g.restriction, Only))
        carried = set(hierarchy.above(*sharing))
        if any(not carried.isdisjoint(rivals.get(role, ())) for role in carried):
            return None  # Counts take the values of a cluster to overlap as far as they can.
        if sharing and _sums(restrictions) > MOST_SUMS:
            return None
        clusters.append(Cluster(restrictions, sharing))
    return clusters if _cut_into_cells(group) else None


def _numbers(restrictions: Sequence[Guarded]) -> list[int]:
    return [1, *(each.number for _, _, each in restrictions if not isinstance(each, Only))]


def _is_plain(group: PropertyGroup) -> bool:
    """Says whether a search has next to nothing to do. It then does better, since the choice of a cell stays
    in the witness, and no individual is told apart by it."""
    if not group.needed and any(map(is_text_facet, group.ranges)):
        return True  # Each literal is tested, and no automaton is built.
    return all(isinstance(part, OfType) for part in group.ranges) and max(_numbers(group.restrictions)) == 1


def _is_within_limits(group: PropertyGroup) -> bool:
    return (
        TOP_DATA_ROLE not in group.roles
        and BOTTOM_DATA_ROLE not in group.roles
        and max(_numbers(group.restrictions)) <= limits.CARDINALITY
        and all(is_decided(each.filler) for _, _, each in group.restrictions)
    )


def _is_implied(guarded: Guarded, hierarchy: RoleHierarchy) -> bool:
    """Says whether it is a bound that holds anyway, since its property is below a functional one."""
    unless, role, restriction = guarded
    is_bound = isinstance(restriction, AtMost) and bool(unless)
    return is_bound and not hierarchy.functional.isdisjoint(hierarchy.above(role))


def _sums(restrictions: Sequence[Guarded]) -> int:
    largest = max(_numbers(restrictions))
    return 0 if largest == 1 else len({each.filler for _, _, each in restrictions}) * largest**2


def _cut_into_cells(group: PropertyGroup) -> bool:
    """Gives the group a partition that lists each cell which a count can fill, and says whether it could.

    Where it can matter which value is taken, each value of a small cell gets a cell of its own.
    """
    most, is_watched = max(group.needed, default=0), group.is_watched and bool(group.needed)
    try:
        partition = Partition(group.ranges, MOST_LISTED if is_watched else most)
        if is_watched:
            if any(MOST_LISTED < cell.size <= most for cell in partition.cells.values()):
                return False
            if singles := [v for cell in partition.cells.values() if cell.size > 1 for v in cell.values]:
                partition = Partition([*group.ranges, *singles], 1)
    except TooIntricateError:
        return False
    group.decided, group.partition, group.is_tallied = group.ranges, partition, True
    return True
