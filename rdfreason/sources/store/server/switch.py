"""The switch on a server: one guarded update, which takes what is too large for it from staging graphs."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain
from typing import TYPE_CHECKING

import pyoxigraph as ox

from rdfreason.errors import Error, StoreUnavailableError
from rdfreason.sources.store import staging
from rdfreason.sources.store.change import Change, Part, data_operation, in_graph, is_legal, lines_of
from rdfreason.sources.store.guards import GUARD, abort_unless, has_matches, unchanged
from rdfreason.sources.store.names import META, name_for_users
from rdfreason.sources.store.records import Load, Record
from rdfreason.sources.store.server import skolems
from rdfreason.sources.store.server.claims import Claim
from rdfreason.sources.store.staging import REQUEST_BYTES, Staging

if TYPE_CHECKING:
    from rdfreason.sources.store.server.store import ServerStore

MOST_IN_ONE_UPDATE = 50_000
"""A change of more triples is staged, which keeps each request well below the server's limit."""


def switch(server: "ServerStore", change: Change) -> None:
    conditions, operations, removed = list(unchanged(change)), change.entry_operations(), change.removed
    if not server.keeps_blank_nodes:
        halves = [part.split_blank() for part in removed]
        removed = [plain for _, plain in halves]
        for condition, deletion in (_blank_deletion(server, blank) for blank, _ in halves if len(blank)):
            conditions.append(condition)
            operations.append(deletion)
    # Those that are staged now rest on the records that this change replaces.
    doomed, ours = staging.superseded(server, [_target(change)]), []
    try:
        is_small = _fits_one_update(change)
        for verb, parts in (("DELETE", removed), ("INSERT", change.added)):
            if is_small:
                operations += _inline(verb, parts, server.keeps_blank_nodes)
            elif any(parts):
                ours.append(
                    (waiting := Staging(verb, parts, _target(change), server.keeps_blank_nodes)).graph
                )
                waiting.send(server.connection)
                conditions.append(waiting.is_whole())
                operations += waiting.operations()
        _commit(server, change, conditions, operations)
        ours += doomed
    finally:
        with suppress(Error):  # The report names them, and the next run drops them.
            staging.drop(server, ours)
    _refuse_overlap(server, change)


def _inline(verb: str, parts: Sequence[Part], keeps_blank_nodes: bool) -> Iterator[str]:
    if keeps_blank_nodes:
        halves = [part.split_blank() for part in parts]
        yield from skolems.operations(verb, chain.from_iterable(blank.quads() for blank, _ in halves))
        parts = [plain for _, plain in halves]
    yield data_operation(verb, parts)


def _commit(server: "ServerStore", change: Change, conditions: list[str], operations: list[str]) -> None:
    claim, may_be_running = (
        Claim(server, [part.graph for part in change.added] or [ox.NamedNode(META)], len(change)),
        False,
    )
    try:
        claim.take(server.wait)
        may_be_running = True
        server.update([*abort_unless([claim.is_held(), *conditions]), *operations, claim.release()])
    except Error as error:
        if may_be_running and isinstance(error, StoreUnavailableError) and GUARD not in str(error):
            with suppress(Error):
                if server.has_entry(change.entries[0]):
                    return  # Only the answer was lost.
            raise StoreUnavailableError(
                f"{error}. The graph is wholly old or wholly new; `status` says which"
            ) from None
        with suppress(Error):
            claim.withdraw()
        if GUARD in str(error):
            message = f"{server.name}: another run wrote to <{_target(change)}> meanwhile; run again"
            raise StoreUnavailableError(message) from None
        raise


def _refuse_overlap(server: "ServerStore", change: Change) -> None:
    """Raises an error if a switch that outlasted its claim has written another result at the same moment."""
    written: list[Record | Load] = []
    with suppress(Error):
        written = [*server.entries(Record), *server.entries(Load)]
    ours = {(e.topic(), e.number): e.checksum for e in change.entries if isinstance(e, Record | Load)}
    if any(ours.get((entry.topic(), entry.number), entry.checksum) != entry.checksum for entry in written):
        raise StoreUnavailableError(
            f"{server.name}: another run wrote to <{_target(change)}> at the same moment, and the graph "
            "holds triples of both; run again"
        )


def _target(change: Change) -> str:
    """Gives the name of the first graph that the change is to, which is the inferred one if there is one."""
    return name_for_users(change.added[0].graph) if change.added else META


def _blank_deletion(server: "ServerStore", blank: Part) -> tuple[str, str]:
    """Gives a condition and an operation, for a server that cannot name blank nodes and so loses all or none.

    The condition is that no other client has added one since they were compared.
    """
    depth = max(map(skolems.nesting, lines_of(blank)))
    places = ["?s", *(place for n in range(depth + 1) for place in (f"?o{n}", f"SUBJECT(?o{n})"))]
    triples, is_blank = in_graph(blank.graph, "?s ?p ?o"), " || ".join(f"isBlank({p})" for p in places)
    pattern = f"{triples} {skolems.unnesting(depth)} FILTER(({is_blank}) && {staging.IS_UNWRAPPED})"
    count = f"SELECT (COUNT(*) AS ?n) {{ {pattern} }}"
    # The server may take the union of all graphs for the default graph.
    answers = (server.readable().query(count, use_default_graph_as_union=union) for union in (False, True))
    counts = (int(row[0].value) for answer in answers for row in answer)  # type: ignore[union-attr]
    return has_matches(pattern, *counts), f"DELETE {{ {triples} }} WHERE {{ {pattern} }}"


def _fits_one_update(change: Change) -> bool:
    if len(change) > MOST_IN_ONE_UPDATE:
        return False
    text = b"".join(
        skolems.skolemized(line) for p in (*change.added, *change.removed) for line in lines_of(p)
    )
    return len(text) <= 4 * REQUEST_BYTES and is_legal(text)
