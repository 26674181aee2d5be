"""`materialize`: write every entailed fact to a graph."""

from rdfreason.columns.rounding import rounded
from rdfreason.columns.triples import Triples
from rdfreason.commands.citing import finish_report
from rdfreason.commands.hierarchies import entailed_hierarchies
from rdfreason.commands.job import Job, Output
from rdfreason.commands.opening import opened_to_publish
from rdfreason.commands.publishing import compared, publish, write_changes
from rdfreason.commands.reasoning import add_gaps, compiled, inferred
from rdfreason.commands.selection import selected
from rdfreason.errors import LimitError
from rdfreason.progress import Run
from rdfreason.reading.owl.vocabulary import EQUIVALENT_CLASS, SUB_CLASS, SUB_PROPERTY, TYPE
from rdfreason.reasoner.audit.data_hierarchy import data_hierarchy_gaps
from rdfreason.reasoner.audit.literals import unrounded_warnings
from rdfreason.reasoner.audit.relevance import NO_DATA, in_view_of
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.report import Report
from rdfreason.sources.store.publish import target_named


def materialize(job: Job, output: Output, run: Run) -> Report:
    with run.going() as report:
        report.graph = graph = target_named(output.graph)
        with opened_to_publish(job, graph, output, run) as (store, base, data):
            if (facts := new_facts(base, job, output, run, for_a_store=True)) is None:
                return report
            publication, change = compared(store, graph, base, facts, data, job, run)
            if output.require_complete and not report.complete:
                raise LimitError("facts may be missing, and completeness was required; nothing was published")
            write_changes(change, output.changes, run)
            if output.dry_run:
                report.would_add, report.would_remove = publication.as_lines()
            else:
                base.source.close()  # a large switch closes the store
                publish(store, change, run)
        return report


def new_facts(
    base: KnowledgeBase, job: Job, output: Output, run: Run, for_a_store: bool = False
) -> Triples | None:
    """Gives the entailed triples that the source graphs lack, or None for inconsistent data."""
    problem = compiled(base, job, run)
    if (outcome := inferred(problem, job, run)) is None:
        finish_report(run.report, base)
        return None
    (inference, set_aside), origins = outcome, problem.reasoner.origins
    del problem  # The premises are large, and are not needed again.
    entailed = base.new_facts(inference, set_aside.triples)
    run.report.warnings = in_view_of(entailed, run.report.warnings, base)
    facts, whole = rounded(entailed, origins if for_a_store else {}, base.triples, base.terms)
    facts = selected(facts, output.selection, base, set_aside, job, run)
    run.report.warnings += unrounded_warnings(whole - (whole - facts), base.terms)
    if output.schema:
        run.report.warnings = [warning for warning in run.report.warnings if warning != NO_DATA]
        add_gaps(run.report, data_hierarchy_gaps(base.ontology.statements), doubtful=())
        hierarchies = entailed_hierarchies(base, set_aside, job, run, entailed)
        stated = base.source.read(base.terms, predicates=(SUB_CLASS, EQUIVALENT_CLASS, SUB_PROPERTY))
        facts = facts | (hierarchies - stated)
    classes = (base.terms.name(number) for number, _ in facts.by_object(TYPE))
    finish_report(run.report, base, [*classes, *facts.predicates()])
    return facts
