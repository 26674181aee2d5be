"""Which other triples of the ontology files are facts about individuals, and which are annotations."""

from collections.abc import Callable, Mapping, Set
from functools import cache

from rdfreason.model.axioms import (
    EquivalentProperties,
    SubPropertyOf,
    signature,
)
from rdfreason.model.concepts import Role
from rdfreason.model.hierarchy import RoleHierarchy, reachable
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.full import Links
from rdfreason.reading.owl.graph import OntologyGraph, Triple
from rdfreason.reading.owl.ontology import Ontology


def collect_facts(
    ontology: Ontology, others: Mapping[Triple, str], hierarchy: RoleHierarchy, used: Set[str]
) -> None:
    """Sets the ontology's facts and declarations. `used` are the names that its axioms have.

    An undeclared predicate on a class, a property, a rule or a header is taken for an annotation.
    """
    graph, named = ontology.graph, ontology.classes | ontology.properties
    heads = (value for _, _, value in graph.having(*v.LOGICAL))
    cells = set(
        reachable(heads, lambda node: graph.objects(node, v.REST)) if {v.FIRST, v.REST} & used else ()
    )
    is_premise = _premise_test(ontology, hierarchy)

    @cache
    def is_schema(node: str) -> bool:
        types = graph.types(node)
        if any(not v.is_built_in(str(kind)) or kind in v.ANY_INDIVIDUAL for kind in types):
            return False
        is_typed = any(kind in v.SCHEMA_TYPES or str(kind).startswith(v.SWRL) for kind in types)
        return is_typed or node in named or not v.LOGICAL.isdisjoint(graph.about(node))

    for triple in graph.having(v.TYPE) if not used.isdisjoint(v.TRAITS) else ():
        if triple[2] in v.TRAITS and triple not in graph.stored:
            ontology.declarations[triple] = graph.sources[triple]
    # Such a property makes its triples axioms, so they count on classes and properties too.
    leading_to_words = Links(ontology.statements).leading_to(v.WORDS_OF_STAND_INS.keys() & used)
    idle_types, idle_predicates = v.SCHEMA_TYPES - used, (v.ANNOTATIONS | v.BOOKKEEPING) - used

    for triple, source in others.items():
        subject, predicate, value = triple
        if predicate in idle_predicates or (predicate == v.TYPE and value in idle_types):
            continue
        if triple in graph.stored or (predicate in (v.FIRST, v.REST) and subject in cells):
            continue
        if predicate == v.TYPE and isinstance(value, str):
            if not v.is_built_in(value):
                ontology.facts[triple] = source
            elif (
                value in v.ANY_INDIVIDUAL or value in used or (value == v.RESOURCE and not is_schema(subject))
            ):
                ontology.declarations[triple] = source
        elif predicate == v.DIFFERENT_FROM or (predicate in (v.FIRST, v.REST) and predicate in used):
            ontology.declarations[triple] = source
        elif predicate == v.SAME_AS:
            is_fact = isinstance(value, str) and value != subject
            (ontology.facts if is_fact else ontology.declarations)[triple] = source
        elif v.is_built_in(predicate) and predicate not in used:
            if predicate.startswith(v.OWL + "bottom"):
                ontology.declarations[triple] = source
        elif ontology.sorts.is_annotation(predicate) or predicate == v.RULE_ENABLED:
            if predicate in leading_to_words or (is_premise(predicate) and not is_schema(subject)):
                ontology.declarations[triple] = source
        elif not is_schema(subject) or (predicate in ontology.properties and not _is_note(graph, subject)):
            ontology.facts[triple] = source


def _is_note(graph: OntologyGraph, node: str) -> bool:
    """Says whether a node only carries the annotations of an axiom, whatever their properties are."""
    return v.is_blank(node) and v.OWL + "annotatedSource" in graph.about(node)


def _premise_test(ontology: Ontology, hierarchy: RoleHierarchy) -> Callable[[str], bool]:
    """Gives a test of whether an annotation property, or one above it, is also used as an ordinary one."""
    axioms = (axiom for statement in ontology.statements for axiom in statement.axioms)

    @cache
    def logical() -> set[str]:
        return {
            n for a in axioms if not isinstance(a, SubPropertyOf | EquivalentProperties) for n in signature(a)
        }

    @cache
    def is_premise(name: str) -> bool:
        above = hierarchy.above(Role(name), Role(name, data=True))
        return any(role.name in logical() or ontology.sorts.declared.get(role.name) for role in above)

    return is_premise
