"""A set of triples: for each predicate, two columns of term numbers."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping

import numpy as np

from rdfreason.columns.arrays import (
    Column,
    Mask,
    Pairs,
    distinct,
    is_in,
    joined,
    pack,
    run_starts,
    spans,
    unpack,
)
from rdfreason.columns.terms import Terms
from rdfreason.model.concepts import Literal
from rdfreason.values.spaces import RDF

Row = tuple[int, str, int]
"""One triple: subject, predicate and object."""

_TYPE = RDF + "type"
_NO_KEYS: Column = np.empty(0, np.int64)


class Triples:
    def __init__(self) -> None:
        self._sorted: dict[str, Column] = {}
        self._unsorted: dict[str, list[Column]] = defaultdict(list)

    @staticmethod
    def of_rows(rows: Iterable[Row]) -> "Triples":
        pairs = defaultdict(list)
        for subject, predicate, target in rows:
            pairs[predicate].append((subject, target))
        triples = Triples()
        for predicate, found in pairs.items():
            triples.add(predicate, *np.array(found, np.int32).T)
        return triples

    @staticmethod
    def of_keys(keys: Mapping[str, Column]) -> "Triples":
        """Takes the `keys` of each predicate as they are, so they must be sorted and distinct."""
        triples = Triples()
        for predicate, column in keys.items():
            triples._keep(predicate, column)
        return triples

    def __len__(self) -> int:
        return sum(len(self.keys(predicate)) for predicate in self.predicates())

    def __contains__(self, row: Row) -> bool:
        return bool(is_in(np.array([row[2] << 32 | row[0]]), self.keys(row[1]))[0])

    def __or__(self, other: "Triples") -> "Triples":
        union = Triples()
        union.update(self)
        union.update(other)
        return union

    def __sub__(self, other: "Triples") -> "Triples":
        rest = Triples()
        for predicate in self.predicates():
            keys, gone = self.keys(predicate), other.keys(predicate)
            if 0 < len(gone) < len(keys) // 8:
                keys = np.delete(keys, keys.searchsorted(gone[is_in(gone, keys)]))
            elif len(gone):
                keys = keys[~is_in(keys, gone)]
            rest._keep(predicate, keys)
        return rest

    def add(self, predicate: str, subjects: Column, objects: Column | int) -> None:
        if len(subjects):
            self._unsorted[predicate].append(pack(np.asarray(objects), subjects))

    def update(self, other: "Triples") -> None:
        for predicate in other.predicates():
            if predicate in self._sorted:
                self._unsorted[predicate].append(other.keys(predicate))
            else:
                self._sorted[predicate] = other.keys(predicate)

    def predicates(self) -> list[str]:
        return sorted({*self._sorted, *self._unsorted})

    def keys(self, predicate: str) -> Column:
        """Gives the pairs as one column, sorted by object and then by subject."""
        if predicate in self._unsorted:
            parts = [self._sorted.get(predicate, _NO_KEYS), *self._unsorted[predicate]]
            self._sorted[predicate] = distinct(joined(parts))
            del self._unsorted[predicate]  # Only now, so that Ctrl-C loses no triple.
        return self._sorted.get(predicate, _NO_KEYS)

    def pairs(self, predicate: str) -> Pairs:
        objects, subjects = unpack(self.keys(predicate))
        return subjects, objects

    def by_predicate(self) -> Iterator[tuple[str, Column, Column]]:
        return ((predicate, *self.pairs(predicate)) for predicate in self.predicates())

    def by_object(self, predicate: str) -> Iterator[tuple[int, Column]]:
        subjects, objects = self.pairs(predicate)
        starts = run_starts(objects)
        return zip(objects[starts].tolist(), np.split(subjects, starts[1:]), strict=False)

    def rows(self) -> Iterator[Row]:
        for predicate, subjects, objects in self.by_predicate():
            yield from ((s, predicate, o) for s, o in zip(subjects.tolist(), objects.tolist(), strict=True))

    def where(self, test: Callable[[str, Column, Column], Mask]) -> "Triples":
        kept = Triples()
        for predicate, subjects, objects in self.by_predicate():
            kept._keep(predicate, self.keys(predicate)[test(predicate, subjects, objects)])
        return kept

    def of_names(
        self, classes: Iterable[str], predicates: Iterable[str], terms: Terms | None = None
    ) -> "Triples":
        """Gives the triples of the predicates, and the memberships of the classes, which need the `terms`."""
        found = Triples.of_keys({name: self.keys(name) for name in predicates})
        if terms and _TYPE not in found._sorted and len(keys := self.keys(_TYPE)):
            numbers = distinct(terms.find([f"<{name}>".encode() for name in classes])).astype(np.int64)
            starts = keys.searchsorted(numbers << 32)
            lengths = keys.searchsorted(numbers + 1 << 32) - starts
            found._keep(_TYPE, keys if lengths.sum() == len(keys) else keys[spans(starts, lengths)[1]])
        return found

    def renumbered(self, new: Column) -> "Triples":
        triples = Triples()
        for predicate, subjects, objects in self.by_predicate():
            triples.add(predicate, new[subjects], new[objects])
        return triples

    def vocabulary(self, terms: Terms) -> set[str]:
        """Gives the classes, and the predicates other than rdf:type."""
        return {*self.predicates(), *(terms.name(number) for number, _ in self.by_object(_TYPE))} - {_TYPE}

    def used_terms(self, terms: Terms) -> Column:
        if len(self) < len(terms) // 64:
            return distinct(joined(end for _, *ends in self.by_predicate() for end in ends))
        used = np.zeros(len(terms), bool)
        for _, subjects, objects in self.by_predicate():
            used[subjects] = used[objects] = True
        return np.flatnonzero(used)

    def _keep(self, predicate: str, keys: Column) -> None:
        if len(keys):
            self._sorted[predicate] = keys


def numbered(triples: Iterable[tuple[str, str, str | Literal]], terms: Terms) -> list[Row]:
    triples = list(triples)
    literals = list({value for _, _, value in triples if isinstance(value, Literal)})
    numbers = dict(zip(literals, terms.of_literals(literals).tolist(), strict=True))
    return [
        (terms.of_name(s), p, terms.of_name(o) if isinstance(o, str) else numbers[o]) for s, p, o in triples
    ]
