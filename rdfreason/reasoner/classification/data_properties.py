"""The inclusions between data properties that no stated links lead to.

p is below q just if nothing can have a value of a fresh property that is below p and disjoint from q. That
test takes a program of its own, so it is made only for the pairs that two filters leave:

1. Whatever has a p has a q. A *probe*, which is the class of all that have a property, shows that.
2. Something can tie p's value to one of q's. Otherwise p takes a new value, which q lacks.

    ontology:  p Range {1},  p Domain A,  A SubClassOf q value 1,  A SubClassOf name some string
    probes:    what has a p has a q and a name
    tested:    p below q, since no axiom can make a name be 1
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence, Set

from rdfreason.clauses.data_groups import PropertyGroup
from rdfreason.columns.triples import Triples
from rdfreason.model.axioms import DisjointProperties, Domain, SubClassOf, SubPropertyOf
from rdfreason.model.concepts import TOP, AtMost, Class, Role, Some
from rdfreason.model.manchester import local_name
from rdfreason.reading.owl.ontology import Statement, reachable_statements
from rdfreason.reasoner.classification.taxonomy import Probed, Probes, Taxonomy, classified, depends_on_data
from rdfreason.reasoner.findings import Findings, Qualified
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.values.spaces import Value

_HAS, _LACKS = "urn:rdfreason:has:", "urn:rdfreason:lacks:"
_SOURCE = "the hierarchy of properties"

Inclusion = tuple[str, str]


def probes_of(lowers: Set[str], uppers: Set[str]) -> Probes:
    """Gives a probe for each of the uppers. Only that of a lower one demands a value."""

    def defining(role: Role, probe: Class) -> Statement:
        demands = [SubClassOf(probe, Some(role, TOP))] if role.name in lowers else []
        return Statement((*demands, Domain(role, probe)), _SOURCE)

    return {_HAS + name: defining(Role(name, data=True), Class(_HAS + name)) for name in sorted(uppers)}


def counterexample(lower: str, uppers: Sequence[str], number: int = 0) -> tuple[str, Statement]:
    """Gives a fresh class of those with a value of the lower property that none of the upper ones has, and
    the statement that says so."""
    # A gap may cite the statement, and shows local names.
    fresh = Class(f"{_LACKS}{number}#Counterexample")
    part = Role(f"{_LACKS}{number}/part#{local_name(lower)}", data=True)
    disjoint = (DisjointProperties((part, Role(upper, data=True))) for upper in uppers)
    below = SubPropertyOf(part, Role(lower, data=True))
    return fresh.name, Statement((SubClassOf(fresh, Some(part, TOP)), below, *disjoint), _SOURCE)


def empty_properties(probed: Probed) -> list[str]:
    return [probe.removeprefix(_HAS) for probe, above in probed.above.items() if above is None]


def inclusions(
    base: KnowledgeBase, facts: Triples, probed: Probed, lowers: Set[str], of_named: Set[str]
) -> Qualified[list[Inclusion]]:
    """Gives those of the `lowers` that can have a value. `of_named` are the data properties of the
    individuals that a probe has met."""
    candidates = _candidates(probed, lowers, of_named)

    def one_by_one(lacking: list[tuple[str, Sequence[str]]]) -> Qualified[list[Inclusion]]:
        settled = [(lower, uppers[0]) for lower, uppers in lacking if len(uppers) == 1]
        pairs = [(lower, [upper]) for lower, uppers in lacking if len(uppers) > 1 for upper in uppers]
        found = _without_a_counterexample(base, facts, pairs)
        return found.map(lambda proved: [*settled, *((lower, uppers[0]) for lower, uppers in proved)])

    # One value that none of a property's candidates has refutes them all.
    return _without_a_counterexample(base, facts, sorted(candidates.items())).then(one_by_one)


def _candidates(probed: Probed, lowers: Set[str], of_named: Set[str]) -> dict[str, list[str]]:
    groups, forced = probed.program.property_groups, defaultdict[str, list[Value]](list)
    for role, value in probed.program.value_facts.values():
        forced[role.name].append(value)
    found = {}
    for lower in lowers:
        if (above := probed.above[_HAS + lower]) is None:
            continue
        group, told = groups[Role(lower, data=True)], probed.hierarchy.above(Role(lower, data=True))
        uppers = {probe.removeprefix(_HAS) for probe in above}.union(of_named) - {role.name for role in told}
        is_bounded = bool(uppers) and any(
            isinstance(each, AtMost) and role in told for _, role, each in group.restrictions
        )
        if len(probed.met):
            # The triples of a named individual can leave it no other value, and give q any.
            tied = uppers if is_bounded or group.finite_cells() else set()
        else:
            sharing = {role.name for role in group.roles} if is_bounded else set()
            tied = {upper for upper in uppers if upper in sharing or _is_scarce_in(group, forced[upper])}
        if tied:
            found[lower] = sorted(tied)
    return found


def _is_scarce_in(group: PropertyGroup, values: Iterable[Value]) -> bool:
    """Says whether one of the values is in a finite cell of the group."""
    cells = group.partition
    return cells is not None and any(
        (cell := cells.cells.get(cells.signature(value))) and cell.finite for value in values
    )


def _without_a_counterexample(
    base: KnowledgeBase, facts: Triples, tests: Sequence[tuple[str, Sequence[str]]]
) -> Qualified[list[tuple[str, Sequence[str]]]]:
    if not tests:
        return Qualified([], Findings())
    fresh: Mapping[str, Statement] = dict(counterexample(*test, number) for number, test in enumerate(tests))
    everything = [*base.statements, *fresh.values()]
    # The top property lets an axiom that only the data reaches bear on a counterexample.
    reached = reachable_statements(everything, {*fresh, *base.vocabulary})
    statements = everything if depends_on_data(reached) else reachable_statements(reached, fresh)
    uppers, test_of = {upper for _, uppers in tests for upper in uppers}, dict(zip(fresh, tests, strict=True))
    found = classified(base, facts, fresh.keys(), uppers, Taxonomy.unsatisfiable, statements)
    return found.map(lambda unsatisfiable: [test_of[name] for name in sorted(unsatisfiable)])
