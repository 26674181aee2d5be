"""Replaces a graph of ours by the difference alone, and touches no graph that is not ours."""

from dataclasses import replace

import pyoxigraph as ox

from rdfreason.columns.triples import Triples
from rdfreason.errors import InputError
from rdfreason.sources.store.base import Store
from rdfreason.sources.store.change import Change, Part, about_blank_nodes, turtle
from rdfreason.sources.store.checksums import Total, total_of_inferred
from rdfreason.sources.store.names import graph_named, is_internal
from rdfreason.sources.store.records import Record, next_number


def target_named(iri: str) -> str:
    if is_internal(graph := graph_named(iri).value):
        raise InputError(f"<{graph}> is kept for rdfreason's own records; choose another --graph")
    return graph


def refuse_foreign(store: Store, graph: str, part_of: str | None = None) -> None:
    """Refuses a graph that is not ours, or is ours for another purpose."""
    records = [record for record in store.records() if record.graph == graph]
    if records and records[-1].part_of != part_of:
        raise InputError(f"{store.name}: <{graph}> belongs to another run's result; choose another --graph")
    is_coming = part_of and len(store.holdings.view.added_to([ox.NamedNode(graph)]))
    if not records and (is_coming or store.occupied([ox.NamedNode(graph)])):
        raise InputError(
            f"{store.name}: <{graph}> holds triples that rdfreason did not write; choose another --graph"
        )


class Publication:
    """The graph as it stands, and the change that makes it `wanted`.

    If it may `overwrite`, it also removes what someone else has put there.
    """

    def __init__(self, store: Store, graph: str, wanted: Triples, overwrite: bool) -> None:
        self.graph, self._holdings, terms = graph, store.holdings, store.holdings.terms
        self.earlier, old, before = _standing(store, graph)
        self.left_out = Triples()
        """The facts about blank nodes that this store cannot be given."""
        if not store.keeps_blank_nodes:
            there, due = about_blank_nodes(old.triples, terms), about_blank_nodes(wanted, terms)
            # A server gives new labels to the blank nodes of data that is replaced.
            is_renamed = any(part.split_blank()[0] for part in store.holdings.view.change.removed)
            # Facts about stored blank nodes can be removed only all at once, even if just one is stale.
            must_all_go = is_renamed or len(there - due) > 0
            self.left_out = due if must_all_go else due - there
        triples = wanted - self.left_out
        self.added, self.removed = (
            old.with_triples(t) for t in (triples - old.triples, old.triples - triples)
        )
        self.whole = old.with_triples(triples) if len(self.added) or len(self.removed) else old
        added, removed = (total_of_inferred(part.triples, terms) for part in (self.added, self.removed))
        self._total = before.plus(added).plus(removed, -1)
        self.is_as_left = not self.earlier or _is_as_recorded(before, self.earlier)
        # With nothing to remove, whatever someone else has put there is entailed, and stays.
        if len(self.removed) and not overwrite and not _is_as_recorded(before, self.earlier):
            raise InputError(f"{_changed_by_others(store, graph)} add --overwrite, or choose another --graph")

    def undoes_work_of_another(self, ontology_hash: str) -> bool:
        """Says whether it removes what some other ontology gave, which did match the data."""
        if not len(self.removed):
            return False
        last = self.earlier[-1]
        return last.ontology_hash != ontology_hash and not (last.idle or last.unfinished)

    def as_lines(self) -> tuple[list[str], list[str]]:
        """Gives the triples to add and those to remove, as lines of Turtle."""
        added, removed = (b"".join(turtle(p.triples, p.terms)).decode() for p in (self.added, self.removed))
        return sorted(added.split("\n")[:-1]), sorted(removed.split("\n")[:-1])

    def change(self, like: Record) -> Change:
        """`like` says all of the run that does not depend on the graph."""
        size, checksum = self._total.triples, f"{self._total.checksum:016x}"
        record = replace(
            like, number=next_number(self.earlier), graph=self.graph, triples=size, checksum=checksum
        )
        return Change([self.added], [self.removed], [record], self.earlier)

    def note_done(self) -> None:
        self._holdings.put(self.whole, self._total)


def refuse_changed(store: Store, graph: str) -> None:
    earlier, present, total = _standing(store, graph)
    if len(present) and not _is_as_recorded(total, earlier):
        raise InputError(f"{_changed_by_others(store, graph)} run `rdfreason clear --force`")


def _standing(store: Store, graph: str) -> tuple[list[Record], Part, Total]:
    """Gives the graph's records, its triples and their total, all as of one moment."""
    records = [record for record in store.entries_as_read(Record) if record.graph == graph]
    present, holding = store.holdings.whole(name := ox.NamedNode(graph)), store.holdings.alone(name)
    return records, present, holding.total or total_of_inferred(present.triples, present.terms)


def _is_as_recorded(total: Total, records: list[Record]) -> bool:
    if any(record.unfinished for record in records):
        return True  # `clear` has checked the graph, and removed a part of it
    if len(records) > 1 and records[-1].number == records[-2].number:
        return True  # two runs wrote to a server at once, and neither record describes the mixture
    return bool(records) and total == records[-1].total


def _changed_by_others(store: Store, graph: str) -> str:
    return (
        f"{store.name}: <{graph}> was changed after rdfreason wrote it. "
        "If it holds triples that are yours, move those to another graph. Then"
    )
