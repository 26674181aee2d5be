"""The relations between classes, as the answer to a question."""

from collections.abc import Sequence

from rdfreason.reasoner.citing import finish_report
from rdfreason.reasoner.classification.relations import entailed_relations
from rdfreason.reasoner.inference.compiled_axioms import NO_FACTS
from rdfreason.reasoner.reasoner import Reasoner
from rdfreason.report import Answer, Report
from rdfreason.sources.tables.writing import rdf_triples


def relations(reasoner: Reasoner, properties: Sequence[str], direct: bool, report: Report) -> Answer:
    entailment = reasoner.entailment(NO_FACTS).into(report)
    base, results = entailment.base, None
    if entailment.facts is not None:
        found = entailed_relations(base, entailment.facts, properties, direct).into(report)
        results = rdf_triples(found.triples, base.terms)
        report.relations, report.unsatisfiable = len(results), found.unsatisfiable
    finish_report(report, base)
    return Answer(results, report, ["subject", "predicate", "object"])
