"""`load`: add files to a store, replace its data by them, or patch it."""

import json
from typing import Any

from rdfreason.commands.delivery import Delivery
from rdfreason.commands.job import Job, Output
from rdfreason.commands.opening import opened_store
from rdfreason.commands.publishing import publish
from rdfreason.progress import Run
from rdfreason.sources.store.server.shipment import MEDIA_TYPE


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
            if store.is_served_by_us:
                return _send(delivery, store, run), len(delivery.documents)
            delivery.bring_to(store, store.own_graphs(), needed=())
            change = delivery.change
            report.added = delivery.triples_loaded + sum(map(len, change.added))
            report.removed = sum(map(len, change.removed))
            if change.entries:
                store.holdings.expect(change)
                publish(store, change, run)
            report.published, report.state = True, store.state.condition
        return delivery.triples_read, len(delivery.documents)


def _send(delivery: Delivery, server: Any, run: Run) -> int:
    """Leaves the comparing to the server, and gives the number of triples that it has read."""
    answer, report = (
        json.loads(server.connection.write("/load", MEDIA_TYPE, delivery.shipment.packed())),
        run.report,
    )
    warnings = [*report.warnings, *answer["report"]["warnings"]]
    vars(report).update(answer["report"], warnings=warnings, published=True)
    return answer["triples_read"]
