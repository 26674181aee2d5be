"""The two hierarchies as the Direct Semantics has them: reflexive, and with a top and a bottom."""

from collections.abc import Iterable, Set

import numpy as np

from rdfreason.columns.arrays import Column, is_in, pack
from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Triples
from rdfreason.model.concepts import BOTTOM_DATA_ROLE, BOTTOM_ROLE, TOP_DATA_ROLE, TOP_ROLE
from rdfreason.questions.class_expressions import FRESH
from rdfreason.questions.lookups import EQUIVALENT_PROPERTY
from rdfreason.reading.owl import vocabulary as v

ANY_LINK = FRESH + "anyLink"
"""A fresh property, so that only the properties equal to owl:topObjectProperty are above it."""


def class_hierarchy(
    between_names: Triples, classes: Set[str], everything: str, unsatisfiable: list[str], terms: Terms
) -> Triples:
    """Gives the triples of rdfs:subClassOf and owl:equivalentClass among the classes, the top and the bottom.

    `everything` is a fresh class, so that only the classes equal to owl:Thing are above it.
    """
    lower, upper = between_names.pairs(v.SUB_CLASS)
    hierarchy, fresh = (
        _bounded(v.SUB_CLASS, classes - {everything}, v.NOTHING, v.THING, terms),
        terms.of_name(everything),
    )
    is_real = (lower != fresh) & (upper != fresh)
    hierarchy.add(v.SUB_CLASS, lower[is_real], upper[is_real])
    universal = upper[lower == fresh]
    hierarchy.add(v.SUB_CLASS, np.full_like(universal, terms.of_name(v.THING)), universal)
    hierarchy.add(v.SUB_CLASS, _numbers(unsatisfiable, terms), terms.of_name(v.NOTHING))
    return _with_equivalents(hierarchy, v.SUB_CLASS, v.EQUIVALENT_CLASS)


def property_hierarchy(
    between_names: Triples, of_objects: Set[str], of_data: Set[str], empty: Set[str], terms: Terms
) -> Triples:
    """Gives the triples of rdfs:subPropertyOf and owl:equivalentProperty, with the tops and the bottoms.

    The `empty` properties can link nothing, and so are below all of their sort.
    """
    lower, upper = between_names.pairs(v.SUB_PROPERTY)
    is_universal, hierarchy = lower == terms.of_name(ANY_LINK), Triples()
    hierarchy.add(v.SUB_PROPERTY, lower[~is_universal], upper[~is_universal])
    hierarchy = hierarchy.where(lambda _, __, above: above != terms.of_name(ANY_LINK))
    for names, bottom, top, universal in (
        (of_objects, BOTTOM_ROLE.name, TOP_ROLE.name, upper[is_universal].tolist()),
        (of_data, BOTTOM_DATA_ROLE.name, TOP_DATA_ROLE.name, []),
    ):
        hierarchy.update(_bounded(v.SUB_PROPERTY, names, bottom, top, terms))
        everyone = _numbers([*names, bottom, top], terms)
        for number in universal:
            hierarchy.add(v.SUB_PROPERTY, everyone, number)
        for name in names & empty:
            hierarchy.add(v.SUB_PROPERTY, np.full_like(everyone, terms.of_name(name)), everyone)
    return _with_equivalents(hierarchy, v.SUB_PROPERTY, EQUIVALENT_PROPERTY)


def _numbers(names: Iterable[str], terms: Terms) -> Column:
    return np.array([terms.of_name(name) for name in names], np.int32)


def _bounded(below: str, names: Iterable[str], bottom: str, top: str, terms: Terms) -> Triples:
    everyone, triples = _numbers([*names, bottom, top], terms), Triples()
    triples.add(below, everyone, everyone)
    triples.add(below, everyone, terms.of_name(top))
    triples.add(below, np.full_like(everyone, terms.of_name(bottom)), everyone)
    return triples


def _with_equivalents(hierarchy: Triples, below: str, equivalent: str) -> Triples:
    lower, upper = hierarchy.pairs(below)
    is_mutual = is_in(pack(lower, upper), hierarchy.keys(below))
    hierarchy.add(equivalent, lower[is_mutual], upper[is_mutual])
    return hierarchy
