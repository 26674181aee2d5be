"""What a reasoner may ask of its data, wherever that lies."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence, Set
from functools import cached_property
from typing import Any, NamedTuple

import pyoxigraph as ox

from rdfreason.columns.arrays import Column, Mask
from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Triples
from rdfreason.model.nodes import Triple
from rdfreason.sources.tables.table import Table


class Survey(NamedTuple):
    """The names that some data uses, which are found before its triples are read."""

    predicates: Set[str]
    classes: Set[str]
    anonymous_classes: Sequence[ox.BlankNode]


class Source(ABC):
    """A set of triples that stays as it is. What it reads is by the numbers of its `terms`."""

    def __init__(self, terms: Terms) -> None:
        self.terms = terms

    @cached_property
    def survey(self) -> Survey:
        return self._survey()

    @abstractmethod
    def read(
        self, classes: Iterable[str] = (), predicates: Iterable[str] = (), subjects_of: Iterable[str] = ()
    ) -> Triples:
        """Gives the triples of these names, with `SOMETHING` for the objects of `subjects_of`."""

    @cached_property
    def iris(self) -> bytes:
        """Gives the IRI of every subject and object in angle brackets, as one text to search."""
        return self._iris()

    @abstractmethod
    def read_all(self) -> Triples: ...

    @abstractmethod
    def as_table(self) -> Table:
        """Gives all the quads, with their graphs."""

    @abstractmethod
    def read_around(self, individuals: Column) -> Triples:
        """Gives the triples that have one of the individuals at either end, and perhaps others."""

    @abstractmethod
    def mentions(self, individuals: Column) -> Mask:
        """Marks those that some triple has for its subject, or for its object other than as a class."""

    @abstractmethod
    def quads(self, subject: Any, predicate: Any, value: Any) -> Iterator[ox.Quad]: ...

    @abstractmethod
    def object_of_sort(self, predicate: str, literal: bool) -> Any:
        """Gives one object of the predicate that is a literal, or else one that is a node, or None."""

    @abstractmethod
    def has_graph(self, graph: ox.NamedNode) -> bool: ...

    @abstractmethod
    def has_files(self) -> bool: ...

    @abstractmethod
    def files_holding(self, triples: Set[Triple]) -> dict[Triple, list[str]]:
        """Gives the names of the data files that state each triple."""

    @abstractmethod
    def _survey(self) -> Survey: ...

    @abstractmethod
    def _iris(self) -> bytes: ...
