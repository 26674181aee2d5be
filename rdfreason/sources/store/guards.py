"""Makes an update depend on conditions, above all on the records, which other runs on a server can change."""

from collections.abc import Iterable, Iterator

from rdfreason.sources.store.change import Change
from rdfreason.sources.store.names import META, NAMESPACE, STAGING

GUARD = STAGING + "guard"
"""The error of an update that was aborted names this graph."""


def trip(value: str = "true") -> str:
    """Gives a template that fails the update at the next `abort_unless`, if the value is bound."""
    return f"GRAPH <{GUARD}> {{ <{GUARD}> <{NAMESPACE}tripped> {value} }}"


def abort_unless(conditions: Iterable[str]) -> list[str]:
    """Gives the operations to put first. To create a graph that exists fails the whole update."""
    trips = (f"INSERT {{ {trip()} }} WHERE {{ FILTER(!({condition})) }}" for condition in conditions)
    return [*trips, f"CREATE GRAPH <{GUARD}>", f"DROP GRAPH <{GUARD}>"]


def has_matches(pattern: str, *counts: int) -> str:
    """Gives the condition that the pattern has one of these numbers of solutions."""
    allowed = ", ".join(map(str, counts))
    return f"EXISTS {{ {{ SELECT (COUNT(*) AS ?n) {{ {pattern} }} }} FILTER(?n IN ({allowed})) }}"


def unchanged(change: Change) -> Iterator[str]:
    """Gives the conditions that no other run has written or cleared the graphs since they were read."""
    read = [entry.iri for entry in (*change.earlier, *change.standing) if entry.topic()]
    topics = {f"({entry.topic()})" for entry in (*change.entries, *change.standing) if entry.topic()}
    yield has_matches(f"VALUES (?p ?o) {{ {' '.join(topics)} }} GRAPH <{META}> {{ ?s ?p ?o }}", len(read))
    entries = " ".join(f"<{iri}>" for iri in read)
    for key, count in (("number", len(read)), ("unfinished", 0)) if read else ():
        yield has_matches(f"VALUES ?s {{ {entries} }} GRAPH <{META}> {{ ?s <{NAMESPACE}{key}> ?o }}", count)
