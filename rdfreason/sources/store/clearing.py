"""Removes graphs of ours in batches. The record is marked first, so a killed `clear` can be finished."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from uuid import uuid4

import pyoxigraph as ox

from rdfreason.errors import Error, InputError, StoreUnavailableError
from rdfreason.progress import expect
from rdfreason.sources.store import staging
from rdfreason.sources.store.base import Store
from rdfreason.sources.store.change import Change
from rdfreason.sources.store.guards import GUARD, abort_unless
from rdfreason.sources.store.losses import excuse_losses
from rdfreason.sources.store.names import META
from rdfreason.sources.store.publish import refuse_changed, target_named
from rdfreason.sources.store.records import Record, deletion


def clear(store: Store, graphs: Iterable[str], force: bool) -> list[Record]:
    """Removes these graphs of ours, or else all, with their records. Gives the last record of each."""
    store.refuse_if_served()
    excuse_losses(store)
    latest = {record.graph: record for record in store.records()}
    named = list(dict.fromkeys(map(target_named, graphs)))
    named += (
        record.graph for record in latest.values() if record.part_of in named and record.graph not in named
    )
    chosen = named or list(latest)
    for graph in chosen:
        if graph not in latest:
            raise InputError(f"{store.name}: rdfreason has not written <{graph}>, so it will not remove it")
        if not force and not latest[graph].unfinished:
            refuse_changed(store, graph)
    store.state.remove()
    if store.amended:  # Without the state, nothing could show these losses again.
        store.update(store.with_amendments(Change(), uuid4().hex).entry_operations())
        store.amended.clear()
        latest = {record.graph: record for record in store.records()}
    if chosen:
        _mark(store, [latest[graph] for graph in chosen])
    finish_clearing(store)
    staging.drop(store, staging.superseded(store, named) if named else staging.every_staging_graph(store))
    if chosen:
        is_empty = f"NOT EXISTS {{ GRAPH <{META}> {{ ?s ?p ?o }} }}"
        with _unless_aborted():
            store.update([*abort_unless([is_empty]), f"DROP SILENT GRAPH <{META}>"])
    return [latest[graph] for graph in chosen]


def _mark(store: Store, records: list[Record]) -> None:
    """Marks the records as unfinished, after which no run can switch their graphs."""
    standing = (f"EXISTS {{ GRAPH <{META}> {{ <{record.iri}> {record.topic()} }} }}" for record in records)
    marks = f"INSERT DATA {{ {' '.join(record.unfinished_mark() for record in records)} }}"
    try:
        store.update_alone([ox.NamedNode(r.graph) for r in records], [*abort_unless(standing), marks])
    except Error as error:
        if GUARD not in str(error):
            raise
        message = f"{store.name}: another run wrote meanwhile, so nothing was removed; run again"
        raise StoreUnavailableError(message) from None


def finish_clearing(store: Store) -> None:
    """Removes each graph whose record is marked as unfinished, and then the record."""
    records = store.records()
    for marked in (record for record in records if record.unfinished):
        expect(marked.triples)
        store.empty(marked)
        guard = abort_unless([f"EXISTS {{ {marked.unfinished_mark()} }}"])
        own = (record for record in records if record.graph == marked.graph)
        with _unless_aborted():  # Another run may have finished first.
            store.update([*guard, f"DROP SILENT GRAPH <{marked.graph}>", deletion(own)])


@contextmanager
def _unless_aborted() -> Iterator[None]:
    try:
        yield
    except (Error, RuntimeError) as error:  # A store on disk raises the latter.
        if GUARD not in str(error):
            raise
