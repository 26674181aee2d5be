"""An ontology and its data as one value. To add to it or take from it gives another."""

from collections.abc import Sequence, Set
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rdfreason.columns.arrays import Column, distinct, joined
from rdfreason.columns.terms import SOMETHING, Terms
from rdfreason.columns.triples import Row, Triples, numbered
from rdfreason.interpreter import without_collection
from rdfreason.model.axioms import basic_names, parts_of
from rdfreason.model.concepts import BOTTOM_DATA_ROLE, BOTTOM_ROLE, Class, Role
from rdfreason.model.nodes import Triple
from rdfreason.progress import begin
from rdfreason.reading.given_files import Files
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.full import stand_ins_read
from rdfreason.reading.owl.ontology import Ontology, Statement, axioms_of
from rdfreason.reasoner.conclusions import CONCLUDED, Conclusions, under_their_words, without_stand_ins
from rdfreason.reasoner.gathering.names import NameResolver
from rdfreason.reasoner.gathering.ontology import with_axioms, with_question
from rdfreason.reasoner.inference.compiled_axioms import CompiledAxioms
from rdfreason.reasoner.modules import Module, Workshop
from rdfreason.reasoner.shortcuts.individuals import individuals_in, named_as_schema
from rdfreason.reasoner.shortcuts.premises import Premises, premises_of
from rdfreason.reasoner.shortcuts.sharing import Equalities
from rdfreason.reasoner.shortcuts.usage import Usage, constants_of
from rdfreason.reasoner.shortcuts.wanted import Wanted, wanted_among
from rdfreason.sources.source import Source, Survey

_ALWAYS_READ = {v.SAME_AS, v.DIFFERENT_FROM, BOTTOM_ROLE.name, BOTTOM_DATA_ROLE.name}


@dataclass(frozen=True)
class SetAside:
    """The triples and the assertions of conflicts, without which the rest is consistent."""

    triples: Triples = field(default_factory=Triples)
    statements: tuple[Statement, ...] = ()


class Filed(NamedTuple):
    """The triples about individuals that the ontology's files have."""

    files: dict[Row, str]
    facts: Triples
    declarations: Triples
    """Those that can be premises, but are no facts to publish."""
    vocabulary: Set[str]


class Needs(NamedTuple):
    """The classes and properties whose triples the axioms can use, and those whose subjects are enough."""

    classes: Set[str]
    predicates: Set[str]
    subjects_of: Set[str]


@dataclass(frozen=True, eq=False)
class KnowledgeBase:
    files: Files
    stated: Ontology
    source: Source
    workshop: Workshop
    has_store: bool = False
    needs_data: bool = True
    """Whether a store with no data deserves a warning."""
    conclusions: Conclusions = field(default_factory=Conclusions)
    set_aside: SetAside = field(default_factory=SetAside)
    asked: Set[str] = frozenset()
    """The classes and properties of which an engine is to see all triples, whatever the shortcuts."""

    @property
    def terms(self) -> Terms:
        return self.source.terms

    @property
    def survey(self) -> Survey:
        return self.source.survey

    @cached_property
    def names(self) -> NameResolver:
        return NameResolver(
            self.stated.graph, self.stated.prefixes, self.stated.declared_prefixes, self.source
        )

    def assuming(self, definitions: Sequence[Triple]) -> "KnowledgeBase":
        """Gives it with the axioms that define the fresh classes of a question."""
        stated = with_question(self.stated, definitions, self.source)
        return replace(self, stated=stated, workshop=self.workshop.for_questions)

    def stating(self, *statements: Statement) -> "KnowledgeBase":
        """Gives it with statements about fresh names, which no file has and no triple spells out."""
        ontology, parts = self.ontology, [part for axiom in axioms_of(statements) for part in parts_of(axiom)]
        stated = replace(
            ontology,
            statements=[*ontology.statements, *statements],
            classes=ontology.classes | {part.name for part in parts if isinstance(part, Class)},
            properties=ontology.properties | {part.name for part in parts if isinstance(part, Role)},
        )
        return replace(self, stated=stated)

    def asking_about(self, names: Set[str], apart: bool = False) -> "KnowledgeBase":
        """What is compiled for a question is kept `apart` from what the data needs."""
        workshop = self.workshop.for_questions if apart else self.workshop
        return replace(self, asked=self.asked | names, workshop=workshop)

    def concluding(self, found: Conclusions) -> "KnowledgeBase":
        return replace(self, conclusions=self.conclusions | found)

    def without(self, more: SetAside) -> "KnowledgeBase":
        """Gives it without those too, and without its conclusions, some of which may rest on them."""
        triples = self.set_aside.triples | more.triples | under_their_words(more.triples)
        set_aside = SetAside(triples, self.set_aside.statements + more.statements)
        return replace(self, set_aside=set_aside, conclusions=Conclusions())

    def from_scratch(self) -> "KnowledgeBase":
        """Gives it with nothing that was made for other data."""
        return replace(self, workshop=Workshop(self.workshop.method, self.workshop.whole))

    @cached_property
    def ontology(self) -> Ontology:
        """Gives the stated one with the axioms that OWL Full has concluded."""
        if not (axioms := sorted(self.conclusions.axioms - self.stated.graph.sources.keys(), key=str)):
            return self.stated
        return with_axioms(self.stated, axioms, CONCLUDED, self.source)

    @cached_property
    def statements(self) -> Sequence[Statement]:
        dropped, statements = set(self.set_aside.statements), self.ontology.statements
        return [statement for statement in statements if statement not in dropped] if dropped else statements

    @cached_property
    def filed(self) -> Filed:
        ontology = self.ontology

        def make() -> Filed:
            files = ontology.facts | ontology.declarations
            rows = numbered(files, self.terms)
            declarations = Triples.of_rows(rows[len(ontology.facts) :])
            names = {str(value) if predicate == v.TYPE else predicate for _, predicate, value in files}
            by_row = dict(zip(rows, files.values(), strict=True))
            return Filed(by_row, Triples.of_rows(rows) - declarations, declarations, names)

        return self.workshop.made("filed", (self.terms, ontology.facts, ontology.declarations), make)

    @cached_property
    def constants(self) -> Set[str]:
        """Gives the individuals that the axioms name."""

        def make() -> Set[str]:
            axioms = (
                a for statement in self.ontology.statements for a in statement.axioms if not basic_names(a)
            )
            return {c for axiom in axioms for c in constants_of(axiom) if isinstance(c, str)}

        return self.workshop.made("constants", (self.ontology.statements,), make)

    @cached_property
    def vocabulary(self) -> Set[str]:
        """Gives the classes and properties that have a triple, or are to be taken as if they had."""
        return self.vocabulary_with(self.survey)

    def vocabulary_with(self, survey: Survey) -> Set[str]:
        return self._named | survey.predicates | survey.classes

    @cached_property
    def module(self) -> Module:
        with without_collection():
            return self.workshop.module(self.ontology, self.statements, self.vocabulary, self.asked)

    @property
    def usage(self) -> Usage:
        return self.module.usage

    @cached_property
    def needs(self) -> Needs:
        usage, properties = self.usage, {role.name for role in self.usage.roles}
        # A triple that is set aside can be left out only if its object is known.
        whole = properties if len(self.set_aside.triples) else set(filter(usage.needs_objects, properties))
        whole = (whole | self._named | _ALWAYS_READ) - {v.TYPE}
        return Needs(usage.classes | self._named - v.ANY_INDIVIDUAL, whole, properties - whole)

    @cached_property
    def stored(self) -> Triples:
        """Gives what the axioms can use of the data. That has each stored triple that can be inferred."""
        with without_collection():
            return self.source.read(*self.needs)

    def triples(self, also: Set[str] = frozenset()) -> Triples:
        """Gives the triples to reason on, and all triples of the classes and properties in `also`."""
        stored = self.stored
        if also := also - {v.TYPE}:
            stored = stored.where(lambda name, _, objects: (objects != SOMETHING) | (name not in also))
            stored |= self.source.read(also, also)
        filed = self.filed
        return (
            stored | filed.facts | filed.declarations | self.conclusions.premises
        ) - self.set_aside.triples

    def posed(self, with_objects: bool = False) -> tuple[CompiledAxioms, Premises]:
        """Gives the axioms compiled, and their premises. `with_objects`, each premise is a whole triple."""
        begin("read data")
        triples = self.triples(self.needs.subjects_of if with_objects else frozenset())
        premises = premises_of(triples, self.usage, self.terms)
        begin("compile")
        compiled = self.module.compiled_for(premises, self.workshop.method)
        if compiled.touches_everyone:
            begin("read data")
            premises.individuals.append(self.everyone)
            triples.add(v.TYPE, self.everyone, self.terms.of_name(v.THING))
        return compiled, premises

    @cached_property
    def everyone(self) -> Column:
        """Gives each individual of which anything at all is said."""
        everything = self.source.read_all() | self.triples()
        found = individuals_in(
            everything, self.ontology, named_as_schema(everything, self.ontology, self.terms), self.terms
        )
        return distinct(
            joined([found, np.array([*map(self.terms.of_name, sorted(self.constants))], np.int32)])
        )

    def new_facts(self, inferred: Triples, equalities: Equalities, wanted: Wanted) -> Triples:
        """Gives the entailed facts that the source graphs do not hold: the `wanted`, and perhaps others."""
        entailed = (
            without_stand_ins(inferred) | self.conclusions.facts | (self.filed.facts - self.set_aside.triples)
        )
        stored = self.stored
        if len(equalities.individuals):
            stored = stored | self.source.read_around(equalities.individuals)
            known = wanted_among(entailed | (stored - self.set_aside.triples), wanted, self.terms)
            entailed.update(equalities.shared(known, self.terms))
        return entailed - stored - self.filed.declarations

    @cached_property
    def _named(self) -> Set[str]:
        concluded = self.conclusions.premises.vocabulary(self.terms)
        return self.filed.vocabulary | self.asked | concluded | stand_ins_read(self.ontology)
