"""The graphs that make up a query's default graph, and which triples may be in several of them."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from rdfreason.columns.arrays import ranks_among_equals
from rdfreason.columns.terms import Terms
from rdfreason.reading.owl.vocabulary import TYPE
from rdfreason.sources.store.change import Part
from rdfreason.sources.store.graphs import GraphName
from rdfreason.sources.store.query_text import Pattern
from rdfreason.sources.tables.table import GRAPH, OBJECT, PREDICATE, Rows

Topic = tuple[str, str | None]
"""A predicate, and for `rdf:type` the class."""


@dataclass(frozen=True, eq=False)
class Merge:
    """It may list too many `graphs` and too many topics as `doubled`, and is then still right."""

    graphs: list[GraphName]
    doubled: frozenset[Topic]
    leaves_out_relations: bool
    """Whether the store has a graph of relations, whose triples no pattern can tell from facts."""

    def __or__(self, other: "Merge") -> "Merge":
        graphs = list(dict.fromkeys([*self.graphs, *other.graphs]))
        return replace(self, graphs=graphs, doubled=self.doubled | other.doubled)

    def may_double(self, pattern: Pattern) -> bool:
        _, predicate, target = pattern
        return any(
            (predicate is None or predicate.value == name)
            and (not kind or not target or target.value == kind)
            for name, kind in self.doubled
        )


def surplus(rows: Rows, terms: Terms) -> Counter[Topic]:
    """Counts the rows whose triple an earlier one has too."""
    if rows.shape[1] < 2 or (rows[GRAPH] == rows[GRAPH, 0]).all():
        return Counter()
    return Counter(_topics(rows.compress(ranks_among_equals(*rows[:GRAPH]) > 0, axis=1), terms))


def topics_of(parts: Iterable[Part]) -> set[Topic]:
    return {topic for part in parts for topic in _topics(part.rows(), part.terms)}


def _topics(rows: Rows, terms: Terms) -> Iterator[Topic]:
    for predicate, target in zip(rows[PREDICATE].tolist(), rows[OBJECT].tolist(), strict=True):
        name = terms.name(predicate)
        yield name, terms.name(target) if name == TYPE else None
