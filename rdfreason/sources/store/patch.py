"""A change as an RDF Patch (https://afs.github.io/rdf-delta/rdf-patch.html)."""

import uuid
from collections.abc import Iterable, Iterator, Sequence

import pyoxigraph as ox

from rdfreason.sources.store.change import Change, batches
from rdfreason.sources.store.data.patch_reading import OWN_GRAPH
from rdfreason.sources.store.records import Record


def previous_id(last: Record | None, loads: str) -> str | None:
    """Gives the id of the last run. If the records of the `loads` have changed since, that shows as a gap."""
    if last is None:
        return None
    return loads if last.loads not in (None, loads) else last.iri.split(":")[3]


def patch(
    change: Change, run: str, previous: str | None, own_graphs: Iterable[str], loaded: Iterable[bytes] = ()
) -> Iterator[bytes]:
    """Gives one transaction, in chunks. `loaded` are the rows of data that has gone in before the change."""
    yield f"H id <uuid:{uuid.UUID(run)}> .\n".encode()
    if previous:
        yield f"H prev <uuid:{uuid.UUID(previous)}> .\n".encode()
    yield from (f"H {OWN_GRAPH} <{graph}> .\n".encode() for graph in own_graphs)
    yield b"TX .\n"
    yield from loaded
    for sign, parts in ((b"D", change.removed), (b"A", change.added)):
        yield from (rows(sign, batch) for part in parts for batch in batches(part.quads()))
    yield b"TC .\n"


def rows(sign: bytes, quads: Sequence[ox.Quad]) -> bytes:
    lines = (ox.serialize(quads, format=ox.RdfFormat.N_QUADS) or b"").split(b"\n")[:-1]
    return b"".join(b"%s %s\n" % (sign, line) for line in lines)
