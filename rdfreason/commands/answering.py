"""The stages that `ask` and `query --entailment` share: reason just far enough for some lookups."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pyoxigraph as ox

from rdfreason.columns.triples import Triples
from rdfreason.commands.hierarchies import entailed_hierarchies
from rdfreason.commands.job import Job
from rdfreason.commands.reasoning import SetAside, add_gaps, compiled, inferred
from rdfreason.errors import InputError
from rdfreason.model.axioms import Unsupported, parts_of
from rdfreason.model.concepts import Opaque, Role
from rdfreason.model.manchester import local_name
from rdfreason.progress import Run
from rdfreason.questions.class_expressions import FRESH, QUESTION, Definitions, without_fresh_class
from rdfreason.questions.hierarchies import ANY_LINK, class_hierarchy, property_hierarchy
from rdfreason.questions.lookups import OF_CLASSES, OF_PROPERTIES, Lookup
from rdfreason.questions.matches import Matcher, named_classes, named_properties
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.ontology import axioms_of
from rdfreason.reading.owl.sorts import DATA, OBJECT, Sorts
from rdfreason.reasoner.audit.data_hierarchy import data_hierarchy_gaps
from rdfreason.reasoner.audit.relevance import in_view_of
from rdfreason.reasoner.audit.warnings import unknown_names
from rdfreason.reasoner.knowledge_base import KnowledgeBase

_EVERYTHING = FRESH + "Everything"


def matcher_for(
    lookups: Sequence[Lookup], definitions: Definitions, base: KnowledgeBase, job: Job, run: Run
) -> Matcher | None:
    """Gives the matcher for the lookups, or None if the data is inconsistent and is to stay so."""
    names = definitions.names() | {_name(part) for lookup in lookups for part in lookup}
    run.report.warnings += unknown_names(base, sorted(n for n in names if n and not n.startswith(FRESH)))
    asks_of_properties = any(lookup.predicate in OF_PROPERTIES for lookup in lookups)
    users = _classes_of_users(base, definitions) if asks_of_properties else {}
    if definitions:
        sorts = base.ontology.sorts
        base.define(definitions.triples(), QUESTION)
        _require_readable(base, sorts)
    needs_hierarchy = any(lookup.predicate in (*OF_CLASSES, *OF_PROPERTIES) for lookup in lookups)
    problem = compiled(base, job, run)
    wanted = {_name(lookup.target if lookup.predicate == v.TYPE else lookup.predicate) for lookup in lookups}
    if "" not in wanted and not needs_hierarchy:
        problem = replace(problem, reasoner=problem.reasoner.asking_for(wanted))
    if (outcome := inferred(problem, job, run)) is None:
        return None
    inference, set_aside = outcome
    facts = base.new_facts(inference, set_aside.triples)
    run.report.warnings = in_view_of(facts, run.report.warnings, base)
    hierarchies = Triples()
    if needs_hierarchy:
        hierarchies = _hierarchies(lookups, users, base, facts, set_aside, job, run)
    if asks_of_properties:
        stated = [s for s in base.ontology.statements if s.source != QUESTION]
        add_gaps(run.report, data_hierarchy_gaps(stated), doubtful=())
    run.report.approximated = [
        replace(gap, axiom=without_fresh_class(gap.axiom)) if gap.file == QUESTION else gap
        for gap in run.report.approximated
    ]
    run.begin("answer")
    return Matcher(base, facts, set_aside.triples, hierarchies)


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
    lookups: Sequence[Lookup],
    users: Mapping[str, str],
    base: KnowledgeBase,
    facts: Triples,
    set_aside: SetAside,
    job: Job,
    run: Run,
) -> Triples:
    ends = (_name(end) for s, predicate, o in lookups if predicate in OF_CLASSES for end in (s, o))
    classes = named_classes(base).union(ends, [_EVERYTHING]) - {"", v.THING, v.NOTHING}
    of_objects, of_data = named_properties(base, OBJECT), named_properties(base, DATA)
    base.ontology.classes |= classes
    between_names, report = entailed_hierarchies(base, set_aside, job, run, facts), run.report
    hierarchies = class_hierarchy(between_names, classes, _EVERYTHING, report.unsatisfiable, base.terms)
    empty = {name for name, fresh in users.items() if fresh in report.unsatisfiable}
    report.unsatisfiable = [name for name in report.unsatisfiable if not name.startswith(FRESH)]
    return hierarchies | property_hierarchy(between_names, of_objects, of_data, empty, base.terms)
