"""Quads in memory, as integer columns, with their literals as they were written."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pyoxigraph as ox
from numpy.typing import NDArray

from rdfreason.columns.arrays import NO_NODES, Column, Mask, distinct, is_in, joined, pack, run_starts, spans
from rdfreason.columns.terms import SOMETHING, Terms
from rdfreason.columns.triples import Triples

Rows = NDArray[np.int32]
"""Some rows of a table, as an array of its five columns."""

SUBJECT, PREDICATE, OBJECT, GRAPH, FILE = range(5)

DEFAULT_GRAPH = SOMETHING
"""The number in place of a graph's name, for a quad that has none."""
NO_FILE = -1

NO_ROWS: Rows = np.empty((5, 0), np.int32)

_FEW_EDITS = 8_192
"""So many edited rows, and one in 128 of the others, are quicker to scan than to put in their places."""


def rows_of(subjects: Column, predicates: Any, objects: Any, graphs: Any = DEFAULT_GRAPH) -> Rows:
    """Gives rows that are from no file."""
    rows = np.full((5, len(subjects)), NO_FILE, np.int32)
    rows[SUBJECT], rows[PREDICATE], rows[OBJECT], rows[GRAPH] = subjects, predicates, objects, graphs
    return rows


def stacked(parts: Sequence[Rows]) -> Rows:
    filled = [part for part in parts if part.size]
    return filled[0] if len(filled) == 1 else np.concatenate([NO_ROWS, *filled], axis=1)


def as_rows(triples: Triples, terms: Terms) -> Rows:
    return stacked([rows_of(s, terms.of_name(name), o) for name, s, o in triples.by_predicate()])


def as_triples(rows: Rows, terms: Terms) -> Triples:
    rows, triples = rows[:GRAPH].take(np.argsort(rows[PREDICATE]), axis=1), Triples()
    starts = [*run_starts(rows[PREDICATE]).tolist(), rows.shape[1]]
    for start, end in zip(starts, starts[1:], strict=False):
        triples.add(
            terms.name(rows.item(PREDICATE, start)), rows[SUBJECT, start:end], rows[OBJECT, start:end]
        )
    return triples


@dataclass(frozen=True, eq=False)
class Table:
    """Has a row for each quad that was read, so a quad that was read twice has two.

    An edit gives a new table, which shares the columns and the indexes of this one. So it costs in proportion
    to the edit, and to take it back is to keep the old table.
    """

    terms: Terms
    _settled: Rows
    files: Sequence[str] = ()
    _gone: Column = field(default_factory=NO_NODES.copy)
    """The settled rows that were removed, in order."""
    _added: Rows = field(default_factory=NO_ROWS.copy)
    _indexes: dict[int, Column] = field(default_factory=dict)
    """For a column, each settled row's term above the row's number, sorted."""

    def __len__(self) -> int:
        return self._settled.shape[1] - len(self._gone) + self._added.shape[1]

    def rows(self) -> Rows:
        return stacked(
            [np.delete(self._settled, self._gone, axis=1) if len(self._gone) else self._settled, self._added]
        )

    def having(self, column: int, numbers: Column) -> Rows:
        """Gives the rows that have one of these distinct terms in the column."""
        found = self._settled.take(self._positions(column, numbers), axis=1)
        if not self._added.size:
            return found
        return stacked([found, self._added.compress(_among(self._added[column], numbers), axis=1)])

    def between(self, pairs: Column) -> Rows:
        """Gives the rows whose subject and object are one of these packed pairs, which are sorted."""
        found = self._settled.take(self._positions_between(pairs), axis=1)
        return stacked([found, self._added.compress(_is_between(self._added, pairs), axis=1)])

    def matching(self, wanted: Rows) -> Rows:
        """Gives the rows that have one of the wanted triples."""
        found = self.between(_pairs_of(wanted))
        return found.compress(are_among(found, wanted), axis=1)

    def edited(self, added: Rows, removed: Rows) -> "Table":
        """Gives the table without any row of the `removed` triples, and then with the `added` rows."""
        gone, kept = self._gone, self._added
        if removed.size:
            positions = self._positions_between(pairs := _pairs_of(removed))
            positions = np.sort(positions[are_among(self._settled.take(positions, axis=1), removed)])
            gone = np.insert(gone, np.searchsorted(gone, positions), positions)
            if len(near := np.flatnonzero(_is_between(kept, pairs))):
                kept = np.delete(kept, near[are_among(kept.take(near, axis=1), removed)], axis=1)
        table = replace(self, _gone=gone, _added=stacked([kept, added]))
        if len(gone) + table._added.shape[1] > _FEW_EDITS + self._settled.shape[1] // 128:
            return Table(self.terms, table.rows(), self.files)
        return table

    def with_only_its_terms(self) -> "Table":
        """Gives the table over new terms, which are just those that it uses."""
        rows = self.rows().copy()
        terms, new = self.terms.in_text_order(distinct(rows[:FILE].ravel()))
        rows[:FILE] = new[rows[:FILE]]
        return Table(terms, rows, self.files)

    def quads(self, rows: Rows) -> list[ox.Quad]:
        used = [number for number in distinct(rows[:FILE].ravel()).tolist() if number != DEFAULT_GRAPH]
        term: dict[int, Any] = dict(zip(used, self.terms.rdf_terms(used), strict=True))
        term[DEFAULT_GRAPH] = ox.DefaultGraph()
        return [ox.Quad(*map(term.__getitem__, row)) for row in rows[:FILE].T.tolist()]

    def index(self, column: int) -> Column:
        if column not in self._indexes:
            keys = pack(self._settled[column], np.arange(self._settled.shape[1]))
            keys.sort()
            self._indexes[column] = keys
        return self._indexes[column]

    def _runs(self, column: int, numbers: Column) -> tuple[Column, Column]:
        index, lowest = self.index(column), numbers.astype(np.int64) << 32
        starts = index.searchsorted(lowest)
        return starts, index.searchsorted(lowest + (1 << 32)) - starts

    def _positions(self, column: int, numbers: Column) -> Column:
        starts, lengths = self._runs(column, numbers)
        places = slice(starts[0], starts[0] + lengths[0]) if len(starts) == 1 else spans(starts, lengths)[1]
        positions = self.index(column)[places].astype(np.int32)
        return positions[~is_in(positions, self._gone)] if len(self._gone) else positions

    def _positions_between(self, pairs: Column) -> Column:
        """Looks for each pair from the end that has fewer rows, since the other may be a hub or a class."""
        subjects, objects = pairs >> 32, pairs.astype(np.int32)
        by_subject = self._runs(SUBJECT, subjects)[1] <= self._runs(OBJECT, objects)[1]
        sides = (SUBJECT, subjects[by_subject]), (OBJECT, objects[~by_subject])
        found = distinct(joined(self._positions(end, distinct(ends)) for end, ends in sides if len(ends)))
        return found[is_in(pack(self._settled[SUBJECT][found], self._settled[OBJECT][found]), pairs)]


def are_among(rows: Rows, others: Rows, width: int = GRAPH) -> Mask:
    """Marks the rows whose triple is that of one of the others, or whose quad is if the `width` is four."""
    known = set(zip(*others[:width].tolist(), strict=True))
    return np.fromiter(map(known.__contains__, zip(*rows[:width].tolist(), strict=True)), bool, rows.shape[1])


def _pairs_of(rows: Rows) -> Column:
    return distinct(pack(rows[SUBJECT], rows[OBJECT]))


def _among(column: Column, numbers: Column) -> Mask:
    if len(numbers) > 8:
        return np.isin(column, numbers)
    found = np.zeros(len(column), bool)
    for number in numbers.tolist():
        found |= column == number
    return found


def _is_between(rows: Rows, pairs: Column) -> Mask:
    found = _among(rows[SUBJECT], distinct(pairs >> 32))
    found[found] = is_in(pack(rows[SUBJECT][found], rows[OBJECT][found]), pairs)
    return found
