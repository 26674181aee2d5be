"""When it is exact to follow an edit, and to keep the axioms, the gaps and the warnings as they are."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import replace
from typing import NoReturn

import numpy as np

from rdfreason.clauses.data_groups import each_once
from rdfreason.columns.arrays import Column, distinct, joined
from rdfreason.columns.triples import Triples
from rdfreason.evaluation.facts import NotLocalError
from rdfreason.model.concepts import Role
from rdfreason.model.manchester import local_name
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.ontology import Ontology
from rdfreason.reasoner.audit.foreign_rules import is_of_foreign_rule
from rdfreason.reasoner.audit.warnings import name_warnings
from rdfreason.reasoner.gathering.ontology import (
    Samples,
    gather_ontology,
    is_schema_class,
    is_schema_predicate,
)
from rdfreason.reasoner.inference.compiled_axioms import Inference
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.reasoner.owl_full.puns import classes_and_properties
from rdfreason.reasoner.shortcuts.premises import Premises, all_individuals
from rdfreason.sources.source import Source
from rdfreason.values.spaces import is_known_datatype

_GROWTH = 4
"""The data is reasoned on afresh long before it has grown to so many times its size."""


def ontology_beside(source: Source, base: KnowledgeBase, edit: Triples) -> Ontology:
    """Gives the ontology that the files make with the `source`, which is the base's own after the edit."""
    ontology = base.stated
    assert isinstance(before := ontology.sorts.sample, Samples)
    samples = Samples(ontology.graph, source, before.given)
    has_other_names = source.survey is not base.survey and source.survey != base.survey
    built_in = (name for name in source.survey.predicates ^ base.survey.predicates if v.is_built_in(name))
    if (
        samples.given != before.given
        or (
            has_other_names
            and (ontology.typed_names or set(built_in) - {v.TYPE, v.SAME_AS, v.DIFFERENT_FROM})
        )
        or may_change_axioms(edit, base, source)
    ):
        return gather_ontology(base.files, source)
    return replace(ontology, sorts=ontology.sorts.sampling(samples))


def may_change_axioms(edit: Triples, base: KnowledgeBase, after: Source) -> bool:
    """Says whether a triple is part of an axiom, or may change what a name in a rule file means."""
    terms, ontology = base.terms, base.stated
    for number, _ in edit.by_object(v.TYPE):
        if is_schema_class(name := terms.name(number)) or v.is_blank(name):
            return True
    for name, subjects, _ in edit.by_predicate():
        cells = map(terms.name, subjects.tolist()) if name in (v.FIRST, v.REST) else ()
        if is_schema_predicate(name) or any(cell in ontology.graph.nodes() for cell in cells):
            return True
    ends = (end for name, s, o in edit.by_predicate() for end in ([s] if name == v.TYPE else [s, o]))
    for end in distinct(joined(ends)).tolist() if ontology.typed_names else ():
        if literal := terms.literal(end):
            if literal.lexical in ontology.typed_names:
                return True
        elif local_name(terms.name(end)) in ontology.typed_names and enters_or_leaves(
            [end], base.source, after
        ):
            return True
    return False


def enters_or_leaves(individuals: Sequence[int] | Column, before: Source, after: Source) -> bool:
    numbers = np.asarray(individuals, np.int32)
    return len(numbers) > 0 and bool((before.mentions(numbers) != after.mentions(numbers)).any())


def require_steady(base: KnowledgeBase, inference: Inference) -> None:
    """Raises `NotLocalError` if what follows, or what is reported, can depend on data far from an edit."""
    for obstacle in _obstacles(base, inference):
        raise NotLocalError(obstacle)
    steady_name_warnings(base)


def steady_name_warnings(base: KnowledgeBase) -> tuple[str, ...]:
    """Gives the warnings about names, or raises `NotLocalError` if the facts have a say in them."""

    def facts() -> NoReturn:
        raise NotLocalError("a warning depends on all the facts")

    return tuple(name_warnings(base, facts))


def _obstacles(base: KnowledgeBase, inference: Inference) -> Iterator[str]:
    usage, premises = base.usage, inference.premises
    if len(base.set_aside.triples) or base.set_aside.statements:
        yield "conflicts are set aside"
    if usage.is_owl_full() or has_a_name_among(set(inference.equalities.individuals.tolist()), base):
        yield "conclusions of OWL Full can become axioms"
    if inference.failed_calls.undecided:
        yield "a built-in has left a gap"
    if any(Role(name, data=True) in usage.evaluated for name in premises.unreadable):
        yield "axioms look at literals of unknown value"
    if any(role.name == v.FIRST for role in usage.one_sided):
        yield "rules read lists of the data"
    for group in each_once(inference.compiled.program.property_groups.values()):
        if (
            sizes := [cell.size for cell in group.finite_cells() if not cell.values]
            if group.is_watched
            else []
        ):
            size = _GROWTH * (len(distinct(all_individuals(premises))) + len(base.terms) + 10_000)
            if sum(group.needed) and min(sizes) < size * (1 + sum(group.needed)):
                yield "the values of a finite range may run out"


def has_a_name_among(individuals: Set[int], base: KnowledgeBase) -> bool:
    """Says whether one of them is also a class or a property, so that its equalities would be axioms."""
    if not individuals:
        return False
    names = set(map(base.terms.name, individuals))
    return any(not names.isdisjoint(known) for known in classes_and_properties(base))


def require_ordinary(edit: Triples, premises: Premises, base: KnowledgeBase) -> None:
    """Raises `NotLocalError` for a triple that changes more than facts. `premises` are those of the edit."""
    terms, sorts, usage = base.terms, base.stated.sorts, base.usage
    if v.DIFFERENT_FROM in edit.predicates():
        raise NotLocalError("a difference is no premise that a match reads")
    for name in edit.vocabulary(terms):
        if name in v.BOOKKEEPING or name in v.SCHEMA_TYPES or is_of_foreign_rule(name):
            raise NotLocalError("the triple describes an ontology or a rule")
    for name, _, objects in (edit | premises.copies).by_predicate():
        for is_linked in set(terms.are_individuals(objects).tolist()):
            # A role of data values takes no individual, and the reverse.
            is_odd = name in base.stated.properties and sorts.is_only(name, is_linked)
            if (
                is_odd
                or Role(name, data=is_linked) in usage.one_sided
                or (name == v.SAME_AS and not is_linked)
            ):
                raise NotLocalError("an object is of the wrong sort")
    for name in premises.unreadable:
        if Role(name, data=True) in usage.evaluated or any(
            map(is_known_datatype, usage.datatypes.get(name, ()))
        ):
            raise NotLocalError("a literal's value is not known")
