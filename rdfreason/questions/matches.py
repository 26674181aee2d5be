"""The triples that hold, stated or entailed, for each lookup."""

from collections.abc import Iterable, Set
from functools import cached_property

import numpy as np
import pyoxigraph as ox

from rdfreason.columns.arrays import Column, Mask, distinct, joined
from rdfreason.columns.triples import Triples, numbered
from rdfreason.model.concepts import Literal
from rdfreason.questions.class_expressions import FRESH
from rdfreason.questions.lookups import OF_CLASSES, OF_PROPERTIES, Lookup
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.graph import Triple, node_of
from rdfreason.reading.owl.sorts import DATA, OBJECT
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.values.spaces import value_of


def named_classes(base: KnowledgeBase) -> set[str]:
    """Gives the classes of the ontology and of the data."""
    filed = (str(value) for _, predicate, value in base.ontology.facts if predicate == v.TYPE)
    concluded = (base.terms.name(number) for number, _ in base.conclusions.premises.by_object(v.TYPE))
    used = {name for name in (*base.survey.classes, *filed, *concluded) if not v.is_built_in(name)}
    return {name for name in base.ontology.classes | used if not v.is_blank(name)}


def named_properties(base: KnowledgeBase, sort: bool) -> set[str]:
    """Gives the object or the data properties of the ontology and of the data."""
    filed = (predicate for _, predicate, _ in base.ontology.facts)
    used = {name for name in (*base.survey.predicates, *filed) if not v.is_built_in(name)}
    sorts, names = base.ontology.sorts, base.ontology.properties | used
    proper = (name for name in names if not v.is_blank(name) and not sorts.is_annotation(name))
    return {name for name in proper if not name.startswith((v.OWL, FRESH)) and sort in sorts.likely(name)}


class Matches:
    """Finds the stated and the entailed triples that match a lookup.

    `facts` are the entailed ones that the source graphs lack. A variable never matches a fresh class.
    """

    def __init__(self, base: KnowledgeBase, facts: Triples, hierarchies: Triples) -> None:
        self._base, self._terms = base, base.terms
        self._facts, self._set_aside, self._hierarchies = facts, base.set_aside.triples, hierarchies

    def of(self, lookup: Lookup) -> Triples:
        subject, predicate, target = lookup
        if predicate is None:
            found = self._holding(None) | self._types() | self._equalities()
        elif predicate in (*OF_CLASSES, *OF_PROPERTIES):
            found = self._hierarchies
        elif predicate == v.TYPE:
            found = self._members(target.value) if isinstance(target, ox.NamedNode) else self._types()
        else:
            found = self._equalities() if predicate == v.SAME_AS else self._holding(predicate)
        kept = Triples()
        for name in [predicate] if predicate else found.predicates():
            subjects, objects = found.pairs(name)
            rows = self._fit(subjects, subject)
            subjects, objects = subjects[rows], objects[rows]
            rows = self._fit(objects, target)
            kept.add(name, subjects[rows], objects[rows])
        return kept

    def _fit(self, column: Column, wanted: ox.NamedNode | ox.Literal | None) -> Mask:
        if wanted is None:
            return ~np.isin(column, self._fresh_classes)
        if not isinstance(literal := node_of(wanted), Literal):
            return column == self._terms.of_name(wanted.value)
        value, numbers = value_of(literal), distinct(column[~self._terms.are_individuals(column)]).tolist()
        spellings = zip(numbers, map(self._terms.literal, numbers), strict=True)
        return np.isin(column, [number for number, other in spellings if other and value_of(other) == value])

    def _holding(self, predicate: str | None) -> Triples:
        """Gives the triples of one property, or else of all the properties."""
        source = self._base.source
        if predicate:
            stated = source.read(predicates=[predicate]) | self._in_files(predicate)
            return (stated - self._set_aside) | self._facts
        stated = source.read_all() | self._in_files(None)
        everything, individuals = (stated - self._set_aside) | self._facts, self._individuals

        def is_fact(name: str, subjects: Column, _: Column) -> Mask:
            is_axiom = v.is_reserved(name) and name not in v.BOOKKEEPING
            is_list = name in (v.FIRST, v.REST)
            return np.isin(subjects, individuals) if is_list else np.full(len(subjects), not is_axiom)

        return everything.where(is_fact)

    def _members(self, name: str) -> Triples:
        base, terms = self._base, self._terms
        if name == v.THING:
            members = self._individuals
        elif name == v.OWL + "NamedIndividual":
            members = self._individuals[~terms.have_blank_nodes(self._individuals)]
        elif name in (v.OWL + "Class", v.RDFS + "Class"):
            members = self._numbers([*named_classes(base), v.THING, v.NOTHING])
        elif name in (v.OWL + "ObjectProperty", v.OWL + "DatatypeProperty"):
            members = self._numbers(named_properties(base, name == v.OWL + "DatatypeProperty"))
        elif name == v.RDF + "Property":
            members = self._numbers(named_properties(base, OBJECT) | named_properties(base, DATA))
        else:
            return self._stated_types({name}) | self._facts
        typed = Triples()
        typed.add(v.TYPE, members, terms.of_name(name))
        return typed

    def _types(self) -> Triples:
        classes = named_classes(self._base)
        found, numbers = self._stated_types(classes) | self._facts, self._numbers(classes)
        typed = found.where(lambda name, _, objects: np.isin(objects, numbers) & (name == v.TYPE))
        return typed | self._members(v.THING)

    def _stated_types(self, classes: Set[str]) -> Triples:
        stored = self._base.source.read(classes)
        return (stored | self._in_files(v.TYPE, classes)) - self._set_aside

    def _equalities(self) -> Triples:
        first, second = self._holding(v.SAME_AS).pairs(v.SAME_AS)
        rows, equal = self._terms.are_individuals(second), Triples()
        equal.add(v.SAME_AS, first[rows], second[rows])
        equal.add(v.SAME_AS, self._individuals, self._individuals)
        return equal

    def _in_files(self, predicate: str | None, classes: Set[str] | None = None) -> Triples:
        """Gives the triples of the ontology's files, also those that are no facts, such as labels."""
        graph = self._base.ontology.graph
        found: Iterable[Triple] = graph.sources if predicate is None else graph.having(predicate)
        found = (t for t in found if (classes is None or t[2] in classes) and t not in graph.stored)
        return Triples.of_rows(numbered(found, self._terms))

    def _numbers(self, names: Iterable[str]) -> Column:
        return np.array([self._terms.of_name(name) for name in names], np.int32)

    @cached_property
    def _individuals(self) -> Column:
        return distinct(joined([self._base.everyone, self._facts.pairs(v.TYPE)[0]]))

    @cached_property
    def _fresh_classes(self) -> Column:
        return self._numbers([name for name in self._base.ontology.classes if name.startswith(FRESH)])
