"""The stages that `ask` and `query --entailment` share: reason just far enough for some lookups."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pyoxigraph as ox

from rdfreason.columns.rounding import rounded
from rdfreason.columns.triples import Triples
from rdfreason.errors import InputError
from rdfreason.model.axioms import Unsupported, parts_of
from rdfreason.model.concepts import Opaque, Role
from rdfreason.model.manchester import local_name
from rdfreason.progress import begin
from rdfreason.questions.class_expressions import FRESH, Definitions, without_fresh_class
from rdfreason.questions.hierarchies import ANY_LINK, class_hierarchy, property_hierarchy
from rdfreason.questions.lookups import OF_CLASSES, OF_PROPERTIES, Lookup
from rdfreason.questions.matches import Matches, named_classes, named_properties
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.ontology import axioms_of
from rdfreason.reading.owl.sorts import DATA, OBJECT, Sorts
from rdfreason.reasoner.audit.warnings import unknown_names
from rdfreason.reasoner.citing import finish_report
from rdfreason.reasoner.classification.hierarchies import entailed_hierarchies
from rdfreason.reasoner.gathering.ontology import QUESTION
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.reasoner.reasoner import Reasoner
from rdfreason.report import Report

_EVERYTHING = FRESH + "Everything"


def matches_for(
    lookups: Sequence[Lookup], definitions: Definitions, reasoner: Reasoner, report: Report
) -> Matches | None:
    """Gives what the lookups can match, or None if the data is inconsistent and is to stay so."""
    stated = reasoner.base
    names = definitions.names() | {_name(part) for lookup in lookups for part in lookup}
    report.warnings += stated.names.take_warnings()
    report.warnings += unknown_names(stated, sorted(n for n in names if n and not n.startswith(FRESH)))
    asks_of_properties = any(lookup.predicate in OF_PROPERTIES for lookup in lookups)
    users = _classes_of_users(stated, definitions) if asks_of_properties else {}
    if definitions:
        reasoner = reasoner.over(stated.assuming(definitions.triples()))
        _require_readable(reasoner.base, stated.ontology.sorts)
    needs_hierarchy = any(lookup.predicate in (*OF_CLASSES, *OF_PROPERTIES) for lookup in lookups)
    wanted = {_name(lookup.target if lookup.predicate == v.TYPE else lookup.predicate) for lookup in lookups}
    entailment = reasoner.entailment(None if "" in wanted or needs_hierarchy else wanted).into(report)
    base, facts, found = entailment.base, entailment.facts, None
    if facts is not None:
        hierarchies = _hierarchies(lookups, users, base, facts, report) if needs_hierarchy else Triples()
        report.approximated = [
            replace(gap, axiom=without_fresh_class(gap.axiom)) if gap.file == QUESTION else gap
            for gap in report.approximated
        ]
        begin("answer")
        # Oxigraph works out the rest of a query, so it gets the values that a store would hold.
        found = Matches(base, rounded(facts, entailment.origins, base.triples, base.terms).facts, hierarchies)
    finish_report(report, base)
    return found


def _name(part: object) -> str:
    return part.value if isinstance(part, ox.NamedNode) else part if isinstance(part, str) else ""


def _classes_of_users(base: KnowledgeBase, definitions: Definitions) -> dict[str, str]:
    """Gives a fresh class for each property, which is unsatisfiable just if the property can link nothing."""
    definitions.declare_object_property(ANY_LINK)
    names = base.ontology.properties & (named_properties(base, OBJECT) ^ named_properties(base, DATA))
    return {
        name: definitions.below(definitions.ends_of(ox.NamedNode(name), objects=False)).value
        for name in sorted(names)
    }


def _require_readable(base: KnowledgeBase, sorts: Sorts) -> None:
    """Refuses a question whose class expressions were read only in part, or go against the `sorts`.

    A part that cannot be read only weakens an axiom, but it would change what a question means.
    """
    for axiom in axioms_of(s for s in base.ontology.statements if s.source == QUESTION):
        for fault in (part for part in (axiom, *parts_of(axiom)) if isinstance(part, Unsupported | Opaque)):
            raise InputError(f"cannot read the class expression {fault.text[:200]}: {fault.reason}")
        for role in (part for part in parts_of(axiom) if isinstance(part, Role)):
            if sorts.declared.get(role.name) and role.data not in sorts.of(role.name):
                cause = (
                    "an object property, so it takes a class or an individual"
                    if role.data
                    else "a data property, so it takes a datatype or a literal, and has no inverse"
                )
                raise InputError(f"cannot read the class expression: {local_name(role.name)} is {cause}")


def _hierarchies(
    lookups: Sequence[Lookup], users: Mapping[str, str], base: KnowledgeBase, facts: Triples, report: Report
) -> Triples:
    ends = (_name(end) for s, predicate, o in lookups if predicate in OF_CLASSES for end in (s, o))
    classes = named_classes(base).union(ends, [_EVERYTHING]) - {"", v.THING, v.NOTHING}
    of_objects, of_data = named_properties(base, OBJECT), named_properties(base, DATA)
    of_values = any(lookup.predicate in OF_PROPERTIES for lookup in lookups)
    between_names, unsatisfiable = entailed_hierarchies(base, facts, classes, of_values).into(report)
    hierarchies = class_hierarchy(between_names, classes, _EVERYTHING, unsatisfiable, base.terms)
    empty = {name for name, fresh in users.items() if fresh in unsatisfiable}
    report.unsatisfiable = [name for name in unsatisfiable if not name.startswith(FRESH)]
    return hierarchies | property_hierarchy(between_names, of_objects, of_data, empty, base.terms)
