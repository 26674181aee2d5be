"""Sorts triples into what an engine must see, and what needs only copying up the property hierarchy.

A data property with only plain uses (see `usage`) keeps its literals from the engine. Its subjects get the
domains, its triples are copied to the superproperties, and each literal is tested against the ranges. That is
exact where the literal's value is known: one inside all ranges adds nothing more, and one outside goes to the
engine.

    ontology:  age SubPropertyOf measure,  age Domain Person,  age Range xsd:integer
    data:      :ann :age 7 .  :bo :age "old"
    engine:    both are persons, and :bo :age "old"; the two triples of :measure are copies
"""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from rdfreason.columns.arrays import NO_NODES, Column, Mask, Pairs, joined, run_lengths, run_starts
from rdfreason.columns.terms import SOMETHING, Terms
from rdfreason.columns.triples import Triples
from rdfreason.model.concepts import Role
from rdfreason.reading.owl.vocabulary import ANY_INDIVIDUAL, DIFFERENT_FROM, SAME_AS, TYPE, XSD, is_built_in
from rdfreason.reasoner.shortcuts.usage import Usage
from rdfreason.values.ranges import OfType, contains
from rdfreason.values.spaces import UNKNOWN, is_known_datatype, value_of


@dataclass
class Premises:
    """Facts over term numbers. `individuals` are those that need not occur in any other."""

    terms: Terms
    triples: Triples = field(default_factory=Triples)
    """Those that were sorted into the rest."""
    members: dict[str, list[Column]] = field(default_factory=lambda: defaultdict(list))
    links: dict[Role, Pairs] = field(default_factory=dict)
    same: Pairs = (NO_NODES, NO_NODES)
    different: Pairs = (NO_NODES, NO_NODES)
    individuals: list[Column] = field(default_factory=list)
    copies: Triples = field(default_factory=Triples)
    """Triples that follow by the hierarchy alone, with their literals as they were written."""
    misfits: dict[Role, int] = field(default_factory=dict)
    """An object of the other sort for each role that has one, such as a literal on an object property."""
    unreadable: dict[str, int] = field(default_factory=dict)
    """For a property, one of its literals whose value is not known."""
    opaque: set[str] = field(default_factory=set)
    """The properties with a literal of an unknown datatype."""

    def different_from_themselves(self) -> Column:
        return self.different[0][self.different[0] == self.different[1]]


def premises_of(triples: Triples, usage: Usage, terms: Terms) -> Premises:
    premises = Premises(terms, triples)
    for number, members in triples.by_object(TYPE):
        if (name := terms.name(number)) in usage.classes:
            premises.members[name].append(members)
        elif name in ANY_INDIVIDUAL or not is_built_in(name):
            premises.individuals.append(members)
    premises.same, premises.different = (
        _between_individuals(triples.pairs(p), terms) for p in (SAME_AS, DIFFERENT_FROM)
    )
    for name in triples.predicates():
        if above := usage.super_properties(name):
            subjects, objects = triples.pairs(name)
            copied = ~terms.are_individuals(objects) | (Role(name) not in usage.roles)
            for other in above:
                premises.copies.add(other, subjects[copied], objects[copied])
    for name, subjects, objects in (triples | premises.copies).by_predicate():
        if name not in (TYPE, SAME_AS, DIFFERENT_FROM):
            _sort_links(name, subjects, objects, usage, terms, premises)
    return premises


def _between_individuals(pairs: Pairs, terms: Terms) -> Pairs:
    kept = terms.are_individuals(pairs[1])
    return pairs[0][kept], pairs[1][kept]


def _sort_links(
    name: str, subjects: Column, objects: Column, usage: Usage, terms: Terms, premises: Premises
) -> None:
    linked = terms.are_individuals(objects)
    valued = np.zeros(len(objects), bool)
    others = ~linked & (objects != SOMETHING)
    if others.any():
        premises.misfits[Role(name)] = int(objects[others][0])
        valued[others] = _need_evaluation(name, objects[others], usage, terms, premises)
    if linked.any():
        premises.misfits[Role(name, data=True)] = int(objects[linked][0])
    if Role(name) not in usage.evaluated:
        premises.individuals.append(objects[linked])
        linked = np.zeros(len(objects), bool)
    for role, rows in ((Role(name), linked), (Role(name, data=True), valued)):
        if rows.any():
            premises.links[role] = subjects[rows], objects[rows]
    if len(owners := subjects[~linked & ~valued]):
        premises.individuals.append(owners)
    # A domain that is stated for individuals alone holds for the subjects of literals too.
    if len(owners := subjects[~linked]):
        for domain in usage.domain_classes(name):
            premises.members[domain].append(owners)


def _need_evaluation(name: str, objects: Column, usage: Usage, terms: Terms, premises: Premises) -> Mask:
    """Marks those of these sorted literals that the engine must see. On a plain property, they are the ones
    outside its range, and those of an unknown datatype."""
    is_evaluated = Role(name, data=True) in usage.evaluated
    ranges = [OfType(datatype) for datatype in usage.datatypes.get(name, ()) if is_known_datatype(datatype)]
    if not is_evaluated and not ranges:
        return np.zeros(len(objects), bool)

    def is_needed(number: int) -> bool:
        if (literal := terms.literal(number)) is None:
            return False
        if (value := value_of(literal)).space == UNKNOWN:
            premises.unreadable.setdefault(name, number)
            if not is_known_datatype(literal.datatype):
                premises.opaque.add(name)
                return True  # Its value is in each range that it meets, and those may exclude each other.
        return is_evaluated or any(contains(datatype, value) is False for datatype in ranges)

    starts = run_starts(objects)
    values, verdicts = objects[starts], np.full(len(starts), is_evaluated)
    takes_any_text = is_evaluated or all(datatype.name == XSD + "string" for datatype in ranges)
    doubtful = ~terms.are_plain_strings(values) if takes_any_text else np.ones(len(values), bool)
    verdicts[doubtful] = list(map(is_needed, values[doubtful].tolist()))
    return np.repeat(verdicts, run_lengths(starts, len(objects)))


def all_individuals(premises: Premises) -> Column:
    """Gives every individual of the premises, some of them more than once."""
    subjects = [pairs[0] for pairs in premises.links.values()]
    objects = [pairs[1] for role, pairs in premises.links.items() if not role.data]
    members = [column for columns in premises.members.values() for column in columns]
    return joined([*premises.individuals, *members, *subjects, *objects, *premises.same, *premises.different])
