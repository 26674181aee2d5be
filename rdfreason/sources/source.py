"""What a reasoner may ask of its data, wherever that lies."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence, Set
from functools import cached_property
from typing import Any, NamedTuple

import pyoxigraph as ox

from rdfreason.columns.arrays import Column, Mask
from rdfreason.columns.terms import SOMETHING, Terms
from rdfreason.columns.triples import Triples
from rdfreason.model.nodes import Triple
from rdfreason.reading.owl.vocabulary import TYPE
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
        self._members: dict[str, Column] = {}
        self._links: dict[tuple[str, bool], Triples] = {}
        """What has been read of each predicate, and whether that is with its objects."""

    def close(self) -> None:
        """Lets go of what it has read, and of any store."""
        self._members, self._links = {}, {}

    @cached_property
    def survey(self) -> Survey:
        return self._survey()

    def read(
        self, classes: Iterable[str] = (), predicates: Iterable[str] = (), subjects_of: Iterable[str] = ()
    ) -> Triples:
        """Gives the triples of these names, with `SOMETHING` for the objects of `subjects_of`."""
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

    @abstractmethod
    def _read_members(self, classes: Sequence[str]) -> Iterable[Column]: ...

    @abstractmethod
    def _read_links(self, links: Sequence[tuple[str, bool]]) -> Iterable[tuple[Column, Column | None]]: ...
