"""Turns a SPARQL 1.1 update into its net change, and writes nothing.

Oxigraph parses and evaluates every part. `splitting` cuts a request into its operations, `reading` makes
`operations` of them, and those act on a `pending` change, which a later WHERE sees through a `rehearsal`.
"""

from collections.abc import Callable, Sequence

import pyoxigraph as ox

from rdfreason.server.updates.pending import NetChange, Pending
from rdfreason.server.updates.reading import Forbidden, Reader
from rdfreason.server.updates.rehearsal import Rehearsal
from rdfreason.server.updates.where import Dataset
from rdfreason.sources.store.graphs import GraphName

__all__ = ["Forbidden", "NetChange", "net_change"]


def net_change(
    text: str,
    store: ox.Store,
    *,
    is_own: Callable[[GraphName], bool],
    using: Sequence[GraphName] = (),
    using_named: Sequence[GraphName] = (),
    allow_load: bool = False,
    allow_service: bool = False,
    base_iri: str | None = None,
    between_steps: Callable[[], None] = lambda: None,
) -> NetChange:
    """Gives what the update would do to the store. `between_steps` may raise to end a long one.

    A graph that `is_own` cannot be a target, and is read only where the update names it.

    >>> text = "INSERT DATA { <a:s> <a:p> 1 } ; DELETE { ?s ?p ?o } INSERT { ?s ?p ?s } WHERE { ?s ?p ?o }"
    >>> change = net_change(text, ox.Store(), is_own=lambda graph: False)
    >>> print(*change.added, change.removed)
    <a:s> <a:p> <a:s> []
    """
    dataset = Dataset(using, using_named) if using or using_named else None
    operations = Reader(is_own, dataset, allow_load, allow_service).operations(text, base_iri)
    pending = Pending(store, is_own, between_steps)
    with Rehearsal(pending) as rehearsal:
        for operation in operations:
            between_steps()
            operation.apply(pending, rehearsal)
    return pending.net_change()
