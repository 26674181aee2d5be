"""Named classes that are equivalent, though no axiom says so. That is most often a slip in a definition."""

from collections import defaultdict
from collections.abc import Iterator, Set

from rdfreason.columns.triples import Triples
from rdfreason.model.axioms import EquivalentClasses
from rdfreason.model.concepts import TOP, Class
from rdfreason.model.hierarchy import reachable
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.ontology import Ontology
from rdfreason.reasoner.knowledge_base import KnowledgeBase

EVERYTHING = "urn:rdfreason:anyClass"
"""A fresh class, so that only the classes equal to owl:Thing are above it."""


def unstated_equivalents(hierarchy: Triples, classes: Set[str], base: KnowledgeBase) -> list[list[str]]:
    """Gives each group of equivalent `classes` that the stated equivalences of names do not link up."""
    name, groups = base.terms.name, defaultdict[str, set[str]](set)
    for one, _, other in hierarchy.of_names((), [v.EQUIVALENT_CLASS]).rows():
        groups[name(one)] |= {name(one), name(other)}
    lower, upper = hierarchy.pairs(v.SUB_CLASS)
    universal = classes & set(map(name, upper[lower == base.terms.of_name(EVERYTHING)].tolist()))
    found = {frozenset(groups[one] & classes) for one in groups.keys() & (classes - universal)}
    stated = defaultdict[str, list[str]](list)
    for left, right in _stated(base.stated):
        stated[left].append(right)
        stated[right].append(left)
    return sorted(
        sorted(group)
        for group in (*found, {*universal, v.THING})
        if not group <= set(reachable([min(group)], stated.__getitem__))
    )


def _stated(ontology: Ontology) -> Iterator[list[str]]:
    for statement in ontology.statements:
        if type(axiom := statement.axioms[0]) is EquivalentClasses:
            sides = axiom.left, axiom.right
            names = [
                s.name if isinstance(s, Class) else v.THING for s in sides if isinstance(s, Class) or s == TOP
            ]
            yield from [names] if len(names) == 2 else ()
