"""Which terms of some triples are individuals, and not parts of an ontology that lies among the data."""

import numpy as np

from rdfreason.columns.arrays import Column, distinct, is_in, joined
from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Triples
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.ontology import Ontology


def named_as_schema(triples: Triples, ontology: Ontology, terms: Terms) -> Column:
    """Gives the classes and properties, and all else that has a type of OWL or SWRL, in order."""
    found: list[Column] = [
        np.array([*map(terms.of_name, sorted(ontology.classes | ontology.properties))], np.int32)
    ]
    for number, members in triples.by_object(v.TYPE):
        if (name := terms.name(number)) in v.SCHEMA_TYPES or name.startswith(v.SWRL):
            found.append(members)
    return distinct(joined(found))


def individuals_in(triples: Triples, ontology: Ontology, schema: Column, terms: Terms) -> Column:
    """Gives the individuals, some of them more than once. One of the `schema` is one only if used as such."""
    found: list[Column] = []
    for number, members in triples.by_object(v.TYPE):
        if (name := terms.name(number)) in v.ANY_INDIVIDUAL or not v.is_built_in(name):
            found.append(members)
        elif name == v.RESOURCE:
            found.append(members[~is_in(members, schema)])
    for name, subjects, objects in triples.by_predicate():
        is_equality = name in (v.SAME_AS, v.DIFFERENT_FROM)
        if is_equality or (v.links_individuals(name) and not ontology.sorts.is_annotation(name)):
            rows = ~is_in(subjects, schema) | (name in ontology.properties)
            linked = rows & terms.are_individuals(objects)
            found += subjects[linked if is_equality else rows], objects[linked]
    return joined(found)
