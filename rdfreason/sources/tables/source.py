"""A table as the source of a reasoner's data."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence, Set
from typing import Any

import numpy as np
import pyoxigraph as ox

from rdfreason.columns.arrays import Column, Mask, distinct, joined, lookup, pack, run_lengths, run_starts
from rdfreason.columns.terms import INDIVIDUAL, LITERAL, SOMETHING, Terms, token_of
from rdfreason.columns.triples import Triples
from rdfreason.model.nodes import Triple, term_of
from rdfreason.reading.owl.vocabulary import TYPE
from rdfreason.sources.source import Source, Survey
from rdfreason.sources.tables.table import (
    FILE,
    GRAPH,
    NO_FILE,
    NO_ROWS,
    OBJECT,
    PREDICATE,
    SUBJECT,
    Rows,
    Table,
    as_triples,
    stacked,
)

Census = Counter[tuple[int, int]]
"""How many rows have each predicate with each sort of object, and `rdf:type` with each class."""


class TableSource(Source):
    def __init__(self, table: Table | None = None, census: Census | None = None) -> None:
        self.table = Table(Terms(), NO_ROWS) if table is None else table
        super().__init__(self.table.terms)
        self._type = self.terms.of_name(TYPE)
        self._census = self._counted(self.table.rows()) if census is None else census
        self._members: dict[str, Column] = {}
        self._links: dict[tuple[str, bool], Triples] = {}
        """What has been read of each predicate, and whether that is with its objects."""

    def edited(self, added: Rows, removed: Rows) -> "TableSource":
        """`removed` are all the rows of some triples. If no name comes or goes, the survey is shared."""
        census, change = self._census.copy(), self._counted(added)
        change.subtract(self._counted(removed))
        census.update(change)
        for key in [key for key in change if not census[key]]:
            del census[key]
        source = TableSource(self.table.edited(added, removed), census)
        if all((key in census) == (key in self._census) for key in change):
            source.survey = self.survey
        return source

    def has_the_predicates_of(self, other: "TableSource") -> bool:
        """Says whether both have the same predicates, each with the same sorts of object."""
        differing = self._census.keys() ^ other._census.keys()
        return self.survey.predicates == other.survey.predicates and all(
            p == self._type for p, _ in differing
        )

    def as_table(self) -> Table:
        return self.table

    def read(
        self, classes: Iterable[str] = (), predicates: Iterable[str] = (), subjects_of: Iterable[str] = ()
    ) -> Triples:
        classes, survey = sorted(self.survey.classes & set(classes)), self.survey
        links = [(name, True) for name in sorted(survey.predicates & set(predicates))]
        links += ((name, False) for name in sorted(survey.predicates & set(subjects_of)))
        new_classes = [name for name in classes if name not in self._members]
        new_links = [link for link in links if link not in self._links]
        self._members.update(zip(new_classes, self._read_members(new_classes), strict=True))
        for link, (subjects, objects) in zip(new_links, self._read_links(new_links), strict=True):
            (found := Triples()).add(link[0], subjects, SOMETHING if objects is None else objects)
            found.keys(link[0])  # Sorting now lets go of the columns.
            self._links[link] = found
        triples = Triples()
        for link in links:
            triples.update(self._links[link])
        for name in classes:
            triples.add(TYPE, self._members[name], self.terms.of_name(name))
        return triples

    def read_all(self) -> Triples:
        return self.read(predicates=self.survey.predicates)

    def read_around(self, individuals: Column) -> Triples:
        return as_triples(
            stacked([self.table.having(end, individuals) for end in (SUBJECT, OBJECT)]), self.terms
        )

    def mentions(self, individuals: Column) -> Mask:
        subjects, links = (self.table.having(end, distinct(individuals)) for end in (SUBJECT, OBJECT))
        return np.isin(
            individuals, joined([subjects[SUBJECT], links[OBJECT][links[PREDICATE] != self._type]])
        )

    def quads(self, subject: Any, predicate: Any, value: Any) -> Iterator[ox.Quad]:
        rows, start = self._matching(subject, predicate, value), 0
        while start < rows.shape[1]:  # Many callers want only the first.
            yield from self.table.quads(rows[:, start : 8 * start + 8])
            start = 8 * start + 8

    def quads_in(self, file: str, predicate: Any, value: Any) -> list[ox.Quad]:
        rows = self._matching(None, predicate, value)
        return self.table.quads(rows[:, rows[FILE] == self.table.files.index(file)])

    def object_of_sort(self, predicate: str, literal: bool) -> Any:
        sort = LITERAL if literal else INDIVIDUAL
        if predicate != TYPE and (self.terms.of_name(predicate), sort) not in self._census:
            return None
        objects = self._with(predicate)[OBJECT]
        return next(iter(self.terms.rdf_terms(objects[self.terms.sorts(objects) == sort][:1].tolist())), None)

    def has_graph(self, graph: ox.NamedNode) -> bool:
        return bool((self.table.rows()[GRAPH] == self.terms.find([token_of(graph)])).any())

    def has_files(self) -> bool:
        return bool(self.table.files)

    def files_holding(self, triples: Set[Triple]) -> dict[Triple, list[str]]:
        found = {triple: self._matching(*map(term_of, triple))[FILE] for triple in triples}
        places = {triple: distinct(files[files != NO_FILE]).tolist() for triple, files in found.items()}
        return {triple: [self.table.files[n] for n in files] for triple, files in places.items() if files}

    def _survey(self) -> Survey:
        classes = self.terms.rdf_terms(kind for predicate, kind in self._census if predicate == self._type)
        anonymous = sorted((term for term in classes if isinstance(term, ox.BlankNode)), key=str)
        predicates = set(map(self.terms.name, {predicate for predicate, _ in self._census}))
        return Survey(predicates, {c.value for c in classes if isinstance(c, ox.NamedNode)}, anonymous)

    def _iris(self) -> bytes:
        numbers = distinct(self.table.rows()[[SUBJECT, OBJECT]].ravel())
        tokens = map(self.terms.tokens.__getitem__, numbers[self.terms.are_individuals(numbers)].tolist())
        return b"\n".join(token for token in tokens if token.startswith(b"<"))

    def _read_members(self, classes: Sequence[str]) -> Iterable[Column]:
        typed = self._with(TYPE) if classes else NO_ROWS
        keys = np.sort(pack(typed[OBJECT], typed[SUBJECT]))
        starts, lengths = lookup(keys >> 32, np.array([*map(self.terms.of_name, classes)], np.int64))
        members = keys.astype(np.int32)
        return (
            members[start : start + n] for start, n in zip(starts.tolist(), lengths.tolist(), strict=True)
        )

    def _read_links(self, links: Sequence[tuple[str, bool]]) -> Iterator[tuple[Column, Column | None]]:
        for name, has_objects in links:
            rows = self._with(name)
            yield rows[SUBJECT], rows[OBJECT] if has_objects else None

    def _with(self, predicate: str) -> Rows:
        return self.table.having(PREDICATE, np.array([self.terms.of_name(predicate)]))

    def _matching(self, subject: Any, predicate: Any, value: Any) -> Rows:
        given = ((SUBJECT, subject), (PREDICATE, predicate), (OBJECT, value))
        numbers = {column: self.terms.find([token_of(term)]) for column, term in given if term is not None}
        if not numbers:
            return self.table.rows()
        first = next(column for column in (SUBJECT, OBJECT, PREDICATE) if column in numbers)
        rows = self.table.having(first, numbers.pop(first))
        for column, number in numbers.items():
            rows = rows.compress(rows[column] == number, axis=1)
        return rows

    def _counted(self, rows: Rows) -> Census:
        if not rows.size:
            return Counter()
        kinds = np.where(rows[PREDICATE] == self._type, rows[OBJECT], self.terms.sorts(rows[OBJECT]))
        starts = run_starts(keys := np.sort(pack(rows[PREDICATE], kinds)))
        counts = zip(keys[starts].tolist(), run_lengths(starts, len(keys)).tolist(), strict=True)
        return Counter({divmod(key, 1 << 32): count for key, count in counts})
