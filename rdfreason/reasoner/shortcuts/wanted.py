"""The facts that a caller wants. No others need be decided, closed under paths or restated for equals.

That is exact since an engine draws its conclusions from single edges and from representatives. It lists the
paths and the names behind those only for output.

    ontology:  Transitive: partOf
    data:      a chain of n parts, and n names of one individual
    types:     need neither the n² links nor the n² equalities
"""

from collections.abc import Set

import numpy as np

from rdfreason.clauses.program import Atoms, Program
from rdfreason.columns.arrays import Column, Mask
from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Triples
from rdfreason.reading.owl.vocabulary import SAME_AS, TYPE

Wanted = Set[str] | None
"""Names of classes and properties, and any of the `KINDS_OF_FACT`. None stands for all facts."""


def answers_for(wanted: Wanted, program: Program) -> Atoms:
    """Gives the predicates of the program that stand for wanted facts."""
    if wanted is None:
        return program.answers()
    named = [(atom, name, "types") for name, atom in program.classes.items()]
    named += ((v, role.name, "values" if role.data else "links") for role, v in program.roles.items())
    named += ((atom, role.name, "values") for atom, (role, _) in program.value_facts.items())
    return frozenset(predicate for predicate, name, kind in named if name in wanted or kind in wanted)


def has_equalities(wanted: Wanted) -> bool:
    return wanted is None or SAME_AS in wanted or "same-as" in wanted


def wanted_among(triples: Triples, wanted: Wanted, terms: Terms) -> Triples:
    if wanted is None:
        return triples

    def is_wanted(predicate: str, _: Column, objects: Column) -> Mask:
        if predicate == SAME_AS:
            return np.full(len(objects), has_equalities(wanted))
        if predicate == TYPE and "types" not in wanted:
            return np.isin(objects, [n for n, _ in triples.by_object(TYPE) if terms.name(n) in wanted])
        if predicate == TYPE or predicate in wanted:
            return np.ones(len(objects), bool)
        return np.where(terms.are_individuals(objects), "links" in wanted, "values" in wanted)

    return triples.where(is_wanted)
