"""The two hierarchies as a release file has them: with just the nearest names above each name."""

from collections.abc import Mapping, Set

import numpy as np

from rdfreason.columns.arrays import is_in, pack
from rdfreason.columns.triples import Triples
from rdfreason.model.concepts import BOTTOM_DATA_ROLE, BOTTOM_ROLE
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.sorts import OBJECT
from rdfreason.reasoner.classification.empty_properties import Owners, unsatisfiable_with_probes
from rdfreason.reasoner.classification.hierarchies import Hierarchies
from rdfreason.reasoner.classification.order import Order
from rdfreason.reasoner.classification.taxonomy import classified
from rdfreason.reasoner.findings import Findings, Qualified
from rdfreason.reasoner.knowledge_base import KnowledgeBase


def direct_hierarchies(whole: Hierarchies, base: KnowledgeBase, facts: Triples) -> Qualified[Hierarchies]:
    """Equivalent names keep their triples. A name that can have no instance is just below the bottom."""
    number = base.terms.of_name

    def reduced(empty: list[str]) -> Hierarchies:
        bottoms = [(number(name), v.SUB_CLASS, number(v.NOTHING)) for name in whole.unsatisfiable]
        for name in empty:
            bottom = BOTTOM_ROLE if OBJECT in base.ontology.sorts.of(name) else BOTTOM_DATA_ROLE
            bottoms.append((number(name), v.SUB_PROPERTY, number(bottom.name)))
        triples = _without_subjects(whole.triples, Triples.of_rows(bottoms))
        rows = bottoms
        for below in v.SUB_CLASS, v.SUB_PROPERTY:
            order = Order(above := above_each(triples, below))
            rows += ((name, below, parent) for name in above for parent in order.parents(name))
        lower, upper = triples.pairs(v.SUB_PROPERTY)
        is_mutual = is_in(pack(lower, upper), triples.keys(v.SUB_PROPERTY))
        direct = Triples.of_rows(rows) | triples.of_names((), [v.EQUIVALENT_CLASS])
        direct.add(v.SUB_PROPERTY, lower[is_mutual], upper[is_mutual])
        return whole._replace(triples=direct)

    return _empty_properties(above_each(whole.triples, v.SUB_PROPERTY), base, facts).map(reduced)


def beside_the_axioms(facts: Triples, base: KnowledgeBase) -> Triples:
    """Gives the facts without those about a blank node that spells out an axiom, such as an owl:Axiom.

    An OWL parser would take such a fact for a part of that axiom, and so read another.
    """
    typed = base.source.read(classes=v.SCHEMA_TYPES).pairs(v.TYPE)[0].tolist()
    nodes = [number for number in typed if v.is_blank(base.terms.name(number))]
    return facts.where(lambda _, subjects, __: ~np.isin(subjects, nodes))


def above_each(triples: Triples, below: str) -> dict[int, set[int]]:
    lower, upper = triples.pairs(below)
    (turned := Triples()).add(below, upper, lower)
    return {name: set(uppers.tolist()) for name, uppers in turned.by_object(below)}


def _without_subjects(triples: Triples, bottoms: Triples) -> Triples:
    empty = {below: bottoms.pairs(below)[0] for below in (v.SUB_CLASS, v.SUB_PROPERTY)}
    empty[v.EQUIVALENT_CLASS] = empty[v.SUB_CLASS]
    return triples.where(lambda below, subjects, _: ~np.isin(subjects, empty[below]))


def _empty_properties(
    above: Mapping[int, Set[int]], base: KnowledgeBase, facts: Triples
) -> Qualified[list[str]]:
    """Such a property is below all others of its sort, so only those that are need a test."""
    ontology, number = base.ontology, base.terms.of_name
    names = {name for name in ontology.properties if not name.startswith(v.OWL)}
    of_sort = [{number(n) for n in names if sort in ontology.sorts.of(n)} for sort in (False, True)]
    suspects = (
        name
        for name in names
        if (own := number(name)) in above
        and any(own in all_ and all_ <= {own, *above[own]} for all_ in of_sort)
    )
    if not (owners := Owners(ontology, suspects)).probes:
        return Qualified([], Findings())
    found = classified(base, facts, frozenset(), frozenset(), unsatisfiable_with_probes, probes=owners.probes)
    return found.map(owners.empty_properties)
