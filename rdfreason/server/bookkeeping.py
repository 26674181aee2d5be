"""What a keeper must know of its store after a write: the graphs, their merge, and our records."""

import uuid
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import pyoxigraph as ox

from rdfreason.columns.terms import Terms
from rdfreason.columns.triples import Triples
from rdfreason.commands.publishing import why_idle
from rdfreason.reading.owl.vocabulary import TYPE
from rdfreason.reasoner.updating.materialization import Materialization, Outcome
from rdfreason.server.merge import Merge, Topic, surplus, topics_of
from rdfreason.server.ontology import ServedOntology
from rdfreason.sources.store.base import Store, is_ours
from rdfreason.sources.store.change import Change, Part, number_of_graph
from rdfreason.sources.store.checksums import total_of_inferred
from rdfreason.sources.store.data.ledger import Ledger
from rdfreason.sources.store.graphs import GraphName, Graphs
from rdfreason.sources.store.kept.traces import now
from rdfreason.sources.store.local import MANY
from rdfreason.sources.store.names import RELATIONS, SET_ASIDE
from rdfreason.sources.store.records import Load, Record, entry_iri
from rdfreason.sources.store.set_aside import described
from rdfreason.sources.tables.table import GRAPH, Rows


class Write(NamedTuple):
    """A net change to the data. `edit` has those of its rows that are reasoned on."""

    change: Change
    edit: Rows
    created: Collection[GraphName] = ()
    dropped: Collection[GraphName] = ()


@dataclass(frozen=True)
class Books:
    """A write gives new ones, which count once it has been committed."""

    merge: Merge
    sizes: Mapping[GraphName, int]
    """Of the graphs that are read and hold a triple."""
    surplus: Counter[Topic]
    unread: frozenset[Topic]
    """The topics that the merge's other graphs have, or have had."""
    records: Mapping[str, Record]
    ledger: Ledger

    @staticmethod
    def of(store: Store, ontology: ServedOntology, state: Materialization) -> "Books":
        graph, readable, table = ontology.output.graph, store.readable(), state.source.table
        records, ours = {record.graph: record for record in store.records()}, store.own_graphs()
        hidden = {graph + SET_ASIDE, *(name for name, record in records.items() if record.part_of)}
        merged = [ox.DefaultGraph(), *(g for g in readable.named_graphs() if not is_ours(g, hidden))]
        merged = list(dict.fromkeys([*merged, ox.NamedNode(graph)]))
        others = [
            g for g in merged if (is_ours(g, ours) or not ontology.reads(g)) and g != ox.NamedNode(graph)
        ]
        unread: set[Topic] = set()
        if others:
            predicates, classes, anonymous = Graphs(readable, Terms(), others).survey()
            unread = {(name, None) for name in predicates - (set() if anonymous else {TYPE})}
            unread |= {(TYPE, name) for name in classes}
        rows = table.rows()
        counts, doubled = Counter(rows[GRAPH].tolist()), surplus(rows, table.terms)
        has_relations = any(r.triples and r.graph == f"{r.part_of}{RELATIONS}" for r in records.values())
        return Books(
            Merge(merged, frozenset(doubled.keys() | unread), has_relations),
            {g: size for g in merged if (size := counts[number_of_graph(g, table.terms)])},
            doubled,
            frozenset(unread),
            {name: record for name, record in records.items() if graph in (name, record.part_of)},
            Ledger(store.entries(Load)),
        )

    def after(
        self, write: Write, before: Materialization, outcome: Outcome, ontology: ServedOntology
    ) -> tuple["Books", Change]:
        """Gives them with the change to our own graphs and records."""
        books = self._with_data(write, before, outcome.after, ontology)
        after, graph, terms = outcome.after, ontology.output.graph, before.source.terms
        record = replace(self.records[graph], time=now(), complete=after.report.complete)
        if books.sizes.keys() != self.sizes.keys():
            record = record.having_read(books.sizes)
        if books.ledger is not self.ledger:
            record = replace(record, loads=books.ledger.digest())
        sides = {graph: (outcome.came, outcome.went)}
        if outcome.why_afresh:
            base = after.entailed_base
            record = replace(
                record,
                ontology_hash=base.ontology.digest(),
                set_aside=len(after.report.set_aside) + len(after.report.set_aside_axioms),
                idle=bool(why_idle(base, after.triples())),
                prefixes=base.stated.declared_prefixes,
            )
            old, new = described(before.report, terms), described(after.report, terms)
            if len(new) or graph + SET_ASIDE in self.records:
                sides[graph + SET_ASIDE] = new - old, old - new
        elif graph + SET_ASIDE in self.records:
            sides[graph + SET_ASIDE] = Triples(), Triples()
        # The bulk loader can only add, so it needs records of their own.
        is_large = len(write.change) + sum(len(came) for came, _ in sides.values()) >= MANY
        iri = entry_iri(Record, uuid.uuid4().hex) if is_large else record.iri
        change, records = Change(), {}
        for name, (came, went) in sides.items():
            blank = replace(record, iri="", number=0, triples=0, checksum="0")
            earlier = self.records.get(name, blank)
            total = earlier.total.plus(total_of_inferred(came, terms)).plus(
                total_of_inferred(went, terms), -1
            )
            own_iri = iri + name.removeprefix(graph)
            records[name] = replace(
                record,
                iri=own_iri,
                number=earlier.number + (own_iri != earlier.iri),
                graph=name,
                triples=total.triples,
                checksum=f"{total.checksum:016x}",
                part_of=None if name == graph else graph,
            )
            added, removed = (Part(ox.NamedNode(name), terms, side) for side in (came, went))
            change |= Change([added], [removed], [records[name]], [] if earlier is blank else [earlier])
        return replace(books, records=records), change

    def describe(self, state: Materialization, graph: str) -> bool:
        """Says whether our graphs hold just the result of this state."""
        terms = state.source.terms
        wanted = {graph: state.triples(), graph + SET_ASIDE: described(state.report, terms)}
        return state.report.complete == self.records[graph].complete and all(
            total_of_inferred(triples, terms) == self.records[name].total
            if name in self.records
            else not len(triples)
            for name, triples in wanted.items()
        )

    def _with_data(
        self, write: Write, before: Materialization, after: Materialization, ontology: ServedOntology
    ) -> "Books":
        change, sizes, doubled, merge = write.change, dict(self.sizes), self.surplus, self.merge
        for sign, parts in ((1, change.added), (-1, change.removed)):
            for part in (part for part in parts if ontology.reads(part.graph)):
                if size := sizes.pop(part.graph, 0) + sign * len(part):
                    sizes[part.graph] = size
        if write.edit.size and max(len(sizes), len(self.sizes)) > 1:
            old, new = (surplus(s.source.table.matching(write.edit), s.source.terms) for s in (before, after))
            doubled = doubled + new - old
        unread = self.unread | topics_of(part for part in change.added if not ontology.reads(part.graph))
        if write.created or write.dropped or doubled.keys() | unread != merge.doubled:
            dropped = set(write.dropped)
            graphs = [graph for graph in (*merge.graphs, *write.created) if graph not in dropped]
            merge = replace(merge, graphs=graphs, doubled=frozenset(doubled.keys() | unread))
        ledger = self.ledger.after(change) if change.entries else self.ledger
        return Books(merge, sizes, doubled, unread, self.records, ledger)
