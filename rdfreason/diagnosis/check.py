"""The conflicts in the data, the names that can have no instance, and the gates of an ontology."""

from collections.abc import Sequence, Set

from rdfreason.columns.triples import Triples
from rdfreason.diagnosis.equivalents import EVERYTHING, unstated_equivalents
from rdfreason.diagnosis.profile import breaches
from rdfreason.diagnosis.roots import roots_of
from rdfreason.reasoner.citing import finish_report
from rdfreason.reasoner.classification.empty_properties import Owners, unsatisfiable_with_probes
from rdfreason.reasoner.classification.taxonomy import Taxonomy, classified, share_clauses
from rdfreason.reasoner.inference.compiled_axioms import NO_FACTS
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.reasoner.reasoner import Reasoner
from rdfreason.report import GATES, Report


def check(reasoner: Reasoner, report: Report, fail_on: Sequence[str] = ()) -> Report:
    report.command, report.fail_on = "check", [gate for gate in GATES if gate in fail_on]
    share_clauses(reasoner.base)
    entailment = reasoner.entailment(NO_FACTS, thorough=True).into(report)
    base = entailment.base
    report.set_aside, report.set_aside_axioms = [], []  # Nothing is published without them.
    _classify(base, "equivalent" in fail_on, report)
    if entailment.facts is not None:  # Otherwise the conflict is the reason for every class.
        report.roots = roots_of(report.unsatisfiable, base, "unsatisfiable" in fail_on).into(report)
    if "profile" in fail_on:
        report.profile = breaches(base.stated)
    findings = {
        "unsatisfiable": report.unsatisfiable or report.unsatisfiable_properties,
        "equivalent": report.equivalent,
        "profile": report.profile,
        "incomplete": not report.complete,
    }
    report.failed = [gate for gate in report.fail_on if findings[gate]]
    finish_report(report, base)
    return report


def _classify(base: KnowledgeBase, with_equivalents: bool, report: Report) -> None:
    ontology = base.ontology
    owners = Owners(ontology, ontology.properties)
    classes = ontology.classes | ({EVERYTHING} if with_equivalents else set())
    read = _with_hierarchy if with_equivalents else _without_hierarchy
    found = classified(base, Triples(), classes, frozenset(), read, probes=owners.probes)
    unsatisfiable, hierarchy = found.into(report)
    report.unsatisfiable = sorted(ontology.classes & unsatisfiable)
    report.unsatisfiable_properties = owners.empty_properties(unsatisfiable)
    if with_equivalents:
        report.equivalent = unstated_equivalents(hierarchy, ontology.classes - unsatisfiable, base)


def _without_hierarchy(taxonomy: Taxonomy) -> tuple[Set[str], Triples]:
    return unsatisfiable_with_probes(taxonomy), Triples()


def _with_hierarchy(taxonomy: Taxonomy) -> tuple[Set[str], Triples]:
    return unsatisfiable_with_probes(taxonomy), taxonomy.triples()
