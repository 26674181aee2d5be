"""The last stages of `materialize`: compare the facts with the graph, and switch it."""

import uuid
from collections.abc import Iterable
from dataclasses import replace

import pyoxigraph as ox

from rdfreason.columns.triples import Triples
from rdfreason.commands.delivery import Delivery
from rdfreason.commands.job import Output
from rdfreason.errors import InputError, LimitError
from rdfreason.model.axioms import UniqueNames
from rdfreason.progress import Run, expect
from rdfreason.reading.owl.vocabulary import TYPE, is_built_in
from rdfreason.reasoner.audit.relevance import NO_MATCH, describes_the_data
from rdfreason.reasoner.citing import label_names
from rdfreason.reasoner.counts import count, sizes_of
from rdfreason.reasoner.findings import of_gaps
from rdfreason.reasoner.gathering.ontology import graph_label
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.report import Approximation
from rdfreason.sources.store import drafts
from rdfreason.sources.store.base import Store
from rdfreason.sources.store.change import Change
from rdfreason.sources.store.graphs import GraphName
from rdfreason.sources.store.kept.traces import now
from rdfreason.sources.store.local import LocalStore
from rdfreason.sources.store.names import RELATIONS, SET_ASIDE
from rdfreason.sources.store.patch import patch, previous_id
from rdfreason.sources.store.publish import Publication, refuse_foreign
from rdfreason.sources.store.records import Record, entry_iri
from rdfreason.sources.store.set_aside import described
from rdfreason.wording import counted

_TRANSACTION_BYTES = 2_200
"""The memory that Oxigraph takes for each triple of a transaction."""


class Switch:
    """A result's difference from the graphs that are to hold it, with the change to the data."""

    def __init__(
        self,
        store: Store,
        base: KnowledgeBase,
        facts: Triples,
        sources: Iterable[GraphName],
        delivery: Delivery,
        output: Output,
        run: Run,
        relations: Triples | None = None,
    ) -> None:
        """`sources` are the graphs with data that were read."""
        run.begin("compare")
        report = run.report
        assert report.graph is not None
        self.main = main = Publication(store, report.graph, facts, output.overwrite)
        count(
            report, *(sizes_of(part.triples, base.terms) for part in (main.whole, main.added, main.removed))
        )
        label_names(
            report, base, (n for n, c in (report.by_class | report.by_property).items() if not c.inferred)
        )
        digest, idleness = base.ontology.digest(), why_idle(base, facts)
        if idleness and main.undoes_work_of_another(digest):
            raise InputError(
                f"{idleness}, so this run would empty <{main.graph}> of what the last ontology gave; "
                "if that is meant, use `rdfreason clear`"
            )
        if left_out := len(main.left_out):
            what = f"{counted(left_out, 'fact')} about blank nodes"
            reason = (
                "this server cannot name its blank nodes; give them IRIs, or run on the store's directory"
            )
            of_gaps([Approximation(what, "blank nodes on a server", reason, store.name)]).note_in(report)
        record = Record(
            entry_iri(Record, run.id),
            0,
            main.graph,
            now(),
            digest,
            report.complete,
            0,
            "",
            len(report.set_aside) + len(report.set_aside_axioms),
            bool(idleness),
            prefixes=base.stated.declared_prefixes,
            only=tuple(report.only),
            about=report.about,
            loads=delivery.ledger_after.digest(),
        ).having_read(sources)
        self.publications, self.change = [main], main.change(record)
        for ending, triples in {
            SET_ASIDE: described(report, base.terms),
            RELATIONS: relations or Triples(),
        }.items():
            if len(triples) or any(r.graph == main.graph + ending and r.part_of for r in store.records()):
                refuse_foreign(store, main.graph + ending, part_of=main.graph)
                self.publications.append(
                    beside := Publication(store, main.graph + ending, triples, output.overwrite)
                )
                self.change |= beside.change(replace(record, iri=record.iri + ending, part_of=main.graph))
        self.change |= delivery.change
        self.previous = previous_id(main.earlier[-1] if main.earlier else None, delivery.ledger.digest())
        if not main.is_as_left:  # What someone else did to the graph is in no patch, so readers get a gap.
            self.previous = uuid.uuid4().hex
        self.has_new_prefixes = not main.earlier or main.earlier[-1].prefixes != record.prefixes


def write_changes(
    change: Change, previous: str | None, output: Output, run: Run, loaded: Iterable[bytes] = ()
) -> None:
    if output.changes is None:
        return
    run.begin("write changes")
    own_graphs = [entry.graph for entry in change.entries if isinstance(entry, Record)]
    try:
        output.changes.writelines(patch(change, run.id, previous, own_graphs, loaded))
        output.changes.flush()
    except OSError as error:
        raise LimitError(f"cannot write the changes ({error.strerror}); nothing was published") from None


def publish(store: Store, change: Change, run: Run, publications: Iterable[Publication] = ()) -> None:
    """The store's holdings must expect all that the change does to the data."""
    run.begin("publish")
    change = store.with_amendments(change, run.id)
    if len(change) > drafts.MOST_IN_ONE_TRANSACTION and (reason := store.why_one_transaction(change)):
        run.warn_at_once(
            f"{store.name}: the change of {len(change):,} triples is one transaction, since {reason}. "
            f"Oxigraph will need about {len(change) * _TRANSACTION_BYTES / 1e9:,.1f} GB of memory for it"
        )
    expect(len(change))
    try:
        with store.state.following():
            store.switch(change)
            run.report.published = True
            for publication in publications:
                publication.note_done()
            if any(not isinstance(entry, Record) for entry in change.entries) or store.amended:
                store.state.memos.clear()
            store.amended.clear()
    except KeyboardInterrupt:
        # Ctrl-C waits for the end of Oxigraph's update, so the graph may be the new one.
        if isinstance(store, LocalStore) and store.is_open():
            run.report.published = store.has_entry(change.entries[0])
        raise
    run.report.left_behind = store.left_behind


def why_idle(base: KnowledgeBase, facts: Triples) -> str | None:
    """Gives the sign that the ontology is the wrong one for the data, if there is such a sign."""
    ontology, survey = base.ontology, base.survey
    sources = {s.source for s in ontology.statements if not isinstance(s.axioms[0], UniqueNames)}
    if not sources and not base.files.has_tbox:
        return "there is no --tbox, and no axiom in the source graphs"
    in_store = (
        source == graph_label(ox.DefaultGraph()) or source.startswith(("<", "_:")) for source in sources
    )
    if base.files.has_tbox and all(in_store):
        return "--tbox has no axiom"
    stored = {name for name in survey.predicates | survey.classes if not is_built_in(name)}
    filed = {str(value) if predicate == TYPE else predicate for _, predicate, value in ontology.facts}
    shared = (ontology.classes | ontology.properties) & (stored or filed)
    if all(is_built_in(name) or ontology.sorts.is_annotation(name) for name in shared):
        return None if describes_the_data(base, facts) else NO_MATCH
    return None
