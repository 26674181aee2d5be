"""The hierarchies of all classes and properties, with those that only assertions use.

No axiom tells such names apart, so one fresh class and one fresh property are classified for them all, and
their triples stay unread. That is exact unless an instance of something has to be a named individual. The
names that such an individual has are then classified in their own right.

    ontology:  owl:Thing SubClassOf B,  N SubClassOf {a}
    data:      :a a :Y .  :b a :Z
    result:    Z is below B, as the fresh class is; Y is classified itself, and N is below it
"""

from collections.abc import Set
from dataclasses import replace

import numpy as np

from rdfreason.columns.arrays import Column
from rdfreason.columns.triples import Triples
from rdfreason.commands.job import Job
from rdfreason.commands.reasoning import SetAside, classified
from rdfreason.progress import Run
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.sorts import OBJECT
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.reasoner.taxonomy import Taxonomy

_ANY_CLASS, _ANY_PROPERTY = "urn:rdfreason:anyClass", "urn:rdfreason:anyProperty"


def entailed_hierarchies(
    base: KnowledgeBase, set_aside: SetAside, job: Job, run: Run, facts: Triples
) -> Triples:
    """Gives the hierarchies between distinct names, and without owl:Thing and owl:Nothing."""
    ontology, sorts = base.ontology, base.ontology.sorts
    classes, properties = _only_in_assertions(base)

    def taxonomy_with(more_classes: Set[str], more_properties: Set[str]) -> Taxonomy:
        base.ontology = replace(
            ontology,
            classes=ontology.classes | more_classes | ({_ANY_CLASS} if classes else set()),
            properties=ontology.properties | more_properties | ({_ANY_PROPERTY} if properties else set()),
        )
        try:
            return classified(base, set_aside, job, run, facts)
        finally:
            base.ontology = ontology

    taxonomy = taxonomy_with(set(), set())
    triples = taxonomy.triples()
    held = _names_of(taxonomy.individuals_met(), base) if classes or properties else set()
    own_classes = classes & held
    own_properties = {name for name in properties & held if OBJECT in sorts.sample(name)}
    if own_classes or own_properties:
        triples = taxonomy_with(own_classes, own_properties).triples()
    triples = _spread(triples, v.SUB_CLASS, _ANY_CLASS, classes - own_classes, base)
    if not np.isin(base.terms.of_name(_ANY_PROPERTY), triples.pairs(v.SUB_PROPERTY)):
        return triples
    links = {name for name in properties - own_properties if OBJECT in sorts.sample(name)}
    return _spread(triples, v.SUB_PROPERTY, _ANY_PROPERTY, links, base)


def _only_in_assertions(base: KnowledgeBase) -> tuple[set[str], set[str]]:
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
    around = base.source.read_around(base.terms, individuals) | base.triples()
    own = around.where(lambda _, subjects, __: np.isin(subjects, individuals))
    return {*own.predicates(), *(base.terms.name(number) for number, _ in own.by_object(v.TYPE))}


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
