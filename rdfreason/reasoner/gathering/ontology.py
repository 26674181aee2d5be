"""Puts one ontology together from the files, the rules and the axioms in the store."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import chain, islice
from pathlib import Path

import pyoxigraph as ox

from rdfreason.columns.stored_form import as_stored
from rdfreason.interpreter import without_collection
from rdfreason.model.axioms import UniqueNames
from rdfreason.model.concepts import Literal
from rdfreason.model.hierarchy import reachable
from rdfreason.model.nodes import node_of, term_of, usable_prefixes
from rdfreason.reading.files.text import syntax_error
from rdfreason.reading.given_files import Files
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.containers import built_in_inclusions
from rdfreason.reading.owl.graph import OntologyGraph, Triple
from rdfreason.reading.owl.ontology import Ontology, Statement
from rdfreason.reading.owl.reader import read_ontology, read_question
from rdfreason.reading.owl.sorts import DATA, OBJECT
from rdfreason.reading.syntaxes.rules import parse_rules
from rdfreason.reasoner.gathering.names import NameResolver
from rdfreason.sources.source import Source
from rdfreason.sources.store.graphs import GraphName

QUESTION = "the question"
"""The file to which messages ascribe the axioms that define the fresh classes of a question."""

_READ_AS_DATA = {v.TYPE, v.SAME_AS, v.DIFFERENT_FROM, *v.BOOKKEEPING}
_LANGUAGES = (v.OWL, v.SWRL, *v.DRAFTS)
_WITH_LISTS = v.LIST_AXIOMS | v.names(
    v.OWL, "intersectionOf unionOf oneOf disjointUnionOf hasKey propertyChainAxiom withRestrictions"
)
_WITHOUT_LISTS = (v.CLASS_AXIOMS | v.PROPERTY_AXIOMS | v.RESTRICTIONS | {v.OWL + "onProperty"}) - _WITH_LISTS
"""The commonest words, whose objects are not worth looking up as lists."""
_ARGUMENTS = v.names(v.SWRL, "argument1 argument2") | {v.OWL + "hasValue"}
_FIRST, _REST, _TYPE = map(ox.NamedNode, (v.FIRST, v.REST, v.TYPE))
_SCANNED_PER_LOOKUP = 20
"""To scan so many triples of lists takes about as long as to look one up."""


class Samples:
    """The sorts of each property's objects in the files and the data. It remembers what it was asked."""

    def __init__(self, graph: OntologyGraph, source: Source, asked: Iterable[str] = ()) -> None:
        self._graph, self._source, self.given = graph, source, dict[str, set[bool]]()
        for name in asked:
            self(name)

    def __call__(self, name: str) -> set[bool]:
        if name not in self.given:
            in_files = {isinstance(value, Literal) for _, _, value in self._graph.having(name)}
            asked = (OBJECT, DATA) if name in self._source.survey.predicates else ()
            self.given[name] = in_files | {
                s for s in asked if self._source.object_of_sort(name, s) is not None
            }
        return self.given[name]


@without_collection()
def gather_ontology(files: Files, source: Source) -> Ontology:
    graph, declared = OntologyGraph(source.files_holding), dict[str, str]()
    for file in files.ontologies:
        graph.add_triples(file.triples, file.name)
        declared = usable_prefixes(file.prefixes) | declared
    prefixes = {**files.loaded_prefixes, **declared, **v.STANDARD_PREFIXES, **files.given_prefixes}
    for quad in _without_copies(list(_schema_quads(source)), files):
        graph.add([quad], graph_label(quad.graph_name), stored=True)
    of_rules, typed = list[str](), set[str]()
    for name, text in files.rules.items():
        names = NameResolver(graph, prefixes, declared, source)
        try:
            quads = parse_rules(text, Path(name).absolute().as_uri(), prefixes, names.resolve).quads
        except SyntaxError as error:
            raise syntax_error(name, error) from None
        for individual in _individuals_in_rules(quads):
            names.warn_of_namesakes(individual)
        graph.add(quads, name)
        typed |= names.looked_up
        of_rules += (f"{name}: {warning}" for warning in names.take_warnings())
    ontology = read_ontology(graph, Samples(graph, source))
    if inclusions := list(built_in_inclusions(ontology, source.survey.predicates)):
        ontology = with_axioms(ontology, inclusions, "RDF Schema", source)
    ontology.prefixes, ontology.declared_prefixes, ontology.typed_names = prefixes, declared, typed
    ontology.warnings[:0] = (warning for file in files.ontologies for warning in file.warnings)
    ontology.warnings += of_rules
    if files.unique_names:
        ontology.statements.append(Statement((UniqueNames(),), "--unique-names"))
    return ontology


def with_question(ontology: Ontology, triples: Sequence[Triple], source: Source) -> Ontology:
    """Gives the ontology with the axioms of a question, which are read by themselves where that is the same.

    It is not, if they make logic of a word of OWL or of what the files have as annotations.
    """
    question = read_question(ontology, triples, QUESTION)
    described = {name for name in question.properties if name in ontology.graph.predicates()}
    is_ordinary = described <= ontology.properties and not any(map(ontology.sorts.is_annotation, described))
    if not is_ordinary or any(map(v.is_built_in, question.classes | question.properties)):
        return with_axioms(ontology, triples, QUESTION, source)
    return replace(
        ontology,
        statements=[*ontology.statements, *question.statements],
        classes=ontology.classes | question.classes,
        properties=ontology.properties | question.properties,
    )


def with_axioms(ontology: Ontology, triples: Sequence[Triple], label: str, source: Source) -> Ontology:
    """Gives the ontology as if the store also had these triples. `label` says where they come from."""
    graph = ontology.graph.copy()
    graph.add_triples(triples, label, stored=True)
    objects = (
        value for _, predicate, value in triples if predicate in _WITH_LISTS and isinstance(value, str)
    )
    graph.add(_lists(source, map(term_of, objects)), label, stored=True)
    larger = read_ontology(graph, ontology.sorts.sample)
    larger.prefixes, larger.declared_prefixes = ontology.prefixes, ontology.declared_prefixes
    larger.warnings = list(dict.fromkeys([*ontology.warnings, *larger.warnings]))
    larger.as_stated = ontology.as_stated or ontology
    # A fact stays one when its subject turns out to be a class too.
    larger.facts, larger.declarations = (
        ontology.facts | larger.facts,
        ontology.declarations | larger.declarations,
    )
    read_from = {*graph.sources.values(), *graph.with_triple_terms.values()}
    larger.statements += (statement for statement in ontology.statements if statement.source not in read_from)
    return larger


def graph_label(graph: GraphName) -> str:
    return "the default graph" if isinstance(graph, ox.DefaultGraph) else str(graph)


def _individuals_in_rules(quads: Iterable[ox.Quad]) -> list[str]:
    """Gives the IRIs that the atoms of a rule file have as arguments, without the variables."""
    arguments = (quad.object for quad in quads if quad.predicate.value in _ARGUMENTS)
    iris = {argument.value for argument in arguments if isinstance(argument, ox.NamedNode)}
    return sorted(iri for iri in iris if not iri.startswith("urn:swrl") and not v.is_built_in(iri))


def _without_copies(stored: list[ox.Quad], files: Files) -> list[ox.Quad]:
    """Gives the stored quads that are no copies of a file's triples.

    The store rewrites literals, so such a copy could pass for a second definition.
    """
    subjects = {node_of(quad.subject) for quad in stored if isinstance(quad.object, ox.Literal)}
    triples = (t for file in files.ontologies for t in file.triples if t[0] in subjects) if subjects else ()
    originals = (ox.Quad(*map(term_of, triple)) for triple in triples if isinstance(triple[2], Literal))
    copies = {quad.triple for quad in as_stored(originals)}
    return [quad for quad in stored if quad.triple not in copies]


def is_schema_predicate(name: str) -> bool:
    return (v.is_reserved(name) and name not in _READ_AS_DATA) or name in (
        v.RULE_ENABLED,
        v.RDF + "langRange",
    )


def is_schema_class(name: str) -> bool:
    is_of_language = name in v.SCHEMA_TYPES or name.startswith(_LANGUAGES)
    return is_of_language and name not in v.ANY_INDIVIDUAL and name != v.OWL + "Axiom"


def _schema_quads(source: Source) -> Iterator[ox.Quad]:
    survey = source.survey
    predicates = sorted(filter(is_schema_predicate, survey.predicates))
    quads = [quad for name in predicates for quad in source.quads(None, ox.NamedNode(name), None)]
    yield from quads
    if v.FIRST in survey.predicates or v.REST in survey.predicates:
        yield from _lists(source, (q.object for q in quads if q.predicate.value not in _WITHOUT_LISTS))
    classes = map(ox.NamedNode, sorted(filter(is_schema_class, survey.classes)))
    for kind in [*classes, *survey.anonymous_classes]:
        yield from source.quads(None, _TYPE, kind)


def _lists(source: Source, heads: Iterable[object]) -> Iterator[ox.Quad]:
    """Gives the triples of the stored lists with these heads, and not the many that the data may have.

    A scan of all lists keeps pace with the lookups, and takes their place once it has ended.
    """
    scanned = defaultdict[tuple[object, object], list[ox.Quad]](list)
    cells = chain.from_iterable(source.quads(None, predicate, None) for predicate in (_FIRST, _REST))

    @cache
    def about(node: object, predicate: ox.NamedNode) -> list[ox.Quad]:
        for quad in (batch := list(islice(cells, _SCANNED_PER_LOOKUP))):
            scanned[quad.subject, quad.predicate].append(quad)
        if len(batch) < _SCANNED_PER_LOOKUP:
            return scanned[node, predicate]
        return [*source.quads(node, predicate, None)] if isinstance(node, ox.NamedNode | ox.BlankNode) else []

    def onward(node: object) -> list[object]:
        """Gives the next cell, and any member that may be a list itself, as a built-in's argument can."""
        members = (quad.object for quad in about(node, _FIRST) if isinstance(quad.object, ox.BlankNode))
        return [*(quad.object for quad in about(node, _REST)), *members]

    for node in reachable(heads, onward):
        yield from (*about(node, _FIRST), *about(node, _REST))
