"""The hierarchies of all classes and properties, with those that only assertions use.

No axiom tells such names apart, so one fresh class and one fresh property are classified for them all, and
their triples stay unread. That is exact unless an instance of something has to be a named individual. The
names that such an individual has are then classified in their own right.

    ontology:  owl:Thing SubClassOf B,  N SubClassOf {a}
    data:      :a a :Y .  :b a :Z
    result:    Z is below B, as the fresh class is; Y is classified itself, and N is below it
"""

from collections.abc import Set
from itertools import product
from typing import NamedTuple

import numpy as np

from rdfreason.columns.arrays import Column
from rdfreason.columns.triples import Triples
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.sorts import DATA, OBJECT
from rdfreason.reasoner.classification.data_properties import (
    Inclusion,
    empty_properties,
    inclusions,
    probes_of,
)
from rdfreason.reasoner.classification.taxonomy import Probed, Taxonomy, classified
from rdfreason.reasoner.findings import Qualified
from rdfreason.reasoner.knowledge_base import KnowledgeBase

_ANY_CLASS, _ANY_PROPERTY = "urn:rdfreason:anyClass", "urn:rdfreason:anyProperty"


class Hierarchies(NamedTuple):
    triples: Triples
    """Between distinct names, and without owl:Thing and owl:Nothing."""
    unsatisfiable: list[str]


def entailed_hierarchies(
    base: KnowledgeBase, facts: Triples, also: Set[str] = frozenset(), of_values: bool = True
) -> Qualified[Hierarchies]:
    """`also` are further classes to classify in their own right. Without `of_values`, data properties get
    just their stated places, for a caller that wants only the classes."""
    ontology, sorts = base.ontology, base.ontology.sorts
    classes, properties = only_in_assertions(base)
    classes -= also
    valued = {name for name in ontology.properties if DATA in sorts.of(name) and not name.startswith(v.OWL)}
    # A property that can have individuals too is placed as an object property.
    lowers = {name for name in valued if of_values and sorts.is_data_property(name)}
    probes = probes_of(lowers, valued) if lowers else {}

    def with_own(own_classes: Set[str], own_properties: Set[str]) -> Qualified[Hierarchies]:
        def spread(found: tuple[Hierarchies, Column, Probed]) -> Qualified[Hierarchies]:
            (triples, unsatisfiable), met, probed = found
            held = _names_of(met, base) if classes or properties else set()
            links = {name for name in properties & held if OBJECT in sorts.sample(name)}
            if not (own_classes or own_properties) and (classes & held or links):
                return with_own(classes & held, links)
            triples = _spread(triples, v.SUB_CLASS, _ANY_CLASS, classes - own_classes, base)
            if np.isin(base.terms.of_name(_ANY_PROPERTY), triples.pairs(v.SUB_PROPERTY)):
                links = {name for name in properties - own_properties if OBJECT in sorts.sample(name)}
                triples = _spread(triples, v.SUB_PROPERTY, _ANY_PROPERTY, links, base)
            of_data = _of_data_properties(base, facts, probed, lowers, valued, properties)
            return of_data.map(lambda more: Hierarchies(triples | more, unsatisfiable))

        all_classes = ontology.classes | also | own_classes | ({_ANY_CLASS} if classes else set())
        all_properties = ontology.properties | own_properties | ({_ANY_PROPERTY} if properties else set())
        return classified(base, facts, all_classes, all_properties, _read, probes=probes).then(spread)

    return with_own(frozenset(), frozenset())


def _read(taxonomy: Taxonomy) -> tuple[Hierarchies, Column, Probed]:
    unsatisfiable = taxonomy.unsatisfiable()
    return Hierarchies(taxonomy.triples(), unsatisfiable), taxonomy.individuals_met(), taxonomy.probed()


def _of_data_properties(
    base: KnowledgeBase,
    facts: Triples,
    probed: Probed,
    lowers: Set[str],
    valued: Set[str],
    asserted: Set[str],
) -> Qualified[Triples]:
    """Gives the inclusions of the `lowers` that are not stated. `asserted` are the properties that only
    assertions use."""

    def with_values(names: Set[str]) -> Set[str]:
        return valued & names | {
            name for name in asserted & names if DATA in base.ontology.sorts.sample(name)
        }

    def as_triples(found: list[Inclusion]) -> Triples:
        if empty := lowers & set(empty_properties(probed)):
            found = [*found, *product(empty, with_values(valued | asserted))]
        number = base.terms.of_name
        return Triples.of_rows((number(p), v.SUB_PROPERTY, number(q)) for p, q in sorted(found) if p != q)

    return inclusions(base, facts, probed, lowers, with_values(_names_of(probed.met, base))).map(as_triples)


def only_in_assertions(base: KnowledgeBase) -> tuple[set[str], set[str]]:
    """Gives the classes and the properties that no axiom or declaration has."""
    ontology, sorts = base.ontology, base.ontology.sorts
    classes = base.survey.classes | {str(kind) for _, p, kind in ontology.facts if p == v.TYPE}
    properties = base.survey.predicates | {predicate for _, predicate, _ in ontology.facts}
    return (
        {n for n in classes - ontology.classes if not (v.is_built_in(n) or sorts.is_data_range(n))},
        {n for n in properties - ontology.properties if not (v.is_built_in(n) or sorts.is_annotation(n))},
    )


def _names_of(individuals: Column, base: KnowledgeBase) -> set[str]:
    """Gives the classes and the properties of the triples that have one of these for their subject."""
    if not len(individuals):
        return set()
    around = base.source.read_around(individuals) | base.triples()
    return around.where(lambda _, subjects, __: np.isin(subjects, individuals)).vocabulary(base.terms)


def _spread(triples: Triples, below: str, fresh: str, names: Set[str], base: KnowledgeBase) -> Triples:
    """Gives the triples with each of the names in the place of the fresh one."""
    number = base.terms.of_name(fresh)
    numbers = np.array([base.terms.of_name(name) for name in sorted(names)], np.int32)
    lower, upper = triples.pairs(below)
    spread = triples.where(lambda _, subjects, objects: (subjects != number) & (objects != number))
    for above in upper[lower == number].tolist():
        spread.add(below, numbers, above)
    for empty in lower[upper == number].tolist():
        spread.add(below, np.full_like(numbers, empty), numbers)
    return spread
