"""`materialize`: write every entailed fact to a graph."""

from rdfreason.commands.job import Job, Output
from rdfreason.commands.opening import opened_to_publish
from rdfreason.commands.publishing import compared, publish, write_changes
from rdfreason.errors import LimitError
from rdfreason.progress import Run
from rdfreason.reasoner.selection import reported_result
from rdfreason.report import Report
from rdfreason.sources.store.publish import target_named


def materialize(job: Job, output: Output, run: Run) -> Report:
    with run.going() as report:
        report.graph = graph = target_named(output.graph)
        with opened_to_publish(job, graph, output, run) as (store, reasoner, data):
            if (result := reported_result(reasoner.entailment(), output.selection, report)) is None:
                return report
            publication, change = compared(store, graph, result, data, run)
            if output.require_complete and not report.complete:
                raise LimitError("facts may be missing, and completeness was required; nothing was published")
            write_changes(change, output.changes, run)
            if output.dry_run:
                report.would_add, report.would_remove = publication.as_lines()
            else:
                reasoner.base.source.close()  # A large switch closes the store.
                publish(store, change, run)
        return report
