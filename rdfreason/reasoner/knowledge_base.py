"""The statements that the data can reach, and the triples that those statements can use."""

from collections.abc import Iterable, Sequence, Set

import numpy as np
import pyoxigraph as ox

from rdfreason.columns.arrays import NO_NODES, Column, distinct, joined
from rdfreason.columns.terms import SOMETHING, Terms
from rdfreason.columns.triples import Row, Triples, numbered
from rdfreason.interpreter import without_collection
from rdfreason.model.axioms import basic_names
from rdfreason.model.concepts import BOTTOM_DATA_ROLE, BOTTOM_ROLE
from rdfreason.reading.given_files import Files
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.graph import Triple
from rdfreason.reading.owl.ontology import Statement, reachable_statements
from rdfreason.reasoner.conclusions import CONCLUDED, Conclusions, under_their_words, without_stand_ins
from rdfreason.reasoner.gathering.ontology import gather_ontology, graph_label, with_axioms
from rdfreason.reasoner.inference import Inference
from rdfreason.reasoner.shortcuts.usage import Usage, constants_of
from rdfreason.report import CitedTriple
from rdfreason.sources.store.source import Source


class KnowledgeBase:
    def __init__(self, files: Files, source: Source) -> None:
        self.source, self.missing_imports = source, files.missing
        self.survey = source.survey()
        self.ontology, self.names = gather_ontology(files, source, self.survey)
        self.terms = Terms()
        self.stored = Triples()
        """What has been read. It has every stored triple that could also be inferred."""
        self.read_fully: set[str] = set()
        self.conclusions = Conclusions()
        self.withheld = Triples()
        """The triples of earlier conflicts, without which the conclusions are drawn."""
        self._as_stated = self.ontology
        self._file_of: dict[Row, str] = {}
        self._declarations = Triples()
        self._everyone = NO_NODES
        self._dropped: list[Statement] = []

    def define(self, axioms: Sequence[Triple], label: str) -> None:
        """Adds axioms before any data is read. `label` says where they come from."""
        self.ontology = self._as_stated = with_axioms(self.ontology, axioms, label, self.source)

    @without_collection()
    def read_data(self, also: Iterable[str] = (), asked: Set[str] = frozenset()) -> Usage:
        """Reads the triples that the reachable statements can use, and gives how those use them.

        `also` and `asked` are classes and properties to take as if the data had them. The engine is to see
        all triples of those that are `asked`.
        """
        ontology, survey = self.ontology, self.survey
        filed = ontology.facts | ontology.declarations
        rows = numbered(filed, self.terms)
        self._file_of = dict(zip(rows, filed.values(), strict=True))
        self._declarations = Triples.of_rows(rows[len(ontology.facts) :])
        named = {
            *also,
            *asked,
            *(str(value) if predicate == v.TYPE else predicate for _, predicate, value in filed),
        }
        named |= self.conclusions.vocabulary(self.terms)
        statements = [statement for statement in ontology.statements if statement not in self._dropped]
        usage = Usage(reachable_statements(statements, named | survey.predicates | survey.classes), asked)
        properties = {role.name for role in usage.roles}
        wanted = named | {v.SAME_AS, v.DIFFERENT_FROM, BOTTOM_ROLE.name, BOTTOM_DATA_ROLE.name}
        self.read_fully = survey.predicates & (wanted | set(filter(usage.needs_objects, properties))) - {
            v.TYPE
        }
        classes = survey.classes & (usage.classes | named - v.ANY_INDIVIDUAL)
        self.stored = self.source.read(
            self.terms, classes, self.read_fully, survey.predicates & properties - self.read_fully
        )
        return usage

    def read_also(self, names: Set[str]) -> None:
        """Reads all triples of these classes and properties."""
        classes, predicates = self.survey.classes & names, self.survey.predicates & names - self.read_fully
        self.read_fully |= predicates
        self.stored = self.stored.where(
            lambda name, _, objects: np.full(len(objects), name not in predicates)
        )
        self.stored.update(self.source.read(self.terms, classes, predicates))

    def conclude(self, found: Conclusions) -> bool:
        """Adds to the conclusions, and gives whether the reasoner has anything new to work on."""
        has_new_premises = len(found.premises - self.conclusions.premises) > 0
        self.conclusions |= found
        if axioms := sorted(found.axioms - self.ontology.graph.sources.keys(), key=str):
            self.ontology = with_axioms(self.ontology, axioms, CONCLUDED, self.source)
        return has_new_premises or bool(axioms)

    def withhold(self, triples: Triples, statements: Sequence[Statement]) -> None:
        """Forgets the conclusions, so that they can be drawn again without these."""
        self.withheld |= triples | under_their_words(triples)
        self.conclusions, self.ontology = Conclusions(), self._as_stated
        self._dropped += statements

    def read_everyone(self) -> Column:
        """Adds a triple `x a owl:Thing` for each individual that anything at all is said of."""
        everything, terms = self.source.read_all(self.terms) | self.triples(), self.terms
        found: list[Column] = []
        resources = NO_NODES
        schema = [terms.of_name(name) for name in self.ontology.classes | self.ontology.properties]
        for number, members in everything.by_object(v.TYPE):
            if (name := terms.name(number)) in v.SCHEMA_TYPES or name.startswith(v.SWRL):
                schema += members.tolist()
            elif name in v.ANY_INDIVIDUAL or not v.is_built_in(name):
                found.append(members)
            elif name == v.RESOURCE:
                resources = members
        found.append(resources[~np.isin(resources, schema)])
        for name, subjects, objects in everything.by_predicate():
            if v.links_individuals(name) and not self.ontology.sorts.is_annotation(name):
                rows = ~np.isin(subjects, schema) | (name in self.ontology.properties)
                found += subjects[rows], objects[rows & terms.are_individuals(objects)]
        axioms = (a for statement in self.ontology.statements for a in statement.axioms if not basic_names(a))
        constants = (constant for axiom in axioms for constant in constants_of(axiom))
        found.append(np.array([terms.of_name(c) for c in constants if isinstance(c, str)], np.int32))
        self._everyone = distinct(joined(found))
        return self._everyone

    def read_objects(self) -> None:
        """Reads in full the properties whose subjects were enough, and puts the terms in a stable order."""
        partial = [name for name, _, objects in self.stored.by_predicate() if objects[0] == SOMETHING]
        self.read_fully.update(partial)
        self.stored = self.stored.where(lambda _, subjects, objects: objects != SOMETHING)
        self.stored.update(self.source.read(self.terms, predicates=partial))
        new = self.terms.sort()
        self.stored, self._declarations = self.stored.renumbered(new), self._declarations.renumbered(new)
        self._file_of = {(int(new[s]), p, int(new[o])): file for (s, p, o), file in self._file_of.items()}
        self._everyone = new[self._everyone]
        self.conclusions, self.withheld = self.conclusions.renumbered(new), self.withheld.renumbered(new)

    def triples(self) -> Triples:
        triples = (self.stored | Triples.of_rows(self._file_of) | self.conclusions.premises) - self.withheld
        triples.add(v.TYPE, self._everyone, self.terms.of_name(v.THING))
        return triples

    def new_facts(self, inference: Inference, set_aside: Triples) -> Triples:
        """Gives the entailed facts that the source graphs do not hold."""
        entailed = without_stand_ins(inference.triples) | self.conclusions.facts
        entailed.update(Triples.of_rows(self._file_of) - self._declarations - set_aside)
        stored = self.stored
        if len(inference.equalities.individuals):
            stored = stored | self.source.read_around(self.terms, inference.equalities.individuals)
            entailed.update(inference.equalities.shared(entailed | (stored - set_aside), self.terms))
        return entailed - stored - self._declarations

    def cite(self, row: Row) -> CitedTriple:
        is_concluded = row in self.conclusions.premises
        subject, predicate, target = row = row[0], v.WORDS_OF_STAND_INS.get(row[1], row[1]), row[2]
        numbers = [subject, self.terms.of_name(predicate), target]
        pattern = self.terms.rdf_terms(numbers)
        quads = self.source.quads(*pattern) if isinstance(pattern[0], ox.NamedNode | ox.BlankNode) else ()
        sources = sorted({graph_label(quad.graph_name) for quad in quads})
        sources += [self._file_of[row]] if row in self._file_of else []
        if is_concluded and not sources:
            triple = (
                self.terms.name(subject),
                predicate,
                self.terms.literal(target) or self.terms.name(target),
            )
            sources = [self.ontology.graph.sources.get(triple, CONCLUDED)]
        return CitedTriple(
            self.terms.text(subject), f"<{predicate}>", self.terms.text(target), tuple(sources)
        )
