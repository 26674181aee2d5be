"""The gaps and the warnings that depend on which literals the data has."""

import re
from collections import Counter
from collections.abc import Iterator

from rdfreason.clauses.data_caveats import SCARCE
from rdfreason.clauses.data_groups import MOST_LISTED, PropertyGroup, each_once, is_text_facet
from rdfreason.clauses.program import Caveat
from rdfreason.columns.arrays import Column, distinct, joined
from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Triples
from rdfreason.evaluation.facts import FailedCalls
from rdfreason.model.axioms import (
    Axiom,
    BuiltinAtom,
    Characteristic,
    Domain,
    EquivalentProperties,
    Range,
    Rule,
    SubPropertyOf,
    Trait,
    parts_of,
)
from rdfreason.model.concepts import TOP, Datatype, Literal, Role, parts
from rdfreason.model.manchester import Manchester, local_name
from rdfreason.reading.owl.ontology import Statement
from rdfreason.reading.owl.spelling import misspelling
from rdfreason.reading.owl.vocabulary import FIRST
from rdfreason.reasoner.audit.equal_literals import maybe_equated
from rdfreason.reasoner.audit.lists import builtin_for_written_lists, members_in_reach
from rdfreason.reasoner.inference.compiled_axioms import CompiledAxioms
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.reasoner.shortcuts.premises import Premises, all_individuals
from rdfreason.reasoner.shortcuts.usage import Usage
from rdfreason.values.builtins import MONTHS_AS_TEXT, SWRLB
from rdfreason.values.cells import Partition, is_decidable
from rdfreason.values.facets import UnusableFacetError, fitted_bound
from rdfreason.values.ranges import PATTERN, OfType
from rdfreason.values.spaces import UNKNOWN, is_known_datatype, value_of
from rdfreason.values.storable import FEWEST_DIGITS, PLACES

Gap = tuple[Statement, Caveat]

_WRONG_SORT = "wrong sort of object"
_ANCHORED = re.compile(r"^\^|(?<!\\)(\\\\)*\$\Z")


def literal_gaps(base: KnowledgeBase, compiled: CompiledAxioms, premises: Premises) -> Iterator[Gap]:
    yield from _wrong_sorts(base, compiled, premises)
    yield from _unknown_values(base, compiled, premises)
    for group in each_once(compiled.program.property_groups.values()):
        if group.is_watched and _may_run_out(group, base, compiled, premises):
            yield from ((statement, SCARCE) for role in group.roles for statement in _reading(compiled, role))


def literal_warnings(base: KnowledgeBase, compiled: CompiledAxioms, premises: Premises) -> Iterator[str]:
    yield from base.workshop.made("facets", (compiled.usage,), lambda: list(_facet_warnings(compiled.usage)))
    triples = premises.triples | premises.copies if premises.unreadable else Triples()
    for name, number in premises.unreadable.items():
        tokens = map(base.terms.tokens.__getitem__, distinct(triples.pairs(name)[1]).tolist())
        endings = {token.rpartition(b'"')[2] for token in tokens if token.startswith(b'"')}
        slips = (misspelling(end[3:-1].decode()) for end in sorted(endings) if end.startswith(b"^^"))
        yield from (f"in a literal of <{name}>, {slip}" for slip in slips if slip)
        literal = base.terms.literal(number)
        if (
            literal
            and not is_known_datatype(literal.datatype)
            and Role(name, data=True) in compiled.usage.intricate
        ):
            yield (
                f"<{name}> has literals of the unknown datatype <{literal.datatype}>; each stands for some "
                "value, which may equal any other"
            )


def _facet_warnings(usage: Usage) -> Iterator[str]:
    for statement in usage.statements if any(role.data for role in usage.intricate) else ():
        for part in (part for part in parts_of(statement.axioms[0]) if isinstance(part, Datatype)):
            yield from (f"{statement.source}: {change}" for change in _surprising_facets(part))


def builtin_warnings(usage: Usage, failed: FailedCalls) -> Iterator[str]:
    """Gives one call for each built-in that has failed on its arguments, as in "25" > 10."""
    for (name, reason), call in sorted(failed.unanswered.items()):
        using = [statement for statement in usage.statements if name in builtins_of(statement)]
        where = f", in: {using[0].text()[:200]}" if len(using) == 1 else ""
        files = ", ".join(dict.fromkeys(statement.source for statement in using))
        yield f"{files}: {call[:200]} does not hold, since the built-in {reason}{where}"


def unrounded_warnings(whole: Triples, terms: Terms) -> Iterator[str]:
    """Gives one for each property with computed values that are too long for a store, even if rounded."""
    for name, _, objects in whole.by_predicate():
        example = min(map(terms.text, distinct(objects).tolist()))
        yield (
            f"<{name}> has computed values that Oxigraph's SPARQL cannot compute with, such as "
            f"{example[:120]} ({len(objects):,} in all); they are written whole, since they are too large, "
            f"or rounding to {PLACES} places would leave fewer than {FEWEST_DIGITS} significant digits"
        )


def builtins_of(statement: Statement) -> set[str]:
    atoms = (atom for axiom in statement.axioms if isinstance(axiom, Rule) for atom in axiom.body)
    names = {atom.name for atom in atoms if isinstance(atom, BuiltinAtom)}
    # What goes wrong in that hidden step has to be reported of the rule that it serves.
    return names | {MONTHS_AS_TEXT} if SWRLB + "stringConcat" in names else names


def _surprising_facets(restricted: Datatype) -> Iterator[str]:
    """Gives a warning for each bound that is converted, and each pattern that seems to have anchors."""
    writer = Manchester()
    for facet, bound in restricted.facets:
        try:
            fitted = fitted_bound(restricted.name, facet, bound)
        except UnusableFacetError:
            continue  # That is a gap.
        if fitted != bound:
            yield (
                f"in {writer.expression(restricted)[:200]}, {writer.term(bound)} is of another type than "
                f"the facet needs, and is read as {writer.term(fitted)}"
            )
        if facet == PATTERN and _ANCHORED.search(bound.lexical):
            yield (
                f"in {writer.expression(restricted)[:200]}, ^ and $ are plain characters; leave them out, "
                "since a pattern always matches the whole string"
            )


def _wrong_sorts(base: KnowledgeBase, compiled: CompiledAxioms, premises: Premises) -> Iterator[Gap]:
    """Gives a gap for each axiom that speaks only of individuals and meets literals, or the reverse."""
    program, usage = compiled.program, compiled.usage
    derived = {*program.roles, *(role for role, _ in program.value_facts.values())}
    # The program also has the roles of probes, which are no use of a property.
    derived &= usage.evaluated | {
        Role(name, data=role.data)
        for role in compiled.roles
        for name in (role.name, *usage.super_properties(role.name))
    }
    for role in usage.one_sided:
        twin = Role(role.name, data=not role.data)
        if role not in premises.misfits and twin not in derived:
            continue
        for statement in _reading(compiled, role):
            if any(twin in parts_of(axiom) for axiom in statement.axioms):
                continue
            if caveat := _of_other_sort(statement.axioms[0], role, base, compiled, premises):
                yield statement, caveat


def _of_other_sort(
    axiom: Axiom, role: Role, base: KnowledgeBase, compiled: CompiledAxioms, premises: Premises
) -> Caveat | None:
    """Gives why the axiom cannot use all objects of the property, unless it meets none of the other sort."""
    name, terms, takes = local_name(role.name), base.terms, "literals" if role.data else "individuals"
    if role.name == FIRST and (members := members_in_reach(axiom, base, compiled, premises)) is not None:
        if not len(odd := members[terms.are_individuals(members) == role.data]):
            return None
        example = min(map(terms.text, odd.tolist()))[:80]
        return Caveat(_WRONG_SORT, f"the rule takes {takes} from a list, but one has {example}")
    if (misfit := premises.misfits.get(role)) is None or terms.text(misfit).startswith("_:supposed "):
        return Caveat(_WRONG_SORT, f"{name} can have both individuals and literals, and takes one sort here")
    if role.data and (builtin := builtin_for_written_lists(axiom, role)):
        reason = f"{builtin} reads only lists that are written in the rule, and not those of {name}"
        return Caveat(_WRONG_SORT, reason)
    return Caveat(_WRONG_SORT, f"{name} takes {takes} here, but has {terms.text(misfit)[:80]}")


def _unknown_values(base: KnowledgeBase, compiled: CompiledAxioms, premises: Premises) -> Iterator[Gap]:
    """Gives a gap for each axiom whose effect may depend on the value of an unreadable literal.

    A literal of an unknown datatype stands for some value, as a blank node stands for some individual. That
    is exact while nothing could make it one value in particular.
    """
    usage, terms = compiled.usage, base.terms
    triples = premises.triples | premises.copies if premises.unreadable else None
    unknown = {
        name: _unknown_literals(base, distinct(triples.pairs(name)[1]))
        for name in premises.unreadable
        if triples
    }
    if opaque := {
        name: {number for number, literal in literals.items() if not _has_a_meaning(literal, base)}
        for name, literals in unknown.items()
    }:
        for role, number in maybe_equated(opaque, base, compiled, premises):
            reason = f"{terms.text(number)[:120]} may have to equal another value of {local_name(role.name)}"
            yield from ((s, Caveat("unknown datatype", reason)) for s in _reading(compiled, role))
    for name, literals in unknown.items():
        sharing = [other for other in unknown if not literals.keys().isdisjoint(unknown[other])]
        if (role := Role(name, data=True)) not in usage.intricate:
            if _may_leave_one_value([d for other in sharing for d in usage.datatypes.get(other, ())]):
                reason = (
                    f"the ranges of {local_name(name)} may leave one value for a literal of unknown value"
                )
                ranges = (s for s in usage.statements if any(_is_range_of(role, a) for a in s.axioms))
                yield from ((statement, Caveat("unknown datatype", reason)) for statement in ranges)
            continue
        unread = [number for number, literal in literals.items() if _has_a_meaning(literal, base)]
        if unread or _can_be_pinned_down(sharing, compiled, premises):
            example = min(unread or literals, key=terms.text)
            kind = (
                "ill-typed literal" if is_known_datatype(literals[example].datatype) else "unknown datatype"
            )
            reason = f"the value of {terms.text(example)[:120]} on {local_name(name)} is not known"
            yield from ((statement, Caveat(kind, reason)) for statement in _reading(compiled, role))


def _may_leave_one_value(datatypes: list[str]) -> bool:
    """Says whether the datatypes may share just one value, as the integers ≥ 0 and ≤ 0 do."""
    ranges = (OfType(datatype) for datatype in set(datatypes) if is_known_datatype(datatype))
    return any(cell.size == 1 for cell in Partition(filter(is_decidable, ranges)).cells.values())


def _is_range_of(role: Role, axiom: Axiom) -> bool:
    return isinstance(axiom, Range) and axiom.role == role


def _unknown_literals(base: KnowledgeBase, numbers: Column) -> dict[int, Literal]:
    literals = ((number, base.terms.literal(number)) for number in numbers[numbers >= 0].tolist())
    return {number: literal for number, literal in literals if literal and value_of(literal).space == UNKNOWN}


def _has_a_meaning(literal: Literal, base: KnowledgeBase) -> bool:
    """Says whether its author meant a value of some datatype that we know, or that the ontology defines."""
    return is_known_datatype(literal.datatype) or base.ontology.sorts.is_defined(literal.datatype)


def _can_be_pinned_down(names: list[str], compiled: CompiledAxioms, premises: Premises) -> bool:
    """Says whether the ranges of these properties can leave a value few choices, or choices that the
    engine does not see."""
    roles, usage = [Role(name, data=True) for name in names], compiled.usage
    unseen = (usage.datatypes.get(role.name, ()) for role in roles if role not in usage.evaluated)
    if any(is_known_datatype(datatype) for datatypes in unseen for datatype in datatypes):
        return True
    groups = each_once(filter(None, map(compiled.program.property_groups.get, roles)))
    ranges = [part for group in groups for part in group.ranges]
    if any(is_text_facet(part) or not (is_decidable(part) or isinstance(part, OfType)) for part in ranges):
        return True
    needing = each_once(each for group in groups for each in (group, *group.rivals))
    rivals = len(_stored_literals(premises)) + sum(sum(group.needed) for group in needing)
    cells = Partition(filter(is_decidable, ranges)).cells.values()
    return any(cell.size <= max(MOST_LISTED, rivals) for cell in cells)


def _may_run_out(
    group: PropertyGroup, base: KnowledgeBase, compiled: CompiledAxioms, premises: Premises
) -> bool:
    """Says whether a finite cell that is too large to list may have too few unused values.

    An unnamed value of such a cell is taken to be one that nothing else uses. That is exact while the cell
    has enough of those: under a key, enough for all individuals.
    """
    if not group.partition or all(cell.values for cell in group.finite_cells()):
        return False
    owners = (
        len(distinct(all_individuals(premises))) + len(compiled.usage.individuals) if group.is_keyed else 1
    )
    wanted, stored = owners * sum(group.needed) + group.needed_by_rivals, _stored_literals(premises)
    large = {signature: c.size for signature, c in group.partition.cells.items() if c.finite and not c.values}
    if min(large.values()) >= wanted + len(stored) + len(compiled.usage.literals):
        return False
    literals = [*filter(None, map(base.terms.literal, stored.tolist())), *compiled.usage.literals]
    taken = Counter(map(group.partition.signature, set(map(value_of, literals))))
    return any(size < wanted + taken[signature] for signature, size in large.items())


def _stored_literals(premises: Premises) -> Column:
    return distinct(joined(objects for role, (_, objects) in premises.links.items() if role.data))


def _reading(compiled: CompiledAxioms, role: Role) -> Iterator[Statement]:
    """Gives the statements for which it matters what the objects of a property are."""
    statements = compiled.usage.statements
    return (s for s in statements if any(_reads_objects(axiom, role) for axiom in s.axioms))


def _reads_objects(axiom: Axiom, role: Role) -> bool:
    ways = role, role.inverted()
    match axiom:
        case Domain(Role(inverse=False), concept):
            return any(part in ways for part in parts(concept))
        case Range(Role(inverse=False), concept) if concept == TOP:
            return False
        case SubPropertyOf(Role(inverse=False), Role(inverse=False)):
            return False
        case EquivalentProperties(Role(inverse=False), Role(inverse=False)):
            return False
        case Characteristic(_, Trait.ASYMMETRIC | Trait.IRREFLEXIVE):
            return False  # To break these, a literal would have to be a subject.
    return any(part in ways for part in parts_of(axiom))
