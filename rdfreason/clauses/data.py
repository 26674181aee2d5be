"""Data properties as roles to value nodes, and data ranges as classes of them.

A literal's node has its cell as a fact. An unnamed value must take some cell, and a cell that is too
small to hand out freely is split into its values, each of which a node has at most one edge to.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from rdfreason.clauses.draft import Draft, role_atom
from rdfreason.clauses.flatten import Flattener, elementary
from rdfreason.clauses.program import LITERAL, VALUE, Atom, Atoms, SafeRule, at_y
from rdfreason.clauses.translate import forbid_overlap
from rdfreason.model.axioms import Axiom, DisjointProperties
from rdfreason.model.concepts import AtLeast, AtMost, Concept, Only, Role, RoleExpression, is_data, parts
from rdfreason.model.hierarchy import RoleHierarchy, reachable
from rdfreason.values.cells import Partition
from rdfreason.values.ranges import Elementary, contains, is_partitioned
from rdfreason.values.spaces import UNKNOWN, Value

_MOST_SPLIT = 32


@dataclass
class PropertyGroup:
    """Data properties that the hierarchy or a disjointness ties together, so that they share values."""

    roles: list[Role]
    ranges: dict[Elementary, None] = field(default_factory=dict)
    needed: list[int] = field(default_factory=list)
    has_disjoint: bool = False
    scarce: list[Value] = field(default_factory=list)
    may_run_out: bool = False


class ValueClasses:
    """Gives each literal's node its atoms."""

    def __init__(self, draft: Draft) -> None:
        ranges = {
            part: atom for atom, (part,) in draft.of_kind("range").items() if isinstance(part, Elementary)
        }
        self._partition = Partition(filter(is_partitioned, ranges))
        self._tested = {
            part: (atom, draft.concept("outside", part))
            for part, atom in ranges.items()
            if not is_partitioned(part)
        }
        for inside, outside in self._tested.values():
            draft.add((-inside, -outside))
        self._cells = {
            signature: draft.concept("cell", i) for i, signature in enumerate(self._partition.cells)
        }
        cells_of = defaultdict(list)
        for signature, cell in self._cells.items():
            for atom in sorted(ranges[part] for part in signature):
                draft.add((-cell, atom))
                cells_of[atom].append(cell)
        for atom in (atom for part, atom in ranges.items() if is_partitioned(part)):
            draft.add((-atom, *cells_of[atom]))
        draft.add((-VALUE, *self._cells.values()))
        forbid_overlap(draft, list(self._cells.values()))

    def __call__(self, value: Value) -> Atoms:
        atoms = [VALUE]
        if value.space != UNKNOWN:
            atoms += LITERAL, self._cells[self._partition.signature(value)]
        for part, (inside, outside) in self._tested.items():
            if (verdict := contains(part, value)) is not None:
                atoms.append(inside if verdict else outside)
        return frozenset(atoms)


def property_groups(
    axioms: Sequence[Axiom], concepts: Iterable[Concept], hierarchy: RoleHierarchy
) -> dict[Role, PropertyGroup]:
    """The group of each data property that a restriction mentions."""
    rivals: dict[RoleExpression, list[Role]] = defaultdict(list)
    for axiom in axioms:
        if isinstance(axiom, DisjointProperties):
            for member in axiom.members:
                rivals[member] += [other for other in axiom.members if isinstance(other, Role)]
    groups: dict[Role, PropertyGroup] = {}
    for part in (part for concept in concepts for part in parts(concept)):
        if isinstance(part, Only | AtLeast | AtMost) and isinstance(part.role, Role) and is_data(part.role):
            if part.role not in groups:
                roles = reachable(
                    [part.role], lambda r: [*hierarchy.above(r), *hierarchy.below(r), *rivals[r]]
                )
                groups |= dict.fromkeys(roles, PropertyGroup(roles, has_disjoint=any(map(rivals.get, roles))))
            group = groups[part.role]
            group.ranges |= dict.fromkeys(filter(None, map(elementary, parts(part.filler))))
            group.needed += [part.number] if isinstance(part, AtLeast) else []
    return groups


def single_out_scarce_values(
    draft: Draft, flattener: Flattener, groups: Mapping[Role, PropertyGroup], hierarchy: RoleHierarchy
) -> dict[int, tuple[Role, Value]]:
    """Returns atoms that each stand for the fact p(x, v), which an unnamed value may then entail."""
    read = {atom.predicate for rule in draft.rules for atom in rule.body}
    value_facts = {}
    for group in {id(group): group for group in groups.values() if group.needed}.values():
        is_read = any(draft.role(role) in read for role in group.roles)
        _find_scarce(group, is_read)
        roles = hierarchy.above(
            *(role for role in group.roles if any(n.role == role for n in flattener.needs))
        )
        for value in group.scarce:
            singled = draft.concept("range", value)
            for role in roles:
                fact = draft.concept("has_value", role, value)
                draft.add((-draft.role(role), *at_y([-singled]), fact))
                value_facts[fact] = role, value
                if is_read or group.has_disjoint:
                    body = Atom(fact, (0,)), Atom(singled, (1,))
                    draft.add_rule(SafeRule(body, (role_atom(draft.role(role), 0, 1),)))
            if group.has_disjoint or max(group.needed) > 1:
                once = draft.fresh_role("once", value)
                draft.functional[once,] = None
                for role in roles:
                    draft.add((-draft.role(role), *at_y([-singled]), once))
    return value_facts


def _find_scarce(group: PropertyGroup, is_read: bool) -> None:
    """A cell serves unnamed values freely if it has more values than one node can need to be distinct,
    and nothing else cares which of them is taken."""
    distinct = max(1, sum(number for number in group.needed if number > 1))
    is_watched = is_read or group.has_disjoint
    listed = _MOST_SPLIT if is_watched else min(distinct, _MOST_SPLIT)
    for cell in Partition(filter(is_partitioned, group.ranges), listed).cells.values():
        if cell.size <= listed:
            group.scarce += cell.samples
        elif cell.size <= distinct or (cell.finite and is_watched):
            group.may_run_out = True
    group.scarce += [part for part in group.ranges if isinstance(part, Value) and part.space == UNKNOWN]
