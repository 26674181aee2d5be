"""The owner of the reasoner, and the only writer of the store. One thread at a time may call it."""

import logging
import threading
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TypeVar

import pyoxigraph as ox

from rdfreason.columns.terms import Terms, token_of
from rdfreason.columns.triples import Triples
from rdfreason.commands.publishing import why_idle
from rdfreason.commands.update import report_of
from rdfreason.errors import ConflictError, Error, InputError, LimitError
from rdfreason.progress import Run, begin, report_so_far
from rdfreason.reading.owl.vocabulary import STANDARD_PREFIXES
from rdfreason.reasoner.reasoner import Reasoner
from rdfreason.reasoner.updating.materialization import Materialization, Outcome
from rdfreason.report import Report
from rdfreason.server.bookkeeping import Books, Write
from rdfreason.server.ontology import ServedOntology
from rdfreason.server.updates import NetChange
from rdfreason.sources.store.base import is_ours
from rdfreason.sources.store.change import Change, Part, parts_of
from rdfreason.sources.store.data.incoming import as_stored_rows
from rdfreason.sources.store.directory import store_errors
from rdfreason.sources.store.graphs import GraphName
from rdfreason.sources.store.held.holding import Holding
from rdfreason.sources.store.held.holdings import Holdings
from rdfreason.sources.store.kept.traces import now
from rdfreason.sources.store.local import LocalStore
from rdfreason.sources.store.names import RELATIONS, SET_ASIDE
from rdfreason.sources.tables.table import DEFAULT_GRAPH, NO_ROWS, rows_of, stacked

T = TypeVar("T")

_LOG = logging.getLogger("rdfreason")


class Keeper:
    """Other threads may read `store`, `merge`, `prefixes` and the counts, and call `report`."""

    def __init__(
        self, store: LocalStore, ontology: ServedOntology, state: Materialization, first: Report
    ) -> None:
        self.store, self._ontology, self._state = store, ontology, state
        self.graph, self.state_at_start = ontology.output.graph, first.state
        self.ours = store.own_graphs() | {self.graph, self.graph + SET_ASIDE}
        if not store.occupied([ox.NamedNode(self.graph + RELATIONS)]):  # A later run may want the name.
            self.ours.add(self.graph + RELATIONS)
        self._books = Books.of(store, ontology, state)
        self.merge, self._stored_prefixes = self._books.merge, store.prefixes()
        self.commits, self.between_commits = 0, threading.Lock()
        """The count is odd during a commit, which holds the lock."""
        self.last_write: str | None = None
        self._memos, self._is_in_doubt, self._was_ready = dict(store.state.memos), False, False
        store.state.hand_over()
        store.flushes = False

    @property
    def prefixes(self) -> dict[str, str]:
        return STANDARD_PREFIXES | self._stored_prefixes | self._state.report.prefixes

    @property
    def stated(self) -> int:
        return len(self._state.source.table)

    def is_own(self, graph: GraphName) -> bool:
        return is_ours(graph, self.ours)

    def report(self) -> Report:
        state = self._state
        report_of(
            state, Triples(), Triples(), False, report := Report(warnings=self._ontology.doubts(state.report))
        )
        report.graph, report.published, report.state = self.graph, True, self.state_at_start
        return report

    def write(self, net: NetChange) -> None:
        terms = self._state.source.terms
        added, removed = (_parts(quads, terms) for quads in (net.added, net.removed))
        self.change(Change(added, removed), net.created, net.dropped)

    def change(
        self, change: Change, created: Collection[GraphName] = (), dropped: Collection[GraphName] = ()
    ) -> None:
        """Makes a net change with its consequences, or raises an error and leaves all as it was."""
        if not (len(change) or change.entries or created or dropped):
            return
        state, reads, store = self._state, self._ontology.reads, self.store.readable()
        added, removed = (
            stacked([part.rows() for part in side if reads(part.graph)])
            for side in (change.added, change.removed)
        )
        edit = stacked([added, removed])
        filled = [p.graph for p in change.added if len(p) and not store.contains_named_graph(p.graph)]
        with self._undone_on_failure():
            outcome = state.with_quads(added, removed)
            self._require_result(outcome.after, "the write would make the data inconsistent")
            write = Write(change, edit, list(dict.fromkeys([*created, *filled])), dropped)
            self._commit(write, outcome, self._ontology)
        if outcome.why_afresh:
            _LOG.debug("reasoned on all the data, since %s", outcome.why_afresh)
        if change.entries:
            self._stored_prefixes = self.store.prefixes()

    def reload(self, run: Run) -> None:
        """Reads the ontology's files again."""
        before, ontology = self._state, ServedOntology(self._ontology.job, self._ontology.output, run)
        after = ontology.materialized(self.lent_store(), before.source.table, run)
        hint = "`rdfreason check` with this server's URL and --tbox lists the conflicts"
        self._require_result(after, f"the data is inconsistent with the new ontology ({hint})")
        old, new = before.triples(), after.triples()
        outcome, record = (
            Outcome(after, new - old, old - new, "the ontology"),
            self._books.records[self.graph],
        )
        if len(outcome.went) and not record.idle and (idleness := why_idle(after.entailed_base, new)):
            raise InputError(f"{idleness}, so it would empty <{self.graph}> of what the last ontology gave")
        self._commit(Write(Change(), NO_ROWS), outcome, ontology)
        self._ontology, self._stored_prefixes = ontology, self.store.prefixes()

    def answer(self, question: Callable[[Reasoner, Report], T], text: str, report: Report) -> T:
        report.command, report.prefixes = "question", self.prefixes
        report.warnings += self._state.reasoner.base.files.doubts_about(report.prefixes, text)
        with self._undone_on_failure():
            return question(self._state.informed, report)

    def tidy(self) -> None:
        """Does between two turns what the next write would have to, and could not finish in its time."""
        state, was_ready, self._was_ready = self._state.renewed(), self._was_ready, False
        if was_ready and not state.is_ready_to_follow():
            state = Materialization.of(state.reasoner, state.selection, state.terms_in_use)
        if state is not self._state and not self._is_as_stored(state):
            state = replace(self._state.cold(), terms_in_use=len(self._state.source.terms))
        state.prepare_for_edits()
        self._state = state

    def lent_store(self) -> LocalStore:
        """Gives the store with holdings that spare it the reading of the data. It is not to be written."""
        lent = LocalStore(self.store.readable(), self.store.name)
        lent.state.take_back(self._holdings(), {})
        return lent

    def hand_back(self) -> None:
        """Gives the store's state all that the next run would have to read."""
        if not self._is_in_doubt:
            holdings, state = self._holdings(), self._state
            inferred = Part(ox.NamedNode(self.graph), holdings.terms, state.triples())
            holdings.put(inferred, self._books.records[self.graph].total)
            # The reasoner has not heard of the prefixes that loads have brought.
            is_current = self._stored_prefixes.items() <= state.report.prefixes.items()
            memo = self._ontology.memo(self.report()) if is_current else None
            self.store.state.take_back(holdings, {**dict.fromkeys(self._memos), self.graph: memo})

    def _is_as_stored(self, again: Materialization) -> bool:
        """Some steps end by the clock, so a second run can differ, unless both have the one right result."""
        is_sure = all(state.report.complete and state.report.consistent for state in (self._state, again))
        return is_sure or self._books.describe(again, self.graph)

    def _holdings(self) -> Holdings:
        table = self._state.source.table
        parts = parts_of(table.rows(), table.terms)
        held = (Holding(frozenset([part.graph]), True, part.triples) for part in parts)
        return Holdings(self.store.readable(), table.terms, held)

    def _require_result(self, after: Materialization, otherwise: str) -> None:
        if after.report.has_result():
            if after.report.complete or not self._ontology.output.require_complete:
                return
            otherwise = "facts may be missing, and completeness was required"
        report_of(after, Triples(), Triples(), False, report_so_far())
        raise ConflictError(f"{otherwise}; nothing was changed")

    def _commit(self, write: Write, outcome: Outcome, ontology: ServedOntology) -> None:
        books, ours = self._books.after(write, self._state, outcome, ontology)
        filled = {part.graph for part in write.change.added if len(part)}
        dropped = {graph for graph in write.dropped if isinstance(graph, ox.NamedNode)}
        operations = [f"DROP SILENT GRAPH {graph}" for graph in dropped]
        operations += (
            f"CREATE SILENT GRAPH {g}"
            for g in write.created
            if g not in filled and isinstance(g, ox.NamedNode)
        )
        removed = [part for part in write.change.removed if part.graph not in dropped]
        change = ours | replace(write.change, removed=removed, graph_operations=operations)
        begin("publish")
        with self.between_commits:
            self._switch(change, outcome.after, books)
        for graph in set(write.dropped) - dropped:  # SPARQL cannot name these, which are empty by now.
            self.store.readable().remove_graph(graph)

    def _switch(self, change: Change, state: Materialization, books: Books) -> None:
        if books.merge is not self.merge:  # A query must be right on either side of the commit.
            self.merge |= books.merge
        was_in_doubt, self._is_in_doubt = self._is_in_doubt, True
        self.commits += 1
        try:
            with store_errors(self.store.name):
                self.store.switch_in_place(change)
            self._state, self._books, self._memos, self.last_write = state, books, {}, now()
            self._is_in_doubt = was_in_doubt
        except InputError as error:  # The fault is not the client's.
            raise LimitError(str(error)) from None
        finally:
            self.merge = self._books.merge
            self.commits += 1

    @contextmanager
    def _undone_on_failure(self) -> Iterator[None]:
        state, is_ready = self._state, self._state.is_ready_to_follow()
        try:
            yield
        except BaseException as error:
            if self._state is state:
                self._state, self._was_ready = state if isinstance(error, Error) else state.cold(), is_ready
            raise


def _parts(quads: Iterable[ox.Quad], terms: Terms) -> list[Part]:
    default = ox.DefaultGraph()
    nothing = terms.tokens[DEFAULT_GRAPH]
    tokens = [nothing if term == default else token_of(term) for quad in quads for term in quad]
    if not tokens:
        return []
    return parts_of(as_stored_rows(rows_of(*terms.numbers(tokens).reshape(-1, 4).T), terms), terms)
