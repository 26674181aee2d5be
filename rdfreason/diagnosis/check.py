"""The conflicts in the data, and the classes that can have no instance."""

from rdfreason.columns.triples import Triples
from rdfreason.reasoner.citing import finish_report
from rdfreason.reasoner.classification.taxonomy import Taxonomy, classified, share_clauses
from rdfreason.reasoner.inference.compiled_axioms import NO_FACTS
from rdfreason.reasoner.reasoner import Reasoner
from rdfreason.report import Report


def check(reasoner: Reasoner, report: Report) -> Report:
    report.command = "check"
    share_clauses(reasoner.base)
    base = reasoner.entailment(NO_FACTS, thorough=True).into(report).base
    report.set_aside, report.set_aside_axioms = [], []  # Nothing is published without them.
    names = base.ontology.classes, base.ontology.properties
    report.unsatisfiable = list(classified(base, Triples(), *names, Taxonomy.unsatisfiable).into(report))
    finish_report(report, base)
    return report
