"""What has been read of some graphs, as columns. It reads more as it is asked, and follows each change."""

from collections.abc import Set
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyoxigraph as ox

from rdfreason.columns.arrays import distinct
from rdfreason.columns.terms import SOMETHING
from rdfreason.columns.triples import Triples
from rdfreason.reading.owl.vocabulary import TYPE
from rdfreason.sources.source import Survey
from rdfreason.sources.store.checksums import Total
from rdfreason.sources.store.graphs import GraphName, survey_of
from rdfreason.sources.store.held.view import View


@dataclass(eq=False)
class Holding:
    """Describes the union of its graphs, as the view that its methods are given shows them."""

    graphs: frozenset[GraphName]
    is_whole: bool = False
    triples: Triples = field(default_factory=Triples)
    """All triples of the `classes` and the `predicates`, or all there are if it is whole."""
    classes: set[str] = field(default_factory=set)
    predicates: set[str] = field(default_factory=set)
    subjects: Triples = field(default_factory=Triples)
    """The triples of the predicates `subjects_of`, with `SOMETHING` for their objects."""
    subjects_of: set[str] = field(default_factory=set)
    names: Survey | None = None
    lacks: set[tuple[str, bool]] = field(default_factory=set)
    """Predicates of which no object is a literal, or else of which no object is a node."""
    total: Total | None = None
    """That of a whole graph, in the form that its record has, once it has been worked out."""
    is_saved: bool = False

    def survey(self, view: View) -> Survey:
        if self.names is None:
            self.is_saved = False
            if self.is_whole:
                self.names = _names_in(self.triples, view)
            else:
                self.names = self._names_after(view.before(self.graphs).survey(), view)
        return self.names

    def read(self, view: View, classes: Set[str], predicates: Set[str], subjects_of: Set[str]) -> Triples:
        if not self.is_whole:
            self._fetch(view, classes, predicates, subjects_of)
        found = self.triples.of_names(classes, predicates, view.terms) | self.subjects.of_names(
            (), subjects_of
        )
        for name in subjects_of:
            if name not in self.subjects_of and len(keys := self.triples.keys(name)):
                found.add(name, keys.astype(np.int32), SOMETHING)
        return found

    def read_all(self, view: View) -> Triples:
        if not self.is_whole:
            self.is_whole, self.is_saved, self.subjects = True, False, Triples()
            self.classes, self.predicates, self.subjects_of = set(), set(), set()
            try:
                self.triples = self._triples_after(view.before(self.graphs).read_all(), view)
            except BaseException:
                self.is_whole, self.triples = False, Triples()
                raise
        return self.triples

    def object_of_sort(self, view: View, predicate: str, literal: bool) -> Any:
        """To find that there is none takes a scan of the predicate's triples, so that is remembered."""
        if (predicate, literal) in self.lacks or predicate not in self.survey(view).predicates:
            return None
        is_held = self.is_whole or predicate in self.predicates
        if is_held and (view.terms.are_individuals(self.triples.pairs(predicate)[1]) == literal).all():
            return None
        name, added = ox.NamedNode(predicate), view.added_to(self.graphs).pairs(predicate)[1]
        for subject, value in view.before(self.graphs).objects_of_sort(predicate, literal):
            if view.has(self.graphs, subject, name, value):
                return value
        for value in view.terms.rdf_terms(added[view.terms.are_individuals(added) != literal][:100].tolist()):
            if not isinstance(value, ox.Triple):
                return value
        self.lacks.add((predicate, literal))
        self.is_saved = False
        return None

    def follow(self, view: View) -> None:
        """Takes in the view's change. So far it has described the store without that."""
        added = view.added_to(self.graphs)
        if not len(added) and not len(view.removed_from(self.graphs)):
            return
        held = None if self.is_whole else (self.classes, self.predicates)
        self.triples = self._triples_after(self.triples, view, held)
        self.subjects = self._subjects_after(self.subjects, view, self.subjects_of)
        self.names = None if self.is_whole or self.names is None else self._names_after(self.names, view)
        for name, _, objects in added.by_predicate():
            self.lacks -= {
                (name, not is_node) for is_node in set(view.terms.are_individuals(objects).tolist())
            }
        self.total, self.is_saved = None, False

    def _fetch(self, view: View, classes: Set[str], predicates: Set[str], subjects_of: Set[str]) -> None:
        survey, before = self.survey(view), view.before(self.graphs)
        predicates = survey.predicates & predicates - self.predicates
        has_types = TYPE in self.predicates or TYPE in predicates
        classes = set() if has_types else survey.classes & classes - self.classes
        subjects_of = survey.predicates & subjects_of - self.subjects_of - self.predicates - predicates
        if classes or predicates or subjects_of:
            triples = self._triples_after(before.read(classes, predicates), view, (classes, predicates))
            subjects = self._subjects_after(before.read_subjects(subjects_of), view, subjects_of)
            self.triples, self.subjects = self.triples | triples, self.subjects | subjects
            self.classes, self.predicates = self.classes | classes, self.predicates | predicates
            self.subjects_of, self.is_saved = self.subjects_of | subjects_of, False

    def _triples_after(
        self, triples: Triples, view: View, names: tuple[Set[str], Set[str]] | None = None
    ) -> Triples:
        """`triples` are all of some classes and predicates, or of all, before the change."""
        added, removed = view.added_to(self.graphs), view.removed_from(self.graphs)
        if names:
            added, removed = (side.of_names(*names, view.terms) for side in (added, removed))
        return triples - (removed if len(self.graphs) == 1 else self._gone(removed, view)) | added

    def _subjects_after(self, subjects: Triples, view: View, names: Set[str]) -> Triples:
        added, removed = (
            _without_objects(side(self.graphs).of_names((), names))
            for side in (view.added_to, view.removed_from)
        )
        return subjects - self._gone(removed - added, view) | added

    def _gone(self, removed: Triples, view: View) -> Triples:
        """Gives those that none of the graphs has any more, with any object if theirs is `SOMETHING`."""

        def are_gone(name: str, subjects: Any, objects: Any) -> Any:
            (predicate,) = view.terms.rdf_terms([view.terms.of_name(name)])
            values = (
                [None] * len(objects) if objects[0] == SOMETHING else view.terms.rdf_terms(objects.tolist())
            )
            pairs = zip(view.terms.rdf_terms(subjects.tolist()), values, strict=True)
            return np.array([not view.has(self.graphs, s, predicate, o) for s, o in pairs], bool)

        return removed.where(are_gone)

    def _names_after(self, before: Survey, view: View) -> Survey:
        added, removed = (_names_in(side(self.graphs), view) for side in (view.added_to, view.removed_from))
        kind = ox.NamedNode(TYPE)
        predicates = (n for n in removed.predicates if not view.has(self.graphs, None, ox.NamedNode(n), None))
        classes = (n for n in removed.classes if not view.has(self.graphs, None, kind, ox.NamedNode(n)))
        anonymous = (n for n in removed.anonymous_classes if not view.has(self.graphs, None, kind, n))
        return Survey(
            before.predicates - set(predicates) | added.predicates,
            before.classes - set(classes) | added.classes,
            sorted(set(before.anonymous_classes) - set(anonymous) | set(added.anonymous_classes), key=str),
        )


def _names_in(triples: Triples, view: View) -> Survey:
    predicates = [view.terms.of_name(name) for name in triples.predicates() if len(triples.keys(name))]
    return survey_of(*map(view.terms.rdf_terms, (predicates, distinct(triples.keys(TYPE) >> 32).tolist())))


def _without_objects(triples: Triples) -> Triples:
    subjects = Triples()
    for name, column, _ in triples.by_predicate():
        subjects.add(name, column, SOMETHING)
    return subjects
