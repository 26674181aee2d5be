"""Data properties as roles to value nodes, with one node for each value that a literal names.

The values that no literal names are dealt with in one of two ways, for each group of properties.
`data_tallies` counts them by arithmetic wherever `data_clusters` finds that exact. `data_search` makes them
unnamed neighbours, which is always possible, and slow where a group has many restrictions.
"""

from collections.abc import Callable, Sequence, Set
from functools import lru_cache
from typing import NamedTuple

from rdfreason.clauses.data_clusters import clusters_of
from rdfreason.clauses.data_facts import ValueFacts
from rdfreason.clauses.data_groups import PropertyGroup, each_once, property_groups, rivals_of
from rdfreason.clauses.data_literals import LiteralAtoms
from rdfreason.clauses.data_search import search_for_values
from rdfreason.clauses.data_tallies import TalliedGroup
from rdfreason.clauses.draft import Draft
from rdfreason.clauses.flatten import Flattener
from rdfreason.clauses.program import Atoms
from rdfreason.model.axioms import Axiom
from rdfreason.model.concepts import Role
from rdfreason.model.hierarchy import RoleHierarchy
from rdfreason.values.spaces import UNKNOWN, Value

_KEPT_VALUES = 1 << 15
"""A run that bending repeats asks for the same values again."""


class DataReduction(NamedTuple):
    groups: dict[Role, PropertyGroup]
    facts: dict[int, tuple[Role, Value]]
    atoms_of_value: Callable[[Value], Atoms]


def reduce_data(
    draft: Draft, flattener: Flattener, axioms: Sequence[Axiom], hierarchy: RoleHierarchy, opaque: Set[str]
) -> DataReduction:
    """Adds the restrictions on data properties. Those in `opaque` have literals of an unknown datatype."""
    role_of = {variable: role for variable, (role,) in draft.of_kind("property").items() if role.data}
    read = {role_of[p] for rule in draft.rules for p, _ in rule.body if p in role_of}
    rivals = rivals_of(axioms)
    groups = property_groups(flattener.on_values, axioms, hierarchy, rivals, read)

    # A literal of an unknown datatype is one unknown value for all its subjects, which only a search can tie.
    searched = {Role(name, data=True) for name in opaque}
    if opaque or any(value.space == UNKNOWN for value in _named_values(draft)):
        searched |= {role_of[p] for rule in draft.rules for p, _ in rule.head if p in role_of}

    facts, tallied = ValueFacts(draft, rivals, read), []
    for group in each_once(groups.values()):
        if searched.isdisjoint(group.roles) and (clusters := clusters_of(group, hierarchy, rivals)):
            tallied.append(TalliedGroup(group, clusters, draft, flattener, hierarchy, facts))
        else:
            search_for_values(group, draft, flattener, hierarchy, facts)
    values = dict.fromkeys([*_named_values(draft), *(value for _, value in facts.meant.values())])
    draft.assertions.values.extend(values)
    return DataReduction(groups, facts.meant, lru_cache(_KEPT_VALUES)(LiteralAtoms(draft, tallied)))


def _named_values(draft: Draft) -> list[Value]:
    return [part for (part,) in draft.of_kind("range").values() if isinstance(part, Value)]
