"""`materialize`: write every entailed fact to a graph."""

from collections.abc import Iterator
from contextlib import contextmanager

from rdfreason.commands.delivery import Delivery, refuse_odd_options
from rdfreason.commands.job import Job, Output
from rdfreason.commands.memo import Inputs
from rdfreason.commands.opening import opened_store, read_ontologies, store_reasoner
from rdfreason.commands.publishing import Switch, publish, write_changes
from rdfreason.errors import Error, LimitError
from rdfreason.progress import Run
from rdfreason.reasoner.selection import reported_result
from rdfreason.report import Report
from rdfreason.sources.store.kept.traces import INCONSISTENT, leave_trace, remove_trace
from rdfreason.sources.store.publish import target_named
from rdfreason.sources.store.source import StoreSource


def materialize(job: Job, output: Output, run: Run) -> Report:
    with run.going() as report:
        report.graph = graph = target_named(output.graph)
        with _traced(job, graph, output, run):
            refuse_odd_options(job, output)
            if not (inputs := Inputs(job, graph, output)).are_as_last_time(run):
                _reason_and_publish(job, graph, output, inputs, run)
        return report


def _reason_and_publish(job: Job, graph: str, output: Output, inputs: Inputs, run: Run) -> None:
    report = run.report
    with inputs.of_ontology.watching():
        files = read_ontologies(job, run)
    with (
        inputs.of_data.watching(),
        Delivery(job, output, run) as delivery,
        opened_store(job, graph, output, delivery, run) as store,
    ):
        report.warnings += (of_the_store := store.warnings())
        reasoner = store_reasoner(store, files, delivery, job, graph, output, run)
        result = reported_result(reasoner.entailment(output.selection.wanted()), output.selection, report)
        if result is None:
            return
        assert isinstance(source := reasoner.base.source, StoreSource)
        sources = source.graphs_with_data()
        switch = Switch(
            store, result.entailment.base, result.triples(), sources, delivery, output, run, result.relations
        )
        if output.require_complete and not report.complete:
            raise LimitError("facts may be missing, and completeness was required; nothing was published")
        write_changes(switch.change, switch.previous, output, run, delivery.rows_loaded())
        if output.dry_run:
            report.would_add, report.would_remove = switch.main.as_lines()
            return
        memo = inputs.memo(report, delivery.warnings, of_the_store) if store.state.is_kept() else None
        del reasoner, result, files, source  # The switch needs their memory.
        publish(store, switch.change, run, switch.publications)
        if switch.has_new_prefixes:  # Another graph's rules may use them.
            store.state.memos = dict.fromkeys(store.state.memos)
        store.state.memos[graph] = memo
        if store.state.is_kept():
            run.begin("keep state")


@contextmanager
def _traced(job: Job, graph: str, output: Output, run: Run) -> Iterator[None]:
    """Leaves a trace for `status` if the run does not publish, and removes the last one if it does."""
    cause, exit_code = INCONSISTENT, 1
    try:
        yield
    except BaseException as error:
        cause = str(error) or "the run was interrupted"
        exit_code = (
            error.exit_code if isinstance(error, Error) else 130 if type(error) is KeyboardInterrupt else 70
        )
        raise
    finally:
        if run.report.published:
            remove_trace(job.store, graph)
        elif not output.dry_run:
            leave_trace(job.store, graph, cause, exit_code, run.id)
