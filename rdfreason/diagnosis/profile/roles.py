"""The restrictions on simple roles and on the property hierarchy (§11.1 and §11.2)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from rdfreason.model.axioms import Axiom, Characteristic, DisjointProperties, PropertyChain, Trait, parts_of
from rdfreason.model.concepts import (
    BOTTOM_ROLE,
    TOP_ROLE,
    AtLeast,
    AtMost,
    Exactly,
    HasSelf,
    Role,
    RoleExpression,
)
from rdfreason.model.hierarchy import RoleHierarchy, reachable
from rdfreason.model.manchester import local_name
from rdfreason.reading.owl.ontology import Statement, axioms_of

_OF_SIMPLE_ROLES = Trait.FUNCTIONAL, Trait.INVERSE_FUNCTIONAL, Trait.IRREFLEXIVE, Trait.ASYMMETRIC


def role_breaches(statements: Sequence[Statement]) -> Iterator[tuple[Statement, str, str]]:
    hierarchy = RoleHierarchy(axioms_of(statements))
    yield from _non_simple(statements, hierarchy)
    yield from _irregular(statements, hierarchy)


def _non_simple(
    statements: Sequence[Statement], hierarchy: RoleHierarchy
) -> Iterator[tuple[Statement, str, str]]:
    composite = dict.fromkeys(hierarchy.chains, "implied by a chain")
    composite |= dict.fromkeys(hierarchy.transitive, "transitive")
    for built_in in TOP_ROLE, BOTTOM_ROLE:
        composite |= dict.fromkeys((built_in, built_in.inverted()), "never simple")
    non_simple = set(hierarchy.above(*composite))
    for statement in statements:
        for role in (role for axiom in statement.axioms for role in _needed_simple(axiom)):
            if isinstance(role, Role) and role in non_simple:
                cause = next(below for below in hierarchy.below(role) if below in composite)
                subject = "it" if cause.name == role.name else f"{local_name(cause.name)}, which implies it,"
                reason = f"{local_name(role.name)} must be simple here, but {subject} is {composite[cause]}"
                yield statement, "non-simple property", reason


def _needed_simple(axiom: Axiom) -> Iterator[RoleExpression]:
    match axiom:
        case Characteristic(role, trait) if trait in _OF_SIMPLE_ROLES:
            yield role
        case DisjointProperties(members):
            yield from members
    yield from (
        part.role for part in parts_of(axiom) if isinstance(part, AtLeast | AtMost | Exactly | HasSelf)
    )


def _irregular(
    statements: Sequence[Statement], hierarchy: RoleHierarchy
) -> Iterator[tuple[Statement, str, str]]:
    """Each chain puts its links before its superproperty. No property may come before one that implies it."""
    demands = [
        (statement, link, axiom.sup.name)
        for statement in statements
        if isinstance(axiom := statement.axioms[0], PropertyChain) and isinstance(axiom.sup, Role)
        for link in _earlier_links(axiom)
    ]
    before, after = defaultdict[str, list[str]](list), defaultdict[str, list[str]](list)
    for _, link, sup in demands:
        before[sup].append(link)
        after[link].append(sup)
    for statement, link, sup in demands:
        implied = {role.name for role in hierarchy.above(*map(Role, reachable([sup], after.__getitem__)))}
        if not implied.isdisjoint(reachable([link], before.__getitem__)):
            cycle = "itself" if link == sup else f"{local_name(link)}, which depends on it in turn"
            yield statement, "irregular chain", f"it makes {local_name(sup)} depend on {cycle}"


def _earlier_links(chain: PropertyChain) -> list[str]:
    links, sup = chain.links, chain.sup
    if sup == TOP_ROLE or links == (sup, sup):
        return []
    rest = links[1:] if links[0] == sup else links[:-1] if links[-1] == sup else links
    return [link.name for link in rest if isinstance(link, Role)]
