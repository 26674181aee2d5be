"""Opens the store, reasons on it, and brings its inferred graph up to date."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace

from rdfreason.columns.triples import Triples
from rdfreason.commands.delivery import Delivery
from rdfreason.commands.job import Job, Output
from rdfreason.commands.opening import opened_store
from rdfreason.commands.publishing import Switch, publish
from rdfreason.commands.update import report_of
from rdfreason.errors import ConflictError, InputError, StoreUnavailableError
from rdfreason.progress import Run
from rdfreason.reasoner.updating.materialization import Materialization
from rdfreason.server.keeper import Keeper
from rdfreason.server.ontology import ServedOntology
from rdfreason.sources.store.base import is_ours
from rdfreason.sources.store.graphs import GraphName
from rdfreason.sources.store.kept.traces import remove_trace
from rdfreason.sources.store.local import LocalStore
from rdfreason.sources.store.names import RELATIONS, SET_ASIDE, graph_meant
from rdfreason.sources.store.opening import is_url
from rdfreason.sources.store.publish import refuse_foreign
from rdfreason.sources.store.source import StoreSource


@contextmanager
def started(job: Job, output: Output, run: Run) -> Iterator[Keeper]:
    """Gives the keeper of the job's store. Afterwards it seals the state, if the keeper can vouch for it."""
    assert isinstance(job.store, str)
    if is_url(job.store):
        raise InputError("`rdfreason serve` needs the store's directory, and not a URL")
    with ExitStack() as stack:
        with run.going():
            run.report.graph = output.graph
            ontology = ServedOntology(job, output, run)
            store = _opened(job, output, run, stack)
            state = _published(store, ontology, job, output, run)
            if not store.is_open():  # A large switch closes it.
                stack.close()
                store = _opened(replace(job, fresh=False), output, run, stack)
                if store.state.condition != "used":
                    raise StoreUnavailableError(f"{job.store}: another program has just written; start again")
            remove_trace(job.store, output.graph)
            keeper = Keeper(store, ontology, state, run.report)
            del state
        yield keeper
        keeper.hand_back()


def _opened(job: Job, output: Output, run: Run, stack: ExitStack) -> LocalStore:
    store = stack.enter_context(opened_store(job, None, output, True, run))
    assert isinstance(store, LocalStore)
    refuse_foreign(store, output.graph)
    refuse_foreign(store, output.graph + SET_ASIDE, part_of=output.graph)
    return store


def _published(
    store: LocalStore, ontology: ServedOntology, job: Job, output: Output, run: Run
) -> Materialization:
    report = run.report
    report.warnings += store.warnings()
    if store.is_new:
        report.warnings.append(f"{store.name}: there was no store, so an empty one was made")
    run.begin("read data")
    source = StoreSource(store.holdings, _source_graphs(store, job, output, run))
    state = ontology.materialized(store, source.as_table(), run)
    report_of(state, Triples(), Triples(), output.require_complete, report)
    report.graph, report.state = output.graph, store.state.condition
    if not report.has_result():
        raise ConflictError("the data is inconsistent, so it is not served")
    delivery = Delivery(job, output, run)
    delivery.bring_to(store, set(), None)
    sources = source.graphs_with_data()
    switch = Switch(store, state.entailed_base, state.triples(), sources, delivery, output, run)
    publish(store, switch.change, run, switch.publications)
    report.warnings += (
        f"<{each.graph}> was emptied, since `serve` cannot keep it up to date"
        for each in switch.publications
        if each.graph == output.graph + RELATIONS and len(each.removed)
    )
    return state


def _source_graphs(store: LocalStore, job: Job, output: Output, run: Run) -> list[GraphName]:
    """A graph that an option names may be yet to come, or a client may have dropped it."""
    ours, present = store.own_graphs() | {output.graph}, set(store.holdings.view.named_graphs())
    absent = [
        name
        for name in dict.fromkeys((*job.sources, *job.trust))
        if name != "default" and graph_meant(name) not in present and not is_ours(graph_meant(name), ours)
    ]
    run.report.warnings += (f"{store.name}: has no graph {graph_meant(name)} so far" for name in absent)
    wanted = [name for name in job.sources if name not in absent]
    return store.source_graphs(wanted, ours) if wanted or not job.sources else []
