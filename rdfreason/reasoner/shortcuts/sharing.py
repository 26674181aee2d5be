"""Equal individuals share all their triples, whether or not the ontology knows the property.

The engine finds the equalities, and the triples that it did not see are shared out afterwards. That is exact
since no axiom reads those triples, so they can lead to nothing more. `hidden_gains` sees to equalities that
hold only by cases.

    ontology:  InverseFunctional: mailbox
    data:      :a :mailbox :m ; :nickname "Al" .  :b :mailbox :m
    result:    the engine gives :a owl:sameAs :b, and sharing gives :b :nickname "Al"
"""

import numpy as np

from rdfreason.columns.arrays import Classes, Column, distinct, joined, pack, unpack
from rdfreason.columns.terms import SOMETHING, Terms
from rdfreason.columns.triples import Triples
from rdfreason.model.concepts import Role
from rdfreason.reading.owl.vocabulary import FIRST, REST, TYPE, is_blank, is_built_in, is_reserved
from rdfreason.reasoner.shortcuts.usage import Usage


class Equalities:
    def __init__(self, individuals: Column, representatives: Column) -> None:
        merged = individuals != representatives
        self._merged, self._kept = individuals[merged], representatives[merged]
        self.individuals = distinct(joined([self._merged, self._kept]))
        """Those that are equal to another."""

    def equal_to(self, individuals: Column) -> Column:
        """Gives those that are equal to one of these, which are among them if they have an equal."""
        kept = joined(
            [self._kept[np.isin(self._merged, individuals)], self._kept[np.isin(self._kept, individuals)]]
        )
        return distinct(joined([kept, self._merged[np.isin(self._kept, kept)]]))

    def shared(self, triples: Triples, terms: Terms) -> Triples:
        """Gives the triples about equal individuals, said of each of their names."""
        shared = Triples()
        if not len(self.individuals):
            return shared
        representative, has_equal = np.arange(len(terms), dtype=np.int32), np.zeros(len(terms), bool)
        representative[self._merged], has_equal[self.individuals] = self._kept, True
        classes = Classes(representative, np.arange(len(terms), dtype=np.int32))
        for number, members in triples.by_object(TYPE):
            if not is_built_in(name := terms.name(number)) and not is_blank(name):
                shared.add(
                    TYPE, classes.members(distinct(representative[members[has_equal[members]]]))[1], number
                )
        for predicate, subjects, objects in triples.by_predicate():
            if not is_reserved(predicate) and predicate not in (FIRST, REST):
                rows = (has_equal[subjects] | has_equal[objects]) & (objects != SOMETHING)
                keys = distinct(pack(representative[subjects[rows]], representative[objects[rows]]))
                shared.add(predicate, *classes.pairs(*unpack(keys)))
        return shared


def hidden_gains(
    triples: Triples, entailed: Equalities, possible: list[Equalities], usage: Usage, terms: Terms
) -> set[str]:
    """Gives the classes and properties that the engine did not see, and of which a fact may follow by cases.

    If c is a or b, it has what those two share, though no axiom mentions it. Such a fact holds in every
    model, so each of the `possible` equalities gives it. `triples` are those about their individuals.
    """
    gained = possible[0].shared(triples, terms) - entailed.shared(triples, terms) - triples
    for other in possible[1:]:
        gained -= gained - other.shared(triples, terms)
    names = {terms.name(number) for number, _ in gained.by_object(TYPE)} - usage.classes
    for name, _, objects in gained.by_predicate():
        roles = {Role(name, data=not linked) for linked in set(terms.are_individuals(objects).tolist())}
        if name != TYPE and not (roles <= usage.evaluated and usage.needs_objects(name)):
            names.add(name)
    return names
