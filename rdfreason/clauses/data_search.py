"""Unnamed values as neighbours, with witnesses and slots like individuals, and data ranges as their classes.

An unnamed value must take some cell. A cell that is too small to hand out freely is split into its values.

Patterns, lengths and language ranges would multiply the cells of all properties with each other. So they
are tested on each literal, and laws say how they combine in the unnamed values of one group of properties.
"""

from collections import defaultdict
from itertools import pairwise

from rdfreason.clauses.data_facts import ValueFacts
from rdfreason.clauses.data_groups import PropertyGroup, is_text_facet
from rdfreason.clauses.draft import Draft
from rdfreason.clauses.flatten import Flattener
from rdfreason.clauses.program import VALUE, at_y
from rdfreason.clauses.translate import forbid_overlap
from rdfreason.model.concepts import AtLeast
from rdfreason.model.hierarchy import RoleHierarchy
from rdfreason.values.cells import Partition, Signature
from rdfreason.values.cells.laws import laws
from rdfreason.values.ranges import Elementary
from rdfreason.values.spaces import UNKNOWN, Value


def search_for_values(
    group: PropertyGroup, draft: Draft, flattener: Flattener, hierarchy: RoleHierarchy, facts: ValueFacts
) -> None:
    for unless, _, restriction in group.restrictions:
        flattener.add_restriction(unless, restriction)
    if not group.needed:
        return
    group.cut_into_cells()
    scarce = [value for cell in group.finite_cells() for value in cell.values]
    if any(map(is_text_facet, group.decided)):
        for law in laws([*group.decided, *scarce]):
            signed = (draft.concept("range", part) * (1 if inside else -1) for part, inside in law)
            draft.add((-VALUE, *signed))
    scarce += [part for part in group.ranges if isinstance(part, Value) and part.space == UNKNOWN]
    roles = hierarchy.above(*(role for _, role, each in group.restrictions if isinstance(each, AtLeast)))
    for value in scarce:
        singled = draft.concept("range", value)
        for role in roles:
            draft.add((-draft.role(role), *at_y([-singled]), facts.fact(role, value)))
            facts.show_to_watchers(role, value, singled)
        if max(group.needed) > 1:
            # Two neighbours that are this one value must not count as two.
            once = draft.fresh_role("once", value)
            draft.functional[once,] = None
            for role in roles:
                draft.add((-draft.role(role), *at_y([-singled]), once))


def add_cells(draft: Draft, ranges: dict[Elementary, int], partition: Partition) -> dict[Signature, int]:
    """Adds that each value is in one cell, and in the ranges of that one. Gives the atoms of the cells.

    All searched groups share them, since a literal of unknown value may stand with several.
    """
    cells = {signature: draft.concept("cell", i) for i, signature in enumerate(partition.cells)}
    inside = [
        (cell, atom)
        for signature, cell in cells.items()
        for atom in sorted(map(ranges.__getitem__, signature))
    ]
    inside += (
        (ranges[tighter], ranges[looser]) for chain in partition.chains for looser, tighter in pairwise(chain)
    )
    parts_of = defaultdict(list)
    for part, whole in inside:
        draft.add((-part, whole))
        parts_of[whole].append(part)
    for atom in ranges.values():
        draft.add((-atom, *parts_of[atom]))
    draft.add((-VALUE, *cells.values()))
    forbid_overlap(draft, list(cells.values()))
    return cells
