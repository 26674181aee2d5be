"""The rank of each record, by the graphs that hold it. The most trusted have the rank 0."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cache, cached_property

import pyoxigraph as ox

from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Row
from rdfreason.diagnosis.excerpt import Excerpt
from rdfreason.errors import InputError
from rdfreason.model.axioms import Axiom
from rdfreason.model.nodes import term_of
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.axioms import AxiomReader
from rdfreason.reading.owl.graph import MalformedError
from rdfreason.reading.owl.ontology import Statement
from rdfreason.reasoner.gathering.ontology import graph_label
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.sources.source import Source
from rdfreason.sources.store.graphs import GraphName
from rdfreason.sources.store.names import graph_named

Record = Row | Statement
"""What can be set aside: a triple, or an assertion in the form of an axiom."""


def trusted_graphs(names: Iterable[str], source: Source) -> list[GraphName]:
    """Refuses a graph that is not read, since a misspelt name would cost the best data its rank."""
    graphs = [ox.DefaultGraph() if name == "default" else graph_named(name) for name in names]
    for graph in graphs:
        if isinstance(graph, ox.NamedNode) and not source.has_graph(graph):
            raise InputError(f"the graph {graph} is to be trusted, but is not among those that are read")
    return list(graphs)


def is_truism(row: Row, terms: Terms) -> bool:
    return row[1] == v.TYPE and terms.name(row[2]) == v.THING


class Trust:
    """Puts the ontology's files first, then the `graphs` in their order, and all else last.

    Only the records of conflicts are looked up, so its cost does not grow with the data.
    """

    def __init__(self, graphs: Sequence[GraphName], base: KnowledgeBase, excerpt: Excerpt) -> None:
        self._base, self._excerpt, self._last = base, excerpt, len(graphs) + 1
        self._places = {graph_label(graph): graphs.index(graph) + 1 for graph in graphs}
        self._places |= {file.name: 0 for file in base.files.ontologies}
        self.rank = cache(self._rank)

    def _rank(self, record: Record) -> int:
        if isinstance(record, Statement):
            return self._best([record.source, *self._graphs_of_assertions.get(record.axioms[0], ())])
        return 0 if is_truism(record, self._excerpt.terms) else self._best(self._excerpt.cite(record).sources)

    def _best(self, places: Iterable[str]) -> int:
        return min((self._places.get(place, self._last) for place in places), default=self._last)

    @cached_property
    def _graphs_of_assertions(self) -> dict[Axiom, list[str]]:
        """A statement knows only the first graph that it was met in, so the others are looked for."""
        ontology, found = self._base.ontology, dict[Axiom, list[str]]()
        graph, reader = ontology.graph, AxiomReader(ontology.graph, ontology.sorts)
        typings = (
            triple for triple in graph.having(v.TYPE) if v.is_blank(triple[2]) or triple[2] == v.NOTHING
        )
        for root in (*typings, *graph.having(v.OWL + "sourceIndividual", *sorted(v.LIST_AXIOMS))):
            with suppress(MalformedError):
                for axiom in reader.axioms(root) if root in graph.stored else ():
                    quads = self._base.source.quads(*map(term_of, root))
                    found.setdefault(axiom, []).extend(graph_label(quad.graph_name) for quad in quads)
        return found
