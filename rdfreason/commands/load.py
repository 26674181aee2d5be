"""`load`: add files to a store, replace its data by them, or patch it."""

from rdfreason.commands.delivery import Delivery
from rdfreason.commands.job import Job, Output
from rdfreason.commands.opening import opened_store
from rdfreason.commands.publishing import publish
from rdfreason.progress import Run


def load(job: Job, graph: str | None, replace: bool, force: bool, run: Run) -> tuple[int, int]:
    """Loads the job's data, with `graph` for its default graph, and counts the triples and files read."""
    output = Output(replace=replace, force=force)
    with run.going() as report:
        report.command = "load"
        run.begin("read files")
        with (
            Delivery(job, output, run, graph) as delivery,
            opened_store(job, None, output, True, run) as store,
        ):
            report.warnings += store.warnings()
            run.begin("load data")
            delivery.bring_to(store, store.own_graphs(), needed=())
            change = delivery.change
            report.added = delivery.triples_loaded + sum(map(len, change.added))
            report.removed = sum(map(len, change.removed))
            if change.entries:
                store.holdings.expect(change)
                publish(store, change, run)
            report.published, report.state = True, store.state.condition
        return delivery.triples_read, len(delivery.documents)
