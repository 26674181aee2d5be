"""Which axioms about data values the program uses only in part, whatever the data, and why."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from rdfreason.clauses.data_groups import MOST_LISTED, PropertyGroup, is_text_facet
from rdfreason.clauses.data_ranges import ranges_in
from rdfreason.clauses.draft import Draft
from rdfreason.clauses.flatten import Flattener
from rdfreason.clauses.program import Caveat, predicate_of
from rdfreason.clauses.reach import Reach
from rdfreason.model.axioms import Axiom, Characteristic, Domain, Range, Trait, parts_of
from rdfreason.model.concepts import (
    TOP_DATA_ROLE,
    AtLeast,
    AtMost,
    Concept,
    Only,
    Opaque,
    Restriction,
    Role,
    parts,
)
from rdfreason.model.manchester import local_name
from rdfreason.values.ranges import Elementary, Facet, OfType
from rdfreason.values.spaces import Value

SCARCE = Caveat(
    "finite data range",
    f"unnamed values may use up a range of more than {MOST_LISTED}, and those are not counted one by one",
)
_TOP = Caveat("top property", "OWL 2 allows owl:topDataProperty only as a superproperty; it is used in part")
_IDENTIFYING = Caveat(
    "inverse functional data property",
    "an unnamed individual can share its value with another, and only named ones are found to be equal",
)


@dataclass(frozen=True)
class DataAuditor:
    draft: Draft
    flattener: Flattener
    reach: Reach
    groups: Mapping[Role, PropertyGroup]

    def caveats(self, axiom: Axiom, concepts: list[Concept]) -> Iterator[Caveat]:
        """`concepts` are those that are `occurring` in the axiom."""
        match axiom:
            case Characteristic(Role(name), Trait.INVERSE_FUNCTIONAL) if self._identifies_unnamed(name):
                yield _IDENTIFYING
        if TOP_DATA_ROLE in parts_of(axiom) and _is_left_with_top(axiom, concepts):
            yield _TOP
        for part in (part for concept in concepts for part in parts(concept)):
            if isinstance(part, Opaque):
                yield Caveat("not OWL 2 DL", part.reason)
            elif isinstance(part, AtLeast | AtMost | Only) and isinstance(part.role, Role):
                yield from self._of_restriction(part, part.role)

    def _of_restriction(self, restriction: AtLeast | AtMost | Only, role: Role) -> Iterator[Caveat]:
        """Gives the caveats about values that no literal names. Stored literals need no caveat, since
        each is tested."""
        group = self.groups.get(role)
        if not (group and group.needed):
            return
        # Counts are exact, but for what disjoint properties take from each other.
        is_scarce = (group.has_disjoint or not group.is_tallied) and group.may_use_up_a_cell
        if (
            is_scarce
            and isinstance(restriction, AtLeast)
            and self.flattener.name(restriction) in self.reach.possible
        ):
            yield SCARCE
        for part in (part for part in ranges_in(restriction.filler) if part not in group.decided):
            caveat = _undecided(part, group)
            if caveat and predicate_of(self.draft.role(role)) in self.reach.unnamed:
                yield caveat

    def _identifies_unnamed(self, name: str) -> bool:
        """Says whether an unnamed individual may have to share its value of this property with another.

        A key leaves unnamed individuals alone, which is right while each can take a value of its own.
        """
        group = self.groups.get(Role(name, data=True))
        if group is None or not group.finite_cells():
            return False
        needs = (unless for unless, _, each in group.restrictions if isinstance(each, AtLeast))
        return any(-unless[0] in self.reach.unnamed for unless in needs)


def _undecided(part: Elementary, group: PropertyGroup) -> Caveat | None:
    match part:
        case Facet() if is_text_facet(part):
            return Caveat("facet", "the patterns of its property are too many to combine for unnamed values")
        case Facet():
            return Caveat(
                "facet", "it is checked on stored literals, but not on values that no literal names"
            )
        case OfType(name) if group.finite_cells():
            # Elsewhere each unnamed value is a new one, which may be in the datatype or not as it likes.
            return Caveat(
                "unknown datatype", f"it is not known which values of a finite range are {local_name(name)}"
            )
        case Value():
            return Caveat("unknown datatype", "a literal in it is ill-typed or of an unknown datatype")
    return None


def _is_left_with_top(axiom: Axiom, concepts: list[Concept]) -> bool:
    """Says whether the top data property is still in the axiom's normal form, or stands outside a
    restriction. The normal form decides a restriction on it wherever it can count the values."""
    written = list(parts_of(axiom))
    restricted = [part.role for part in written if isinstance(part, Restriction)]
    restricted += [axiom.role] if isinstance(axiom, Characteristic | Domain | Range) else []
    if restricted.count(TOP_DATA_ROLE) < written.count(TOP_DATA_ROLE):
        return True
    return any(TOP_DATA_ROLE in parts(concept) for concept in concepts)
