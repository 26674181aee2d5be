"""Equal individuals share all their triples, whether or not the ontology knows the property.

The engine finds the equalities, and the triples that it did not see are shared out afterwards. That is exact
since no axiom reads those triples, so they can lead to nothing more. `hidden_gains` sees to equalities that
hold only by cases.

    ontology:  InverseFunctional: mailbox
    data:      :a :mailbox :m ; :nickname "Al" .  :b :mailbox :m
    result:    the engine gives :a owl:sameAs :b, and sharing gives :b :nickname "Al"
"""

import numpy as np

from rdfreason.columns.arrays import Classes, Column, Pairs, distinct, is_in, joined, pack, unpack
from rdfreason.columns.terms import SOMETHING, Terms
from rdfreason.columns.triples import Triples
from rdfreason.model.concepts import Role
from rdfreason.reading.owl.vocabulary import FIRST, REST, TYPE, is_blank, is_built_in, is_reserved
from rdfreason.reasoner.shortcuts.usage import Usage
from rdfreason.values.spaces import Value, value_of


class Equalities:
    def __init__(self, individuals: Column, representatives: Column) -> None:
        merged = individuals != representatives
        kept = distinct(representatives[merged])
        keys = np.sort(pack(joined([individuals[merged], kept]), joined([representatives[merged], kept])))
        self.individuals, representative = unpack(keys)
        """Those that are equal to another, in order."""
        self._representative = np.searchsorted(self.individuals, representative)
        self._classes = Classes(self._representative, np.arange(len(keys)))

    def pairs(self, left: Column | None = None) -> Pairs:
        """Gives the pairs of equal names that differ, or just those with one of `left` on the left."""
        left = self.individuals if left is None else left[is_in(left, self.individuals)]
        rows, right = self._equals(self._least(left))
        differ = left[rows] != right
        return left[rows[differ]], right[differ]

    def shared(self, triples: Triples, terms: Terms) -> Triples:
        """Gives the triples about equal individuals, said of each of their names."""
        shared = Triples()
        for predicate, subjects, objects in triples.by_predicate() if len(self.individuals) else ():
            has_equal = is_in(subjects, self.individuals)
            if predicate == TYPE:
                subjects, objects = subjects[has_equal], objects[has_equal]
                names = {number: terms.name(number) for number in distinct(objects).tolist()}
                idle = [number for number, name in names.items() if is_built_in(name) or is_blank(name)]
                subjects, objects = unpack(
                    distinct(pack(self._least(subjects), objects)[~np.isin(objects, idle)])
                )
                rows, subjects = self._equals(subjects)
                shared.add(TYPE, subjects, objects[rows])
            elif not is_reserved(predicate) and predicate not in (FIRST, REST):
                kept = (has_equal | is_in(objects, self.individuals)) & (objects != SOMETHING)
                subjects, objects = unpack(
                    distinct(pack(self._least(subjects[kept]), self._least(objects[kept])))
                )
                rows, subjects = self._equals(subjects)
                rows, objects = self._equals(objects[rows])
                shared.add(predicate, subjects[rows], objects)
        return shared

    def _least(self, column: Column) -> Column:
        """Gives the column with one name for each set of equals."""
        least, rows = column.copy(), is_in(column, self.individuals)
        least[rows] = self.individuals[self._representative[np.searchsorted(self.individuals, column[rows])]]
        return least

    def _equals(self, column: Column) -> Pairs:
        """Gives each pair of a position in the column, which has only such names, and a name of that term."""
        has_equal = is_in(column, self.individuals)
        rows, members = self._classes.members(np.searchsorted(self.individuals, column[has_equal]))
        alone = np.flatnonzero(~has_equal)
        return joined([alone, np.flatnonzero(has_equal)[rows]]), joined(
            [column[alone], self.individuals[members]]
        )


def hidden_gains(
    triples: Triples, entailed: Equalities, possible: list[Equalities], usage: Usage, terms: Terms
) -> set[str]:
    """Gives the classes and properties that the engine did not see, and of which a fact may follow by cases.

    If c is a or b, it has what those two share, though no axiom mentions it. Such a fact holds in every
    model, so each of the `possible` equalities gives it. `triples` are those about their individuals.
    """
    merged = distinct(joined(equalities.individuals for equalities in possible))
    triples = triples.where(lambda _, subjects, objects: is_in(subjects, merged) | is_in(objects, merged))
    triples = _in_one_spelling(triples, terms)
    gained = possible[0].shared(triples, terms) - entailed.shared(triples, terms) - triples
    for other in possible[1:]:
        gained -= gained - other.shared(triples, terms)
    names = {terms.name(number) for number, _ in gained.by_object(TYPE)} - usage.classes
    for name, _, objects in gained.by_predicate():
        roles = {Role(name, data=not linked) for linked in set(terms.are_individuals(objects).tolist())}
        if name != TYPE and not (roles <= usage.evaluated and usage.needs_objects(name)):
            names.add(name)
    return names


def _in_one_spelling(triples: Triples, terms: Terms) -> Triples:
    """Gives the triples with one literal for each value, since 1 and 1.0 are something that two share."""
    used = triples.used_terms(terms)
    new, first = np.arange(len(terms), dtype=np.int32), dict[Value, int]()
    for number in used[~terms.are_individuals(used)].tolist():
        if literal := terms.literal(number):
            new[number] = first.setdefault(value_of(literal), number)
    return triples.renumbered(new)
