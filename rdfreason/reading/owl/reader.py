"""Reads a graph as an ontology."""

import re
from collections.abc import Iterator, Sequence
from itertools import starmap

from rdfreason.errors import InputError
from rdfreason.model.axioms import (
    Axiom,
    PropertyChain,
    RoleAtom,
    Rule,
    SubClassOf,
    Unsupported,
    basic_names,
    parts_of,
)
from rdfreason.model.boolean_roles import boolean_role_faults
from rdfreason.model.concepts import Class, Literal, Role
from rdfreason.model.hierarchy import RoleHierarchy, reachable
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.axioms import AxiomReader
from rdfreason.reading.owl.drafts import REIFYING, axiom_described
from rdfreason.reading.owl.facts import collect_facts
from rdfreason.reading.owl.full import with_their_gaps
from rdfreason.reading.owl.graph import MalformedError, Node, OntologyGraph, Triple
from rdfreason.reading.owl.obo_relations import split_relations
from rdfreason.reading.owl.ontology import Ontology, Statement
from rdfreason.reading.owl.sorts import Sampler, Sorts
from rdfreason.reading.owl.spelling import misspelling

_NEEDED_PARTS: dict[Node, str] = {
    v.OWL + "AllDisjointClasses": v.OWL + "members",
    v.OWL + "AllDisjointProperties": v.OWL + "members",
    v.OWL + "NegativePropertyAssertion": v.OWL + "sourceIndividual",
}
_OF_EXPRESSIONS = v.CONSTRUCTORS | v.names(v.OWL, "onProperty onClass onDataRange")
_DOMAIN_AND_RANGE = v.names(v.RDFS, "domain range")
_EQUIVALENCES = v.names(v.OWL, "equivalentClass equivalentProperty sameAs")
_OPPOSITIONS = v.names(v.OWL, "differentFrom disjointWith propertyDisjointWith inverseOf")
_CLASSES_OF_OWL = set(filter(v.is_reserved, {*v.SCHEMA_TYPES, *v.ANY_INDIVIDUAL, v.RESOURCE}))
_TRUISMS = {
    (v.EQUIVALENT_CLASS, v.SUB_PROPERTY, v.SUB_CLASS),
    (v.OWL + "equivalentProperty", v.SUB_PROPERTY, v.SUB_PROPERTY),
    *((word, v.TYPE, v.OWL + "TransitiveProperty") for word in (*_EQUIVALENCES, v.SUB_CLASS, v.SUB_PROPERTY)),
    *((word, v.TYPE, v.OWL + "SymmetricProperty") for word in _EQUIVALENCES | _OPPOSITIONS),
    (v.DIFFERENT_FROM, v.TYPE, v.OWL + "IrreflexiveProperty"),
}
_AXIOM_WORDS = v.CLASS_AXIOMS | v.PROPERTY_AXIOMS
_BEARING_ON_FACTS = _AXIOM_WORDS | {v.TYPE, v.SAME_AS, v.DIFFERENT_FROM}


def read_ontology(graph: OntologyGraph, sample: Sampler) -> Ontology:
    ontology = Ontology(graph, Sorts(graph, sample))
    others = _read_statements(graph, ontology)
    while unforeseen := [r for r in _concluded_roles(ontology) if r.data not in ontology.sorts.of(r.name)]:
        # Their domains and superproperties must hold for this sort too.
        for role in unforeseen:
            ontology.sorts.allow([role.name], role.data)
        _read_statements(graph, ontology)
    _complete(ontology, others, _collect_names(ontology), RoleHierarchy(_beyond_inclusions(ontology)))
    return ontology


def _complete(
    ontology: Ontology, others: dict[Triple, str], used: set[str], hierarchy: RoleHierarchy
) -> None:
    """Checks the statements, and adds the facts and the warnings."""
    graph = ontology.graph
    for statement in ontology.statements if graph.predicates() & v.ROLE_CONSTRUCTORS else ():
        for cause in (cause for axiom in statement.axioms for cause in boolean_role_faults(axiom, hierarchy)):
            raise InputError(f"{statement.source}: {cause}, in: {statement.text()[:200]}")
    ontology.statements = with_their_gaps(ontology.statements, used)
    collect_facts(ontology, others, hierarchy, used)
    for (subject, predicate, _), source in graph.with_triple_terms.items():
        if predicate in ontology.properties and not ontology.sorts.is_annotation(predicate):
            text = f"{graph.text(subject)} {graph.text(predicate)} <<( … )>>"
            reason = "a triple term in an ontology file is not read; load that triple as data"
            ontology.statements.append(Statement((Unsupported(text, reason),), source))
    slips = [*_slips(graph), *split_relations(graph, ontology.properties)]
    ontology.warnings = list(dict.fromkeys([*ontology.warnings, *slips]))


def read_question(ontology: Ontology, triples: Sequence[Triple], source: str) -> Ontology:
    """Reads a few further axioms by themselves. Their names have the sorts that the ontology gives them."""
    question = _on_top_of(ontology, triples, source)
    _read_statements(question.graph, question)
    _collect_names(question)
    return question


def read_beside(ontology: Ontology, triples: Sequence[Triple], source: str) -> Ontology:
    """Reads a whole file as a question is read, and with its facts."""
    file = _on_top_of(ontology, triples, source)
    file.sorts = file.sorts.with_new_names(file.graph, ontology.graph)
    others, used = _read_statements(file.graph, file), _collect_names(file)
    file.classes |= ontology.classes
    file.properties |= ontology.properties
    _complete(file, others, used, RoleHierarchy(_beyond_inclusions(ontology)))
    return file


def _on_top_of(ontology: Ontology, triples: Sequence[Triple], source: str) -> Ontology:
    (own := OntologyGraph()).add_triples(triples, source)
    graph = own.on_top_of(ontology.graph)
    return Ontology(graph, ontology.sorts.reading(graph, own))


def _read_statements(graph: OntologyGraph, ontology: Ontology) -> dict[Triple, str]:
    """Sets the ontology's statements, and gives the triples that are no part of any axiom."""
    reader = AxiomReader(graph, ontology.sorts)
    statements: dict[tuple[Axiom, ...], str] = {}
    others = {}
    axiom_types = set(filter(_is_axiom_type, {kind for _, _, kind in graph.having(v.TYPE)}))
    unknown = set(filter(_is_unknown_keyword, graph.predicates() - v.LOGICAL))
    for triple, source in graph.sources.items():
        subject, predicate, value = triple
        if predicate in _OF_EXPRESSIONS and subject.startswith("_:"):
            continue  # It is read with the axiom that uses the expression.
        if predicate in v.LOGICAL or (predicate == v.TYPE and value in axiom_types):
            axioms = _axioms(triple, triple, reader, ontology)
        elif predicate not in unknown or isinstance(value, Literal):
            others[triple] = source
            continue
        elif predicate in REIFYING and (meant := _reified(subject, ontology)):
            axioms = _axioms(meant, triple, reader, ontology) if meant[1] in _AXIOM_WORDS else []
        else:
            axioms = [reader.unsupported(triple, f"{graph.text(predicate)} is not a word of OWL 2")]
        if axioms:
            statements.setdefault(tuple(axioms), source)
    ontology.statements = list(starmap(Statement, statements.items()))
    return others


def _axioms(meant: Triple, written: Triple, reader: AxiomReader, ontology: Ontology) -> list[Axiom]:
    try:
        return [] if _has_no_logic(meant, ontology, ontology.graph.sources[written]) else reader.axioms(meant)
    except MalformedError as error:
        raise ontology.graph.error(written, error) from None


def _reified(node: str, ontology: Ontology) -> Triple | None:
    """Gives the triple that the node describes, unless that is a fact which would be lost."""
    graph, meant = ontology.graph, axiom_described(ontology.graph.about(node))
    if meant and (
        meant[1] in _AXIOM_WORDS or meant in graph.sources or ontology.sorts.is_annotation(meant[1])
    ):
        return meant
    return None


def _beyond_inclusions(ontology: Ontology) -> list[Axiom]:
    return [a for statement in ontology.statements for a in statement.axioms if type(a) is not SubClassOf]


def _concluded_roles(ontology: Ontology) -> Iterator[Role]:
    for axiom in _beyond_inclusions(ontology):
        match axiom:
            case PropertyChain(_, Role() as role):
                yield role
            case Rule(_, head):
                yield from (a.role for a in head if isinstance(a, RoleAtom) and isinstance(a.role, Role))


def _slips(graph: OntologyGraph) -> Iterator[str]:
    typings = list(graph.having(v.TYPE))
    for triple in (triple for triple in typings if triple[2] in _NEEDED_PARTS):
        subject, _, kind = triple
        if (part := _NEEDED_PARTS[kind]) not in graph.about(subject):
            source = graph.sources[triple]
            yield f"{source}: an owl:{graph.text(kind)} has no owl:{graph.text(part)}, and is ignored"
    for word in sorted({*graph.predicates(), *(kind for _, _, kind in typings)}, key=str):
        if warning := misspelling(str(word)):
            uses = (*graph.having(str(word)), *(triple for triple in typings if triple[2] == word))
            yield from [f"{graph.sources[use]}: {warning}" for use in uses if use not in graph.stored][-1:]
    yield from _misspelt_operands(graph)


def _misspelt_operands(graph: OntologyGraph) -> Iterator[str]:
    """Gives a warning for each misspelt word, such as a datatype, that stands in an axiom."""
    facets = (name for name in graph.predicates() if name.startswith(v.XSD))
    uses: dict[str, Triple] = {}
    for triple in graph.having(*sorted({*v.LOGICAL, v.FIRST, *facets})):
        for end in triple[0], triple[2]:
            if "//www.w3.org/" in (name := end.datatype if isinstance(end, Literal) else end):
                uses[name] = triple
    yield from (f"{graph.sources[uses[n]]}: {warning}" for n in sorted(uses) if (warning := misspelling(n)))


def _is_axiom_type(value: object) -> bool:
    return value in v.TRAITS or value == v.NOTHING or v.is_blank(value)


def _is_unknown_keyword(predicate: str) -> bool:
    known = predicate in (v.TYPE, v.SAME_AS, v.DIFFERENT_FROM) or predicate in v.BOOKKEEPING
    return v.is_reserved(predicate) and not known


def _has_no_logic(triple: Triple, ontology: Ontology, source: str) -> bool:
    """Says whether the triple is to give no axiom, and warns where its author may have expected one."""
    subject, predicate, value = triple
    if v.is_built_in(subject) and isinstance(value, str) and v.is_built_in(value):
        return _only_describes_the_vocabulary(subject, predicate, value, ontology.graph)
    if predicate in _DOMAIN_AND_RANGE and ontology.sorts.is_annotation(subject):
        if not v.is_built_in(str(value)) and not isinstance(value, Literal):
            ontology.warnings.append(
                f"{source}: <{subject}> is an annotation property, so its domain and range give no facts"
            )
        return True
    if predicate == v.SUB_PROPERTY and value in _CLASSES_OF_OWL:
        # Any axiom that could read its triples is reported in its own right.
        ontology.warnings.append(f"{source}: <{value}> is a class, so nothing follows for its subproperties")
        return True
    if value == v.NIL and predicate == v.OWL + "hasKey":
        ontology.warnings.append(f"{source}: a key with no property is ignored")
        return True
    return False


def _only_describes_the_vocabulary(subject: str, predicate: str, value: str, graph: OntologyGraph) -> bool:
    """Says whether a triple between built-in names, as the files of RDF and OWL have them, gives no fact."""
    if (subject, predicate, value) in _TRUISMS:
        return True
    if predicate in (v.SUB_PROPERTY, v.OWL + "equivalentProperty", v.OWL + "inverseOf"):
        return False
    if value in v.TRAITS and (subject in _BEARING_ON_FACTS | v.TRAITS.keys() or not v.is_reserved(subject)):
        return False
    if subject in (v.THING, v.NOTHING) or value == v.NOTHING or re.search("#(top|bottom)", subject):
        return False
    if predicate != v.SUB_CLASS:
        return True
    # rdf:Bag ⊑ rdfs:Container matters once rdfs:Container is below a class of the user's.
    start: list[Node] = [value]
    above = reachable(start, lambda name: () if name == v.RESOURCE else graph.objects(name, v.SUB_CLASS))
    return all(v.is_built_in(str(name)) for name in above)


def _collect_names(ontology: Ontology) -> set[str]:
    """Sets the ontology's classes and properties, and gives those of them that its axioms use."""
    classes, properties = set[str](), set[str]()
    for statement in ontology.statements:
        for axiom in statement.axioms:
            for part in basic_names(axiom) or parts_of(axiom):
                if type(part) is Class:
                    classes.add(part.name)
                elif type(part) is Role:
                    properties.add(part.name)
    used = classes | properties
    for subject, _, kind in ontology.graph.having(v.TYPE):
        if kind in v.CLASS_TYPES:
            if subject not in classes and not (v.is_blank(subject) or ontology.sorts.is_data_range(subject)):
                classes.add(subject)
        elif kind in v.PROPERTY_TYPES and kind not in v.TRAITS:
            properties.add(subject)
    ontology.classes = {name for name in classes if not v.is_blank(name)} - {v.THING, v.NOTHING}
    ontology.properties = properties
    return used
