"""`status`: the last run for each graph, and what has happened since."""

from datetime import UTC, datetime
from typing import Any

from rdfreason.sources.store.directory import Access
from rdfreason.sources.store.kept.traces import Trace, traces_in
from rdfreason.sources.store.opening import Location, opened
from rdfreason.sources.store.records import Record

Status = dict[str, Any]

_OF_A_RECORD = [
    "graph",
    "time",
    "complete",
    "triples",
    "set_aside",
    "ontology_hash",
    "unfinished",
    "only",
    "about",
    "sources",
]


def status(location: Location, wait: float) -> tuple[list[Status], list[Status], list[str]]:
    """Gives the last run of each graph, the failures of graphs that have had none, and the staging graphs."""
    with opened(location, Access.READ, wait) as store:
        latest = {record.graph: record for record in store.records()}
        traces = {t.graph: t for t in traces_in(location) if not _is_outdated(t, latest.get(t.graph))}
        is_known = store.state.condition in ("used", "stale")
        runs = [
            {key: getattr(record, key) for key in _OF_A_RECORD}
            | {
                "triples_now": store.size(graph),
                "source_count": record.source_count,
                "changed_since": graph not in store.state.memos if is_known else None,
                "failure": _failure(traces[graph]) if graph in traces else None,
                "left_behind": store.left_behind,
            }
            for graph, record in latest.items()
            if record.part_of not in latest
        ]
        others = [{"graph": g, "failure": _failure(trace)} for g, trace in traces.items() if g not in latest]
        return runs, others, store.left_behind


def complaints(runs: list[Status], others: list[Status], max_age: float) -> list[str]:
    """Gives each reason why the store is not as a watcher wants it."""
    found = [f"the last run for <{run['graph']}> has failed" for run in (*runs, *others) if run["failure"]]
    for run in runs:
        age = (datetime.now(UTC) - datetime.fromisoformat(run["time"])).total_seconds()
        if run["unfinished"]:
            found.append(f"<{run['graph']}> is partly cleared")
        elif age > max_age:
            found.append(
                f"<{run['graph']}> was last written at {run['time']}, which is longer ago than allowed"
            )
    return found or ([] if runs else ["no run has written to this store"])


def _is_outdated(trace: Trace, record: Record | None) -> bool:
    """A run can be killed after its switch, and a run through a server's URL removes no trace."""
    return record is not None and (record.time > trace.time or bool(trace.run and trace.run in record.iri))


def _failure(trace: Trace) -> Status:
    return {"time": trace.time, "error": trace.error, "exit_code": trace.exit_code}
