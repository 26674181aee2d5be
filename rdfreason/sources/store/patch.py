"""A change as an RDF Patch (https://afs.github.io/rdf-delta/rdf-patch.html)."""

import uuid
from collections.abc import Iterator

import pyoxigraph as ox

from rdfreason.sources.store.change import Change, batches
from rdfreason.sources.store.records import Record


def patch(change: Change, run: str) -> Iterator[bytes]:
    """Gives one transaction, in chunks. Its header names this run and the last, so a gap can be seen."""
    yield f"H id <uuid:{uuid.UUID(run)}> .\n".encode()
    if earlier_runs := [entry for entry in change.earlier if isinstance(entry, Record)]:
        yield f"H prev <uuid:{uuid.UUID(earlier_runs[-1].iri.rpartition(':')[2])}> .\n".encode()
    yield b"TX .\n"
    for sign, parts in ((b"D ", change.removed), (b"A ", change.added)):
        for batch in (batch for part in parts for batch in batches(part.quads())):
            lines = (ox.serialize(batch, format=ox.RdfFormat.N_QUADS) or b"").split(b"\n")[:-1]
            yield b"".join(b"%s%s\n" % (sign, line) for line in lines)
    yield b"TC .\n"
