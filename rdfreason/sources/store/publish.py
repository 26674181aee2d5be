"""Replaces a graph of ours by the difference alone, and touches no graph that is not ours."""

from datetime import UTC, datetime

import pyoxigraph as ox

from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Triples
from rdfreason.errors import InputError
from rdfreason.report import Report
from rdfreason.sources.store.base import Store
from rdfreason.sources.store.change import Change, Part, about_blank_nodes, turtle
from rdfreason.sources.store.checksums import checksum
from rdfreason.sources.store.names import graph_named, is_internal
from rdfreason.sources.store.records import Record, entry_iri, next_number
from rdfreason.sources.store.source import Graphs, StoreSource


def target_named(iri: str) -> str:
    if is_internal(graph := graph_named(iri).value):
        raise InputError(f"<{graph}> is kept for rdfreason's own records; choose another --graph")
    return graph


def refuse_foreign(store: Store, graph: str) -> None:
    is_recorded = any(record.graph == graph for record in store.records())
    if not is_recorded and store.select(f"SELECT ?s {{ GRAPH <{graph}> {{ ?s ?p ?o }} }} LIMIT 1"):
        raise InputError(
            f"{store.name}: <{graph}> holds triples that rdfreason did not write; choose another --graph"
        )


class Publication:
    """The graph as it stands, and the change that makes it `wanted`.

    `data` is the change to the source graphs that goes with it.
    """

    def __init__(
        self, store: Store, graph: str, terms: Terms, wanted: Triples, data: Change | None = None
    ) -> None:
        self._graph, self._terms = graph, terms
        self._earlier, old = _standing(store, graph, terms)
        self.left_out = Triples()
        """The facts about blank nodes that this store cannot be given."""
        if not store.keeps_blank_nodes:
            there, due = about_blank_nodes(old, terms), about_blank_nodes(wanted, terms)
            # A server gives new labels to the blank nodes of data that is replaced.
            is_renamed = data is not None and any(part.split_blank()[0] for part in data.removed)
            # Facts about stored blank nodes can be removed only all at once, even if just one is stale.
            must_all_go = is_renamed or len(there - due) > 0
            self.left_out = due if must_all_go else due - there
        self.triples = wanted - self.left_out
        self.added, self.removed = self.triples - old, old - self.triples
        # With nothing to remove, whatever someone else has put there is entailed, and stays.
        if len(self.removed) and not _is_as_recorded(old, self._earlier, terms):
            raise InputError(_changed_by_others(store, graph) + ", or choose another --graph")

    def undoes_work_of_another(self, ontology_hash: str) -> bool:
        """Says whether it removes what some other ontology gave, which did match the data."""
        if not len(self.removed):
            return False
        last = self._earlier[-1]
        return last.ontology_hash != ontology_hash and not (last.idle or last.unfinished)

    def as_lines(self) -> tuple[list[str], list[str]]:
        """Gives the triples to add and those to remove, as lines of Turtle."""
        added, removed = (b"".join(turtle(side, self._terms)).decode() for side in (self.added, self.removed))
        return sorted(added.split("\n")[:-1]), sorted(removed.split("\n")[:-1])

    def change(
        self, run: str, ontology_hash: str, report: Report, idle: bool, prefixes: dict[str, str]
    ) -> Change:
        record = Record(
            entry_iri(Record, run),
            next_number(self._earlier),
            self._graph,
            datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ"),
            ontology_hash,
            report.complete,
            len(self.triples),
            checksum(self.triples, self._terms),
            len(report.set_aside) + len(report.set_aside_axioms),
            idle,
            prefixes=prefixes,
            only=tuple(report.only),
            about=report.about,
        )
        added, removed = (Part(ox.NamedNode(self._graph), self._terms, t) for t in (self.added, self.removed))
        return Change([added], [removed], [record], self._earlier)


def refuse_changed(store: Store, graph: str) -> None:
    earlier, present = _standing(store, graph, terms := Terms())
    if len(present) and not _is_as_recorded(present, earlier, terms):
        raise InputError(_changed_by_others(store, graph))


def _standing(store: Store, graph: str, terms: Terms) -> tuple[list[Record], Triples]:
    """Gives the graph's records and its triples, both as of one moment."""
    records = [record for record in store.entries_as_read(Record) if record.graph == graph]
    return records, StoreSource(Graphs(store.readable(), [ox.NamedNode(graph)]), terms=terms).read_one_graph()


def _is_as_recorded(triples: Triples, records: list[Record], terms: Terms) -> bool:
    if any(record.unfinished for record in records):
        return True  # `clear` has checked the graph, and removed a part of it
    if len(records) > 1 and records[-1].number == records[-2].number:
        return True  # two runs wrote to a server at once, and neither record describes the mixture
    if not records:
        return False
    return len(triples) == records[-1].triples and checksum(triples, terms) == records[-1].checksum


def _changed_by_others(store: Store, graph: str) -> str:
    return (
        f"{store.name}: <{graph}> was changed after rdfreason wrote it, and may hold triples that are yours. "
        "Move those to another graph and run `rdfreason clear --force`"
    )
