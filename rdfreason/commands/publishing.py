"""The last stages of `materialize`: compare the facts with the graph, and switch it."""

from typing import IO

import pyoxigraph as ox

from rdfreason.columns.triples import Triples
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
from rdfreason.reasoner.selection import Result
from rdfreason.report import Approximation, Report
from rdfreason.sources.store import drafts
from rdfreason.sources.store.base import Store
from rdfreason.sources.store.change import Change
from rdfreason.sources.store.local import LocalStore
from rdfreason.sources.store.patch import patch
from rdfreason.sources.store.publish import Publication
from rdfreason.wording import counted

_TRANSACTION_BYTES = 2_200
"""The memory that Oxigraph takes for each triple of a transaction."""


def compared(store: Store, graph: str, result: Result, data: Change, run: Run) -> tuple[Publication, Change]:
    """Gives the result's difference from the graph, and the whole change, with that to the `data`."""
    run.begin("compare")
    report, base, facts = run.report, result.entailment.base, result.triples()
    publication = Publication(store, graph, base.terms, facts, data)
    count(
        report,
        *(
            sizes_of(side, base.terms)
            for side in (publication.triples, publication.added, publication.removed)
        ),
    )
    label_names(
        report, base, (n for n, c in (report.by_class | report.by_property).items() if not c.inferred)
    )
    count_replaced(data, report)
    digest, idleness = base.ontology.digest(), _why_idle(base, facts)
    if idleness and publication.undoes_work_of_another(digest):
        raise InputError(
            f"{idleness}, so this run would empty <{graph}> of what the last ontology gave; "
            "if that is meant, use `rdfreason clear`"
        )
    if left_out := len(publication.left_out):
        what = f"{counted(left_out, 'fact')} about blank nodes"
        reason = "this server cannot name its blank nodes; give them IRIs, or run on the store's directory"
        of_gaps([Approximation(what, "blank nodes on a server", reason, store.name)]).note_in(report)
    change = publication.change(run.id, digest, report, bool(idleness), base.stated.declared_prefixes)
    return publication, change | data


def count_replaced(data: Change, report: Report) -> None:
    for added, removed in zip(data.added, data.removed, strict=True):
        name = added.graph.value if isinstance(added.graph, ox.NamedNode) else "default"
        report.replaced[name] = {"added": len(added), "removed": len(removed)}


def write_changes(change: Change, file: IO[bytes] | None, run: Run) -> None:
    if file is None:
        return
    run.begin("write changes")
    try:
        file.writelines(patch(change, run.id))
        file.flush()
    except OSError as error:
        raise LimitError(f"cannot write the changes ({error.strerror}); nothing was published") from None


def publish(store: Store, change: Change, run: Run) -> None:
    run.begin("publish")
    if len(change) > drafts.MOST_IN_ONE_TRANSACTION and (reason := store.why_one_transaction(change)):
        run.warn_at_once(
            f"{store.name}: the change of {len(change):,} triples is one transaction, since {reason}. "
            f"Oxigraph will need about {len(change) * _TRANSACTION_BYTES / 1e9:,.1f} GB of memory for it"
        )
    expect(len(change))
    try:
        store.switch(change)
    except KeyboardInterrupt:
        # Ctrl-C waits for the end of Oxigraph's update, so the graph may be the new one.
        if isinstance(store, LocalStore) and store.is_open():
            run.report.published = store.has_entry(change.entries[0])
        raise
    run.report.published, run.report.left_behind = True, store.left_behind


def _why_idle(base: KnowledgeBase, facts: Triples) -> str | None:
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
