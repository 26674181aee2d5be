"""Some graphs of a store as the source of a reasoner's data."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence, Set
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np
import pyoxigraph as ox

from rdfreason.columns.arrays import Column, Mask
from rdfreason.columns.triples import Triples
from rdfreason.errors import InputError
from rdfreason.model.concepts import Literal
from rdfreason.model.nodes import Triple, term_of, triple_of
from rdfreason.reading.owl.vocabulary import TYPE
from rdfreason.sources.source import Source, Survey
from rdfreason.sources.store.graphs import GraphName, Graphs
from rdfreason.sources.store.held.holdings import Holdings
from rdfreason.sources.tables.table import Table, stacked
from rdfreason.values.spaces import value_of

if TYPE_CHECKING:
    from rdfreason.reading.files.document import DataDocument


class StoreSource(Source):
    """Shows the graphs with the change that the holdings expect. `files` are those that the run was given."""

    def __init__(
        self, holdings: Holdings, graphs: Collection[GraphName], files: Sequence["DataDocument"] = ()
    ) -> None:
        super().__init__(holdings.terms)
        self.graphs, self._files = dict.fromkeys(graphs), files
        self._holdings, self._held = holdings, holdings.of(graphs)

    def graphs_with_data(self) -> list[GraphName]:
        is_empty = not self._holdings.view.has([ox.DefaultGraph()], None, None, None)
        return [graph for graph in self.graphs if not (is_empty and graph == ox.DefaultGraph())]

    def read(
        self, classes: Iterable[str] = (), predicates: Iterable[str] = (), subjects_of: Iterable[str] = ()
    ) -> Triples:
        names = set(classes), set(predicates), set(subjects_of)
        return _union(holding.read(self._holdings.view, *names) for holding in self._held)

    def read_all(self) -> Triples:
        return _union(holding.read_all(self._holdings.view) for holding in self._held)

    def as_table(self) -> Table:
        view, found = self._holdings.view, []
        for graphs in (holding.graphs for holding in self._held):
            if len(graphs) == 1:
                found.append(self._holdings.whole(*graphs).rows())
            else:
                assert not len(view.removed_from(graphs))
                found += (
                    view.before(graphs).rows(),
                    *(p.rows() for p in view.change.added if p.graph in graphs),
                )
        return Table(self.terms, stacked(found))

    def read_around(self, individuals: Column) -> Triples:
        terms = self.terms
        is_many = len(terms) > 10_000 and len(individuals) > len(terms) / 10  # One scan beats so many seeks.
        if is_many or all(holding.is_whole for holding in self._held):
            everything = self.read_all()
            is_wanted = np.zeros(len(terms), bool)
            is_wanted[individuals] = True
            return everything.where(lambda _, subjects, objects: is_wanted[subjects] | is_wanted[objects])
        scratch = ox.Store()
        for node in terms.rdf_terms(individuals.tolist()):
            found = [*self.quads(node, None, None), *self.quads(None, None, node)]
            scratch.extend(ox.Quad(*quad.triple) for quad in found)
        return Graphs(scratch, terms, [ox.DefaultGraph()]).read_all()

    def mentions(self, individuals: Column) -> Mask:
        is_read = np.zeros(len(self.terms), bool)
        for triples in (each for holding in self._held for each in (holding.triples, holding.subjects)):
            for name, subjects, objects in triples.by_predicate():
                is_read[subjects] = True
                is_read[objects] |= name != TYPE

        def is_stored(node: object) -> bool:
            links = (quad for quad in self.quads(None, None, node) if quad.predicate.value != TYPE)
            return any(True for _ in self.quads(node, None, None)) or any(True for _ in links)

        found = is_read[individuals]
        if self.survey.predicates and not all(holding.is_whole for holding in self._held):
            found[~found] = list(map(is_stored, self.terms.rdf_terms(individuals[~found].tolist())))
        return found

    def quads(self, subject: Any, predicate: Any, value: Any) -> Iterator[ox.Quad]:
        if predicate is not None and predicate.value not in self.survey.predicates:
            return iter(())
        return self._holdings.view.quads(self.graphs, subject, predicate, value)

    def object_of_sort(self, predicate: str, literal: bool) -> Any:
        found = (holding.object_of_sort(self._holdings.view, predicate, literal) for holding in self._held)
        return next((term for term in found if term is not None), None)

    def has_graph(self, graph: ox.NamedNode) -> bool:
        return graph in self.graphs

    def has_files(self) -> bool:
        return bool(self._files)

    def files_holding(self, triples: Set[Triple]) -> dict[Triple, list[str]]:
        """Reads the files again, and compares by value, since the store rewrites literals."""
        wanted = {_by_value(triple): triple for triple in triples}
        subjects, found = {term_of(triple[0]) for triple in triples}, defaultdict(list)
        for file in self._files if triples else ():
            with suppress(InputError):  # The file may have been moved since it was loaded.
                stated = {_by_value(triple_of(quad)) for quad in file.quads() if quad.subject in subjects}
                for key in stated & wanted.keys():
                    found[wanted[key]].append(file.name)
        return found

    def _survey(self) -> Survey:
        surveys = [holding.survey(self._holdings.view) for holding in self._held]
        return Survey(
            set[str]().union(*(survey.predicates for survey in surveys)),
            set[str]().union(*(survey.classes for survey in surveys)),
            sorted({node for survey in surveys for node in survey.anonymous_classes}, key=str),
        )

    def _iris(self) -> bytes:
        view, texts = self._holdings.view, []
        for holding in self._held:
            if holding.is_whole or len(view.removed_from(holding.graphs)):
                triples = holding.read_all(view)
            else:
                texts.append(view.before(holding.graphs).iris())
                triples = view.added_to(holding.graphs)
            used = triples.used_terms(self.terms)
            texts += map(self.terms.tokens.__getitem__, used[self.terms.are_individuals(used)].tolist())
        return b"\n".join(text for text in texts if not text.startswith(b"_"))


def _union(parts: Iterable[Triples]) -> Triples:
    union = Triples()
    for part in parts:
        union.update(part)
    return union


def _by_value(triple: Triple) -> tuple[str, str, object]:
    """Gives the triple with a literal's value for the literal, since the store rewrites literals."""
    subject, predicate, target = triple
    return subject, predicate, value_of(target) if isinstance(target, Literal) else target
