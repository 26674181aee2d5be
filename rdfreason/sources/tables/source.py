"""A table in the place of a store's source graphs."""

from collections.abc import Iterable, Iterator, Set
from functools import cached_property
from typing import Any

import numpy as np
import pyoxigraph as ox

from rdfreason.columns.arrays import NO_NODES, Column, distinct, run_starts
from rdfreason.columns.terms import SOMETHING, Terms
from rdfreason.columns.triples import Triples
from rdfreason.model.nodes import Triple, term_of
from rdfreason.reading.owl.vocabulary import TYPE
from rdfreason.sources.store.source import Source, Survey
from rdfreason.sources.tables.table import Table, token_of


class _Index:
    """Finds the rows at which a column has a term."""

    def __init__(self, column: Column) -> None:
        self._rows = np.argsort(column, kind="stable")
        self._ordered = column[self._rows]

    def __getitem__(self, number: int) -> Column:
        start, end = self._ordered.searchsorted(np.array([number, number + 1], np.int32))
        return self._rows[start:end]

    def numbers(self) -> list[int]:
        return self._ordered[run_starts(self._ordered)].tolist()


class TableSource(Source):
    def __init__(self, table: Table) -> None:
        super().__init__()
        self._table, self._terms = table, table.terms
        index = _Index(table.predicates)
        self._rows_of = {table.terms.name(number): index[number] for number in index.numbers()}

    def survey(self) -> Survey:
        classes = self._terms.rdf_terms(distinct(self._table.objects[self._with(TYPE)]).tolist())
        anonymous = sorted((term for term in classes if isinstance(term, ox.BlankNode)), key=str)
        return Survey(
            set(self._rows_of), {c.value for c in classes if isinstance(c, ox.NamedNode)}, anonymous
        )

    def read(
        self,
        terms: Terms,
        classes: Iterable[str] = (),
        predicates: Iterable[str] = (),
        subjects_of: Iterable[str] = (),
    ) -> Triples:
        typed = self._with(TYPE)
        is_wanted = np.isin(self._table.objects[typed], [self._terms.of_name(name) for name in classes])
        chosen = {TYPE: typed[is_wanted]} | {name: self._with(name) for name in predicates}
        return self._triples(terms, chosen, {name: self._with(name) for name in subjects_of})

    def read_all(self, terms: Terms) -> Triples:
        return self._triples(terms, self._rows_of, {})

    def read_around(self, terms: Terms, individuals: Column) -> Triples:
        own = self._terms.numbers([terms.tokens[number] for number in individuals.tolist()])
        touches = np.isin(self._table.subjects, own) | np.isin(self._table.objects, own)
        return self._triples(terms, {name: rows[touches[rows]] for name, rows in self._rows_of.items()}, {})

    def quads(self, subject: Any, predicate: Any, value: Any) -> Iterator[ox.Quad]:
        rows = self._matching(subject, predicate, value)
        start = 0
        while start < len(rows):  # many callers want only the first
            yield from self._table.quads(rows[start : 8 * start + 8])
            start = 8 * start + 8

    def quads_in(self, file: str, predicate: Any, value: Any) -> list[ox.Quad]:
        rows = self._matching(None, predicate, value)
        return self._table.quads(rows[np.array([self._table.file_of(row) == file for row in rows], bool)])

    def object_of_sort(self, predicate: str, literal: bool) -> Any:
        objects = distinct(self._table.objects[self._with(predicate)])
        found = objects[self._terms.are_individuals(objects) != literal].tolist()
        first = next((number for number in found if not self._terms.tokens[number].startswith(b"<<")), None)
        return None if first is None else self._terms.rdf_terms([first])[0]

    def iris(self) -> bytes:
        numbers = distinct(np.concatenate([self._table.subjects, self._table.objects]))
        tokens = map(self._terms.tokens.__getitem__, numbers[self._terms.are_individuals(numbers)].tolist())
        return b"\n".join(token for token in tokens if token.startswith(b"<"))

    def has_files(self) -> bool:
        return True

    def files_holding(self, triples: Set[Triple]) -> dict[Triple, list[str]]:
        rows = {triple: self._matching(*map(term_of, triple)).tolist() for triple in triples}
        return {t: list(dict.fromkeys(map(self._table.file_of, found))) for t, found in rows.items() if found}

    def _with(self, predicate: str) -> Column:
        return self._rows_of.get(predicate, NO_NODES)

    def _matching(self, subject: Any, predicate: Any, value: Any) -> Column:
        table = self._table
        if subject is not None:
            rows = self._by_subject[self._number(subject)]
        elif predicate is not None:
            rows = self._with(predicate.value)
        else:
            rows = np.arange(len(table.objects)) if value is None else self._by_object[self._number(value)]
        for term, column in ((predicate, table.predicates), (value, table.objects)):
            if term is not None:
                rows = rows[column[rows] == self._number(term)]
        return rows

    def _number(self, term: Any) -> int:
        return int(self._terms.numbers([token_of(term)])[0])

    @cached_property
    def _by_subject(self) -> _Index:
        return _Index(self._table.subjects)

    @cached_property
    def _by_object(self) -> _Index:
        return _Index(self._table.objects)

    def _triples(self, terms: Terms, whole: dict[str, Column], subjects_of: dict[str, Column]) -> Triples:
        """Gives these rows by the numbers of `terms`, which learns only the terms that they use."""
        subjects, objects, triples = self._table.subjects, self._table.objects, Triples()
        number = np.zeros(len(self._terms), np.int32)
        for rows in whole.values():
            number[subjects[rows]] = number[objects[rows]] = 1
        for rows in subjects_of.values():
            number[subjects[rows]] = 1
        used = np.flatnonzero(number)
        number[used] = terms.numbers(list(map(self._terms.tokens.__getitem__, used.tolist())))
        for name, rows in whole.items():
            triples.add(name, number[subjects[rows]], number[objects[rows]])
        for name, rows in subjects_of.items():
            triples.add(name, number[subjects[rows]], SOMETHING)
        return triples
