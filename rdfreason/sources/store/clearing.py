"""Removes graphs of ours in batches. The record is marked first, so a killed `clear` can be finished."""

from collections.abc import Iterable

from rdfreason.errors import Error, InputError
from rdfreason.progress import expect
from rdfreason.sources.store import staging
from rdfreason.sources.store.base import Store
from rdfreason.sources.store.guards import GUARD, abort_unless
from rdfreason.sources.store.names import META
from rdfreason.sources.store.publish import refuse_changed, target_named
from rdfreason.sources.store.records import Record, deletion


def clear(store: Store, graphs: Iterable[str], force: bool) -> list[Record]:
    """Removes these graphs of ours, or else all, with their records. Gives the last record of each."""
    latest = {record.graph: record for record in store.records()}
    named = list(dict.fromkeys(map(target_named, graphs)))
    chosen = named or list(latest)
    for graph in chosen:
        if graph not in latest:
            raise InputError(f"{store.name}: rdfreason has not written <{graph}>, so it will not remove it")
        if not force and not latest[graph].unfinished:
            refuse_changed(store, graph)
    if chosen:
        marks = (latest[graph].unfinished_mark() for graph in chosen)
        store.update([f"INSERT DATA {{ {' '.join(marks)} }}"])
    finish_clearing(store)
    staging.drop(store, staging.superseded(store, named) if named else staging.every_staging_graph(store))
    if chosen and not store.select(f"SELECT ?s {{ GRAPH <{META}> {{ ?s ?p ?o }} }} LIMIT 1"):
        store.update([f"DROP SILENT GRAPH <{META}>"])
    return [latest[graph] for graph in chosen]


def finish_clearing(store: Store) -> None:
    """Removes each graph whose record is marked as unfinished, and then the record."""
    records = store.records()
    for marked in (record for record in records if record.unfinished):
        expect(marked.triples)
        store.empty(marked)
        guard = abort_unless([f"EXISTS {{ {marked.unfinished_mark()} }}"])
        own = (record for record in records if record.graph == marked.graph)
        try:
            store.update([*guard, f"DROP SILENT GRAPH <{marked.graph}>", deletion(own)])
        except Error as error:
            if GUARD not in str(error):  # if it is, another run has finished first
                raise
